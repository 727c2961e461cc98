"""`diff` tells a rule that was edited from one that chose another word."""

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
