"""The old side of `diff --git` reads the revision's own files, however they are named and stored."""

import hashlib
import os
import shutil
from pathlib import Path

import pytest

from tests.cli.projects import BAR, commit, fatigue, git, write

pytestmark = pytest.mark.usefixtures("here")
MILD, HARSH = "400\n-400\n", "700\n-700\n"


def rig(name='"../data/rig.csv"'):
    write("data/rig.csv", MILD)
    write(
        "specs/rig.fat",
        "component bar { material = aisi_4340 }\ncriterion k { require life >= 1e5 }\n"
        f"loading rig {{ stress = history({name}, unit = MPa) }}\ncheck bar under rig against k\n",
    )


def diff(revision="HEAD", path="specs"):
    ran = fatigue("diff", "--git", revision, path)
    return ran.status, ran.out + ran.err


def assert_calm_until_the_data_change():
    status, said = diff()
    assert (status, "1 unchanged" in said, "rig.csv" in said) == (0, True, False), said
    write("data/rig.csv", HARSH)
    status, said = diff()
    assert (status, "pass → fail" in said, "does not track" in said) == (1, True, False), said


@pytest.mark.parametrize("name", ['"{}/data/rig.csv"', "“../data/rig.csv”", "'../data/rig.csv'", "«..\\data\\rig.csv»"])
def test_a_name_in_any_form(here, name):
    rig(name.format(here))
    commit()
    assert_calm_until_the_data_change()


@pytest.mark.parametrize("tracked", [True, False])
@pytest.mark.parametrize("start", ["..", "{}"])
@pytest.mark.parametrize(("name", "target"), [("link", "data/rig.csv"), ("link/rig.csv", "data")])
def test_a_file_behind_a_link(here, tracked, start, name, target):
    rig(f'"{name}"')
    os.symlink(f"{start.format(here)}/{target}", "specs/link")
    write(".gitignore", "" if tracked else "link")
    commit()
    assert_calm_until_the_data_change()


@pytest.mark.parametrize(("link", "target"), [("specs/bar.fat", "other/bar.fat"), ("specs/more", "other")])
def test_a_spec_behind_an_absolute_link(here, link, target):
    write("other/bar.fat", BAR)
    Path("specs").mkdir()
    os.symlink(here / target, link)
    commit()
    write("other/bar.fat", BAR.replace("30 kN", "50 kN"))
    assert "pass → fail" in diff()[1]


def test_a_link_that_was_pointed_elsewhere():
    rig('"link.csv"')
    write("data/harsh.csv", HARSH)
    os.symlink("../data/rig.csv", "specs/link.csv")
    commit()
    os.remove("specs/link.csv")
    os.symlink("../data/harsh.csv", "specs/link.csv")
    assert "pass → fail" in diff()[1]


@pytest.mark.parametrize(("setting", "line_end"), [("true", "\n"), ("input", "\r\n")])
def test_line_ends_that_git_converts_are_no_change(setting, line_end):
    rig()
    Path("data/rig.csv").write_bytes(MILD.replace("\n", line_end).encode())
    git("init")
    git("config", "core.autocrlf", setting)
    commit()
    assert_calm_until_the_data_change()


def test_an_lfs_pointer_stands_for_its_data():
    rig()
    oid = hashlib.sha256(MILD.encode()).hexdigest()
    write("data/rig.csv", f"version https://git-lfs.github.com/spec/v1\noid sha256:{oid}\nsize {len(MILD)}\n")
    commit()
    write("data/rig.csv", MILD)
    write(stored := f".git/lfs/objects/{oid[:2]}/{oid[2:4]}/{oid}", MILD)
    assert_calm_until_the_data_change()
    os.remove(stored)
    status, said = diff()
    assert (status, "git lfs fetch" in said) == (2, True)
    write("data/rig.csv", MILD)
    assert diff()[0] == 0


@pytest.mark.parametrize(("name", "status"), [("../data/rig.csv", 0), ("../vendor/rig.csv", 2)])
def test_a_shallow_submodule_that_moved_matters_only_if_it_is_read(here, monkeypatch, name, status):
    write("upstream/rig.csv", MILD)
    commit("upstream")
    Path("project").mkdir()
    monkeypatch.chdir("project")
    rig(f'"{name}"')
    git("init")
    git("clone", (here / "upstream").as_uri(), "vendor")
    commit()
    write("../upstream/notes.txt", "moved")
    commit("../upstream")
    shutil.rmtree("vendor")
    git("clone", "--depth", "1", (here / "upstream").as_uri(), "vendor")
    commit()
    for path in ("specs", "."):
        found, said = diff("HEAD^1", path)
        assert (found, "fetch origin" in said) == (status, bool(status)), said


