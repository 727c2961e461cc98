"""Past each limit comes a refusal, here under a cap on memory and processor time."""

import os
import subprocess
import sys

import pytest

resource = pytest.importorskip("resource")
CHECK = "component c { material = aisi_4340 }\ncriterion k { require life >= 1 }\ncheck c under l against k\n"
LOADED = "loading l { stress = cycle(amplitude = x) }\n" + CHECK
NAMES = ", ".join(f"n{i}" for i in range(50))

SPECS = {
    "size": ({"spec.fat": "#" * (9 * 2**20)}, "larger than 8 MiB"),
    "signs": ({"spec.fat": "let x = " + "-" * 50_000 + "1 MPa\n" + LOADED}, "nested too deeply"),
    "lists": ({"spec.fat": "let x = " + "[" * 50_000 + "]" * 50_000}, "nested too deeply"),
    "parentheses": ({"spec.fat": "let x = " + "(" * 101 + "1 MPa" + ")" * 101 + "\n" + LOADED}, "nested too deeply"),
    "sum": ({"spec.fat": "let x = 1" + " + 1" * 50_000}, "nested too deeply"),
    "comparisons": ({"spec.fat": "let x = 1" + " < 1" * 50_000}, "nested too deeply"),
    "blocks": ({"spec.fat": "ruleset r {" + "group {" * 20_000 + "}" * 20_001}, "nested too deeply"),
    "lets": ({"spec.fat": "".join(f"let a{i} = a{i + 1}\n" for i in range(5_000))}, "wait for each other"),
    "doubling lists": (
        {"spec.fat": "let a0 = [1, 1]\n" + "".join(f"let a{i + 1} = [a{i}, a{i}]\n" for i in range(60))},
        "list",
    ),
    "doubling blocks": (
        {
            "spec.fat": "let a0 = cycle(range = 1 MPa)\n"
            + "".join(f"let a{i + 1} = blocks(a{i}, a{i})\n" for i in range(60))
        },
        "at most 1,000,000",
    ),
    "extends": (
        {"spec.fat": "loading l0 {}\n" + "".join(f"loading l{i + 1} extends l{i} {{}}\n" for i in range(99))},
        "deeper than 32",
    ),
    "use": ({"spec.fat": 'use "0.fat"'} | {f"{i}.fat": f'use "{i + 1}.fat"' for i in range(50)}, "deeper than 32"),
    "checks": ({"spec.fat": f"check {NAMES} under {NAMES} against {NAMES}"}, "at most 100,000 checks"),
    "device": ({"spec.fat": 'use "/dev/zero"'}, "not a spec"),
    "formulas": (
        {
            "spec.fat": 'ruleset r { source = "s"; formula f0(x) = x + x\n'
            + "".join(f"formula f{i + 1}(x) = f{i}(f{i}(x))\n" for i in range(20))
            + "rule size_factor: number { value = f20(1) } }"
        },
        "too large",
    ),
}


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
    resource.setrlimit(resource.RLIMIT_CPU, (30, 30))


@pytest.mark.parametrize("name", SPECS)
def test_is_refused(name, tmp_path):
    files, words = SPECS[name]
    for file, text in files.items():
        (tmp_path / file).write_text(text)
    command = [sys.executable, "-m", "checker", "check", tmp_path / "spec.fat"]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=capped, env=environment)
    assert (done.returncode, done.stderr) == (2, "")
    assert words in done.stdout
