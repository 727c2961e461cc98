"""No output replaces an input, and Windows' drives and code pages do no harm."""

import contextlib
import io
import ntpath
import os
from pathlib import Path

import pytest

import checker
from checker.cli import main
from checker.link.sources import relative
from tests.cli.projects import BAR, commit, edit, fatigue, write

pytestmark = pytest.mark.usefixtures("here")
SPEC = """\
use "loads.fat"
component part { material = aisi_4340 }
criterion k { reduction = abs_max_principal; require life >= 1e3 }  # see "sheet.html"
loading fe { stress = nodal("case.csv", unit = MPa) * cycle(amplitude = scale) }
check part under fe, rig against k
"""
FILES = {
    "part.fat": SPEC,
    "loads.fat": "let scale = 1\nloading rig { stress = history(“data\\rig.json”, unit = MPa) }\n",
    "case.csv": "node,sx,sy,sxy\n1,100,0,0\n",
    "data/rig.json": "100\n-100\n",
    "look/sheet.html": '{% include "mine.html" %}',
    "look/mine.html": "Ours",
}


@pytest.fixture(autouse=True)
def project(here):
    for name, text in FILES.items():
        write(name, text)
    os.symlink("case.csv", "link.csv")
    yield
    assert all((here / name).read_text(encoding="utf-8") == text for name, text in FILES.items() if ".fat" not in name)


@pytest.mark.parametrize(
    "words",
    [
        "check part.fat --field case.csv",
        "check . --field data/../link.csv",
        "check part.fat --field new/../case.csv",
        "count case.csv --json new/../case.csv",
        "check part.fat --json data/rig.json",
        "check part.fat --only */fe/* --junit data/rig.json",
        "check part.fat --only */rig/* --markdown case.csv",
        "check part.fat --templates look --report look/sheet.html",
        "check part.fat --templates look --report look/mine.html",
        "diff part.fat part.fat --markdown case.csv",
        "diff --git HEAD --markdown data/rig.json",
        "solve part.fat --for scale --only */fe/* --json data/rig.json",
        "count case.csv --json link.csv",
    ],
)
def test_no_command_replaces_an_input(words):
    commit()
    ran = fatigue(*words.split())
    assert (ran.status, "one of the inputs" in ran.out + ran.err) == (2, True)


@pytest.mark.parametrize("flaw", ["unit = mm", "unit = = MPa"])
def test_a_file_that_was_never_read_is_still_an_input(flaw):
    edit("part.fat", "unit = MPa", flaw)
    assert "one of the inputs" in fatigue("check", "part.fat", "--json", "case.csv").err


def test_no_python_call_replaces_an_input(here, monkeypatch):
    record = checker.check("part.fat", field="case.csv")
    assert (record.verdict, "one of the inputs" in record.diagnostics[0].message) == ("error", True)
    monkeypatch.chdir("data")
    for target, templates in (("rig.json", None), ("../look/mine.html", here / "look")):
        with pytest.raises(checker.Problem, match="one of the inputs"):
            record.write(target, templates)


def test_an_output_replaces_its_own_last_version():
    words = ["check", "part.fat", "--field", "out.csv", "--templates", "look", "--report", "sheet.html"]
    assert [fatigue(*words, "--report", "look/out.html").status for _ in range(2)] == [0, 0]


def test_a_file_on_another_drive_is_named_in_full(monkeypatch):
    monkeypatch.setattr(os.path, "relpath", lambda *_: ntpath.relpath("D:/rig.csv", "C:/specs"))
    assert relative(Path("/data/rig.csv"), Path("/specs")) == "/data/rig.csv"


def test_annotations_are_utf8_whatever_the_code_page():
    write("σ.fat", BAR.replace("30 kN", "50 kN"))
    stream = io.TextIOWrapper(io.BytesIO(), encoding="cp1252", write_through=True)
    with contextlib.redirect_stdout(stream):
        main(["check", "σ.fat", "--github"])
    assert "::error file=σ.fat".encode() in stream.buffer.getvalue()
