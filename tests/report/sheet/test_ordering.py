import random

from checker.model.record import Step
from checker.report.sheet.ordering import under_headings

ORDER = ("Loads", "Section", "Notch", "Stresses", "Strength", "…", "Life", "Safety")


def step(name, heading, *uses):
    return Step(name=name, origin="rule", value=1.0, heading=heading, uses=uses)


def outline(*steps):
    return [(heading, "".join(s.name for s in group)) for heading, group in under_headings(steps, ORDER)]


def test_headings_come_in_the_usual_order_and_once():
    steps = (step("a", "Strength"), step("b", "Loads"), step("c", "Life", "a"), step("d", "Strength", "a"))
    assert outline(*steps) == [("Loads", "b"), ("Strength", "ad"), ("Life", "c")]


def test_a_heading_waits_for_what_it_uses():
    steps = (step("a", "Stresses"), step("k", "Notch"), step("h", ""), step("b", "Stresses", "a", "k", "h"))
    assert outline(*steps) == [("Notch", "k"), ("Stresses", "ahb")]


def test_no_value_is_used_before_its_line():
    rng = random.Random(3)
    for _ in range(100):
        steps = []
        for n in range(25):
            uses = [earlier.name for earlier in rng.sample(steps, min(n, 2))]
            steps.append(step(f"s{n}", rng.choice(["Loads", "Notch", "Life", "Crack growth", ""]), *uses))
        seen = set()
        for _, group in under_headings(steps):
            for line in group:
                assert seen.issuperset(line.uses)
                seen.add(line.name)
        assert len(seen) == 25
