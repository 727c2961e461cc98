"""One small spec against importing numpy, lark and pydantic: whole process, with the cache warm."""

import sys
from pathlib import Path

from harness import FATIGUE, best_runs, report

EXAMPLES = Path(__file__).parent.parent / "examples"
# pydantic imports lazily: much of it is loaded only when the first model is defined.
ONE_MODEL = "import numpy, lark, pydantic\nclass Model(pydantic.BaseModel): x: float\nModel(x=1)"

runs = best_runs(
    {
        "imports": [sys.executable, "-c", "import numpy, lark; from pydantic import BaseModel"],
        "one model": [sys.executable, "-c", ONE_MODEL],
        "bar": [FATIGUE, "check", EXAMPLES / "dowling_9_3.fat"],
        "shaft": [FATIGUE, "check", EXAMPLES / "shaft.fat"],
    },
    rounds=15,
)
print(", ".join(f"{name} {run.wall:.3f} s" for name, run in runs.items()))
met = [
    report("Dowling 9.3 over the imports", runs["bar"].wall / runs["imports"].wall, at_most=1.4),
    report("The shaft over the same", runs["shaft"].wall / runs["imports"].wall),
    report("Dowling 9.3 over the imports and one pydantic model", runs["bar"].wall / runs["one model"].wall),
    report("Peak memory", runs["shaft"].peak_mib, at_most=100, unit="MiB"),
]
sys.exit(not all(met))
