"""`diff` tells a rule that was edited from one that chose another word."""

import pytest

import checker

SPEC = """
ruleset house {{ source = "House standard"; rule mean_stress: choice(swt, morrow) {{ value = {word} }} }}
component link {{ material = man_ten; kf = 2 }}
loading lift {{ stress = cycle(min = 0 MPa, max = {peak} MPa) }}
criterion lasts {{ rules = house; method = strain_life; require life >= 100 }}
check link under lift against lasts
"""


def record(word, peak):
    return checker.check_text(SPEC.format(word=word, peak=peak))


def test_a_load_that_changes_the_notch_response_changes_no_rule():
    old, new = record("swt", 250), record("swt", 120)
    assert [side.checks[0].value("notch_response") for side in (old, new)] == ["shakedown", "elastic"]
    assert "changed rule" not in str(checker.diff(old, new))


def test_another_word_in_a_house_rule_is_a_changed_rule():
    assert "changed rule: mean_stress = swt → morrow" in str(checker.diff(record("swt", 250), record("morrow", 250)))


ROD = """
ruleset house {{ source = "House standard"; {rules} }}
component rod {{ material = aisi_4340; section = round; diameter = {diameter} mm }}
loading pull {{ force = cycle(amplitude = 50 kN) }}
criterion lasts {{ rules = house; design_life = 1e6; require safety_load >= 1.1 }}
check rod under pull against lasts
"""
SIZE = "rule size_factor: number { value = %s }"
BANDS = SIZE % "if diameter <= 50 mm then 0.9 else 0.7"
TABLE = "table sizes { row <= 50 mm: 0.9; row <= 200 mm: 0.7 }; " + SIZE % "sizes(diameter)"
HELPER = "rule large: number { internal = true; value = 0.7 }; " + SIZE % "large"
FORMULA = "formula sized(d) = if d <= 50 mm then 0.9 else 0.7; " + SIZE % "sized(diameter)"


def changed_rules(folder, old, new, diameter=60):
    for name, rules, size in (("old.fat", old, 60), ("new.fat", new, diameter)):
        (folder / name).write_text(ROD.format(rules=rules, diameter=size), encoding="utf-8")
    lines = str(checker.diff(folder / "old.fat", folder / "new.fat")).splitlines()
    return [line.removeprefix("changed rule: ").split("  [")[0] for line in lines if line.startswith("changed rule")]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (BANDS, BANDS.replace("50", "70"), "else 0.7 → if diameter <= 70 mm"),
        (TABLE, TABLE.replace("50", "70"), "sizes = row <= 50 mm: 0.9 → row <= 70 mm: 0.9"),
        (FORMULA, FORMULA.replace("50", "70"), "sized(d) = if d <= 50 mm"),
        (HELPER, HELPER.replace("0.7", "0.85"), "large = 0.7 → 0.85"),
        (SIZE % 0.7, SIZE % 0.85, "size_factor = 0.7 → 0.85"),
        (BANDS, BANDS + "; rule kf: number { value = 1.5 }", "kf = (none) → 1.5"),
    ],
)
def test_an_edit_of_a_house_rule_is_called_out_once(tmp_path, old, new, said):
    (found,) = changed_rules(tmp_path, old, new)
    assert said in found


def test_another_branch_or_title_is_no_edit(tmp_path):
    assert changed_rules(tmp_path, TABLE, TABLE.replace("value =", 'title = "Size"; value ='), diameter=40) == []