ROD = """component rod { material = aisi_1045_cd; section = round; diameter = 36 mm; kf = 2.2; surface = machined }
loading l { force = cycle(min = 0 kN, max = 90 kN) }
criterion c { rules = shigley_11; mean_stress = goodman; design_life = infinite; require safety_load >= 1.4 }
check rod under l against c
"""


@pytest.mark.parametrize("path", ["calcs", "calcs/rod.fat"])
@pytest.mark.parametrize(
    ("edited", "status", "words"),
    [
        (ROD, 0, "0 checks changed"),
        (ROD.replace(">= 1.4", ">= 1.1"), 1, "loosened requirement"),
        (ROD.replace("36 mm", "33 mm").replace("goodman", "asme_elliptic"), 1, "by the old ones, safety_load"),
    ],
)
def test_a_renamed_path_is_compared_with_what_it_was(path, edited, status, words):
    write("specs/rod.fat", ROD)
    commit()
    git("mv", "specs", "calcs")
    write("calcs/rod.fat", edited)
    ran = fatigue("diff", "--git", "HEAD", path)
    assert (ran.status, words in ran.out) == (status, True), ran.out


@pytest.mark.parametrize(("whole", "status"), [(True, 1), (False, 0)])
def test_only_a_folder_renamed_as_a_whole_answers_for_its_other_specs(whole, status):
    write("specs/rod.fat", ROD)
    write("specs/pin.fat", ROD.replace("rod", "pin"))
    commit()
    Path("calcs").mkdir()
    git("mv", "specs/rod.fat", "calcs")
    if whole:
        git("rm", "specs/pin.fat")
    ran = fatigue("diff", "--git", "HEAD", "calcs")
    assert (ran.status, "removed check: pin/l/c" in ran.out) == (status, whole), ran.out


def test_a_path_with_no_past_is_said_to_have_none():
    write("specs/rod.fat", ROD)
    commit()
    write("calcs/pin.fat", ROD.replace("rod", "pin"))
    ran = fatigue("diff", "--git", "HEAD", "calcs")
    assert (ran.status, "calcs did not exist at HEAD" in ran.out) == (0, True), ran.out


@pytest.mark.parametrize(
    ("draft", "edited", "status", "words"),
    [
        (ROD, ROD, 0, "0 checks changed"),
        (ROD, ROD.replace(">= 1.4", ">= 1.1"), 1, "loosened requirement"),
        (ROD, ROD.replace("36 mm", "33 mm").replace("goodman", "asme_elliptic"), 1, "by the old ones, safety_load"),
        (ROD, ROD.replace("rod", "bar"), 0, "(1 new)"),
        (ROD + "}", ROD, 0, "(1 new)"),
    ],
)
def test_a_spec_is_followed_into_a_folder_that_was_there(draft, edited, status, words):
    write("specs/pin.fat", ROD.replace("rod", "pin"))
    write("drafts/rod.fat", draft)
    write("drafts/other.fat", "# Never within the given paths.\ncheck a under b against c\n")
    commit()
    git("mv", "drafts/rod.fat", "specs")
    git("rm", "drafts/other.fat")
    write("specs/rod.fat", edited)
    ran = fatigue("diff", "--git", "HEAD", "specs")
    assert (ran.status, words in ran.out) == (status, True), ran.out


@pytest.mark.parametrize(
    ("old", "diameter", "status", "said"),
    [("old.json", "33 mm", 0, True), ("old.json", "36 mm", 0, False), ("old.fat", "33 mm", 1, False)],
)
def test_a_diff_against_a_record_says_what_it_could_not_judge(old, diameter, status, said):
    write("old.fat", ROD)
    write("new.fat", ROD.replace("36 mm", diameter).replace("goodman", "asme_elliptic"))
    fatigue("check", "old.fat", "--json", "old.json")
    ran = fatigue("diff", old, "new.fat")
    assert (ran.status, "not judged by the old criterion" in ran.out) == (status, said), ran.out
