"""One small spec against importing numpy, lark and pydantic: whole process, with the cache warm."""

import sys
from pathlib import Path

from harness import FATIGUE, best_runs, report

EXAMPLES = Path(__file__).parent.parent / "examples"

runs = best_runs(
    {
        "imports": [sys.executable, "-c", "import numpy, lark, pydantic"],
        "models": [sys.executable, "-c", "import numpy, lark; from pydantic import BaseModel"],
        "bar": [FATIGUE, "check", EXAMPLES / "dowling_9_3.fat"],
        "shaft": [FATIGUE, "check", EXAMPLES / "shaft.fat"],
    },
    rounds=15,
)
print(", ".join(f"{name} {run.wall:.3f} s" for name, run in runs.items()))
met = [
    report("Dowling 9.3 over `import numpy, lark, pydantic`", runs["bar"].wall / runs["imports"].wall),
    report("The shaft over the same", runs["shaft"].wall / runs["imports"].wall),
    # `import pydantic` alone is lazy, and loads almost none of it.
    report(
        "Dowling 9.3 over the imports with pydantic's BaseModel", runs["bar"].wall / runs["models"].wall, at_most=1.4
    ),
    report("The shaft over the same", runs["shaft"].wall / runs["models"].wall),
    report("Peak memory", runs["shaft"].peak_mib, at_most=100, unit="MiB"),
]
sys.exit(not all(met))
