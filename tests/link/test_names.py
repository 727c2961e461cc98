"""No name changes a result by accident."""

from pathlib import Path

import pytest

import checker
from checker.link.first_release import first_release

PULL = "stress = cycle(amplitude = 350 MPa, mean = 500 MPa)"
GOODMAN = "mean_stress = goodman; design_life = 1e5; require safety_load >= 1"
SAFETY = 1 / (350 / (1758 * 2e5**-0.0977) + 500 / 1172)
OWN_NAMES = Path(__file__).parents[1] / "released" / "own_names"


def house(rules, parent="basic", name="house"):
    return f'ruleset {name} extends {parent} {{ source = "House"\n{rules}\n}}\n'


def messages(record, severity):
    return " | ".join(found.message for found in record.diagnostics if found.severity == severity)


@pytest.mark.parametrize(
    "declaration",
    ["formula {}() = 7", "rule {}: number {{ internal = true; value = 7 }}", "input {}: number {{ default = 7 }}"],
)
@pytest.mark.parametrize("parent", ["basic", "shigley_11"])
def test_every_built_in_helpers_name_is_free(one, declaration, parent):
    from checker.methods import library

    symbols = library().book(parent).symbols
    helpers = {name for view in symbols.views for (_, name), s in view.own.items() if s.signature.helper}
    helpers -= set(library().book(parent).public_names()) | first_release().functions
    arguments = PULL, f"rules = house; {GOODMAN}", "surface = polished" * (parent != "basic")
    plain = one(*arguments, extra=house("", parent)).checks[0]
    crowded = one(*arguments, extra=house("\n".join(map(declaration.format, helpers)), parent)).checks[0]
    assert len(helpers) > 200
    assert crowded.steps == plain.steps
    assert crowded.verdict == "fail"


def test_an_own_helper_serves_its_own_rules_alone(one):
    rules = "formula breaking() = 2 * ultimate\nrule proof: stress { value = breaking() }"
    record = one(PULL, f"rules = house; {GOODMAN}; show proof", extra=house(rules))
    assert (record.checks[0].value("safety_load"), record.checks[0].value("proof")) == pytest.approx((SAFETY, 2344e6))
    assert not record.diagnostics


def test_an_idle_namesake_of_a_built_in_helper_is_warned_of(one):
    record = one(PULL, f"rules = house; {GOODMAN}", extra=house("formula breaking() = 0.9 * ultimate"))
    assert "does not replace the built-in helper" in messages(record, "warning")


def test_the_helpers_of_the_first_release_can_still_be_read(one):
    rules = "rule size_factor: number when is_steel and has_axial { value = breaking() / 2344 MPa }"
    assert one(PULL, f"rules = house; {GOODMAN}", extra=house(rules)).checks[0].value("size_factor") == 0.5


def test_a_hook_is_replaced_by_override_alone(one):
    def limit(rules):
        material = "family = steel; ultimate = 1800 MPa"
        criterion = "rules = house; require fatigue_limit >= 1 MPa"
        return (
            one(PULL, criterion, material=material, extra=house(rules, "shigley_11")).checks[0].value("fatigue_limit")
        )

    assert limit("override formula highest_limit() = 600 MPa") == 600e6
    assert limit("formula highest_limit() = 600 MPa") == 700e6


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ("override formula breaking() = ultimate", "not a hook"),
        ("override rule no_such: number { value = 1 }", "no `no_such` to override"),
        ("override policy no_such { }", "no policy `no_such`"),
        ("rule x: boolean { value = has_load }", "private to `loads`"),
        ("formula sqrt(x) = x", "built-in function"),
        ("include sections", "unknown module `sections`"),
        ("rule size_factor: number { precedence = high; value = 1 }", "not among the `precedences`"),
    ],
)
def test_what_cannot_be_linked_is_an_error(one, rules, words):
    record = one(PULL, f"rules = house; {GOODMAN}", extra=house(rules))
    assert record.checks[0].verdict == "error"
    assert words in messages(record, "error")


def test_a_policy_is_replaced_only_on_purpose_and_the_sheet_says_so(one):
    def record(policy):
        material = "fatigue_limit = 400 MPa; limit_cycles = 1e6; slope = 5"
        return one("stress = cycle(amplitude = 9 MPa)", "rules = house; require life >= 1", "", material, house(policy))

    assert "without an `ultimate`" in messages(record("policy static_strength_unknown { show amplitude }"), "warning")
    for policy in ("override policy static_strength_unknown { show amplitude }", "policy static_strength_unknown {}"):
        replaced = record(policy)
        assert not replaced.diagnostics
        assert any("replaces the built-in policy `static_strength_unknown`" in n for n in replaced.checks[0].notes)


@pytest.mark.parametrize(
    ("child", "factor", "warned"),
    [
        ("formula share() = 0.5", 0.5, False),
        ("override formula share() = 0.5\nrule mine: number { value = share() }", 0.5, False),
        ("formula share() = 0.5\nrule mine: number { value = share() }", 0.9, True),
    ],
)
def test_a_childs_helper_and_its_parents(one, child, factor, warned):
    parent = house("formula share() = 0.9\nrule size_factor: number { value = share() }", name="company")
    record = one(PULL, f"rules = house; {GOODMAN}", extra=parent + house(child, "company"))
    assert record.checks[0].value("size_factor") == factor
    assert ("keep theirs" in messages(record, "warning")) == warned


MODULES = {
    "sizes.fat": """module sizes { source = "Part 1"
        formula loss() = 0.1
        export formula kept(x) = x - loss()
        hook formula least() = 0.7
        rule size_factor: number { value = max(kept(1), least()) } }""",
    "coats.fat": """use "sizes.fat"
        module coats { source = "Part 2"; import sizes
        formula loss() = 0.3
        rule treatment_factor: number { value = kept(1) - loss() } }""",
}


def test_a_ruleset_over_several_files(one):
    def check(rules):
        return one(PULL, f"rules = house; {GOODMAN}", extra='use "coats.fat"\n' + house(rules), files=MODULES)

    found = check("include coats").checks[0]
    assert (found.value("size_factor"), found.value("treatment_factor")) == pytest.approx((0.9, 0.6))
    assert (found.step("size_factor").source, found.step("treatment_factor").source) == ("Part 1", "Part 2")
    assert check("include coats\noverride formula least() = 0.95").checks[0].value("size_factor") == 0.95
    assert "unknown function `loss`" in messages(check("include coats\nrule x: number { value = loss() }"), "error")
    assert "no ruleset includes the module `coats`" in messages(check("include sizes"), "warning")


def test_two_exports_of_one_name_show_both_places(one):
    modules = "".join(f"module {name} {{ export formula f() = 1 }}\n" for name in "ab")
    record = one(
        PULL, f"rules = house; {GOODMAN}", extra=modules + house("include a, b\nrule x: number { value = f() }")
    )
    assert "two modules export `f`: spec.fat:6:27 and spec.fat:7:27" in messages(record, "error")


def test_specs_of_the_first_release_keep_their_own_names():
    assert [check.verdict for check in checker.check(OWN_NAMES).checks] == ["pass", "pass"]


def test_they_keep_them_when_those_are_built_in(in_a_later_release):
    record = checker.check(OWN_NAMES)
    assert [check.verdict for check in record.checks] == ["pass", "pass"], record.diagnostics
    own = record.checks[0]
    assert (own.value("roughness"), own.value("roughness_of_basic")) == ("coarse", pytest.approx(5e-6))
    assert "roughness_of_basic" in own.step("size_factor").uses


def test_override_reaches_a_later_built_in_name(one, in_a_later_release):
    rules = house("override input roughness: length { default = 10 um }")
    assert one(PULL, f"rules = house; {GOODMAN}", extra=rules).checks[0].value("size_factor") == pytest.approx(0.5)


def test_an_own_channel_keeps_its_name_too(one, in_a_later_release):
    rules = house(
        "channel acceleration: force\ninput method: choice(own)\n"
        "rule utilisation: number when method == own { value = acceleration_alternating / 4 kN }"
    )
    check = one(
        "acceleration = cycle(amplitude = 1 kN)", "rules = house; method = own; require safety_load >= 1", extra=rules
    )
    assert check.checks[0].value("safety_load") == pytest.approx(4)


def test_a_childs_conditional_helper_joins_its_parents(one):
    parent = house("rule share: number { internal = true; value = 0.9 }", name="company")
    child = "rule share: number when ultimate > 2000 MPa { internal = true; value = 0.7 }"
    child += "\nrule size_factor: number { value = share }"
    record = one(PULL, f"rules = house; {GOODMAN}", extra=parent + house(child, "company"))
    assert record.checks[0].value("size_factor") == 0.9


@pytest.mark.parametrize(
    "extra",
    [
        house("formula highest_limit() = 300 MPa\nrule cap: stress { value = highest_limit() }", "shigley_11"),
        'module m { source = "S"; hook formula f() = 1; rule size_factor: number { value = f() } }\n'
        + house("include m\nformula f() = 0.7"),
    ],
)
def test_a_helper_with_a_hooks_name_is_warned_of(one, extra):
    record = one(PULL, f"rules = house; {GOODMAN}", "surface = polished", extra=extra)
    assert "does not replace the hook" in messages(record, "warning")


@pytest.mark.parametrize("value", ["600", "600 MPa * 1 m"])
def test_an_override_keeps_the_dimension_of_its_hook(one, value):
    extra = house(f"override formula highest_limit() = {value}", "shigley_11")
    assert "does not suit the inherited rule" in messages(one(PULL, f"rules = house; {GOODMAN}", extra=extra), "error")


def test_an_export_needs_its_import(one):
    modules = 'module a { source = "S"; export formula f() = 0.7 }\n'
    modules += 'module b { source = "S"; rule size_factor: number { value = f() } }\n'
    assert "`f`" in messages(one(PULL, f"rules = house; {GOODMAN}", extra=modules + house("include a, b")), "error")


def test_the_word_everything_is_free(one):
    rules = "rule everything: number { internal = true; value = 0.7 }\nrule size_factor: number { value = everything }"
    assert one(PULL, f"rules = house; {GOODMAN}", extra=house(rules)).checks[0].value("size_factor") == 0.7
