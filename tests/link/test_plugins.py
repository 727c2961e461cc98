"""What a plug-in can add, and what it must declare."""

import re
from pathlib import Path

import pytest

from checker import plugin
from checker.api import checking
from checker.link.library import Library
from checker.link.registry import Registry
from checker.methods import PROVIDERS

PULL = "stress = cycle(amplitude = 100 MPa)"
OWN = 'ruleset own {{ rule size_factor: number {{ procedure = "{}" }} }}'


@pytest.fixture
def registry(monkeypatch):
    library = Library(Registry(PROVIDERS))
    monkeypatch.setattr(checking, "library", lambda: library)
    return library.registry


def test_the_example_adds_a_load_and_a_plot(registry, one, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "examples" / "plugin")
    __import__("fatigue_polygon").register(registry)
    section = (
        "section = polygon; rotating = false; outline = [(0 mm, 0 mm), (10 mm, 0 mm), (10 mm, 10 mm), (0 mm, 10 mm)]"
    )
    loading = "force = 2 * run_up(amplitude = 30 kN, count = 3)"
    record = one(loading, "rules = polygons; require life >= 1", section, detail="all")
    damage = sum(2 * (amplitude / 1758) ** (1 / 0.0977) for amplitude in (200, 400, 600))
    assert record.checks[0].value("life") == pytest.approx(1 / damage)
    assert "Outline of the section" in [exhibit.title for exhibit in record.checks[0].exhibits]


@pytest.mark.parametrize(
    ("uses", "warning"),
    [(["ultimate"], ""), ([], "reads `ultimate` undeclared"), (["ultimate", "ultimat"], "declares `ultimat`")],
)
def test_a_plugin_is_warned_of_names_that_are_undeclared_or_unknown(registry, one, uses, warning):
    registry.procedure("mine.size", uses=uses)(lambda context: 586e6 / context.get("ultimate"))
    record = one(PULL, "rules = own; require life >= 1", extra=OWN.format("mine.size"))
    assert record.checks[0].value("size_factor") == 0.5
    assert [warning in found.message for found in record.diagnostics] == [True] * bool(warning)


def test_a_plugins_procedure_and_a_built_in_one_may_share_a_name(registry, one):
    registry.procedure("loads.counts")(lambda context: 0.5)
    check = one(PULL, "rules = own; require life >= 1", extra=OWN.format("loads.counts")).checks[0]
    assert (check.value("size_factor"), check.value("applied_cycles")) == (0.5, 1)


def test_a_procedure_must_give_what_its_rule_declares(registry, one):
    registry.procedure("mine.size")(lambda context: None)
    record = one(PULL, "rules = own; require life >= 1", extra=OWN.format("mine.size"))
    assert "must give a plain number for `size_factor`" in record.diagnostics[0].message


def refusing(context):
    raise plugin.Problem("mine", "no picture today")


def not_a_number(context):
    return [plugin.Table(title="T", columns=(plugin.Column(label="x"),), rows=((float("nan"),),))]


@pytest.mark.parametrize("exhibit", [refusing, not_a_number])
def test_an_exhibit_that_fails_is_an_error_in_debug_mode_and_otherwise_a_note(registry, one, monkeypatch, exhibit):
    registry.procedure("mine.plot")(exhibit)
    extra = 'ruleset own { policy drawn { exhibit "mine.plot" } }'
    with pytest.raises(RuntimeError, match=r"mine\.plot"):
        one(PULL, "rules = own; require life >= 1", extra=extra, detail="all")
    monkeypatch.delenv("FATIGUE_DEBUG")
    check = one(PULL, "rules = own; require life >= 1", extra=extra, detail="all").checks[0]
    assert check.verdict == "pass" and "`mine.plot` could not be made" in check.notes[-1]


def test_a_built_in_procedure_cannot_be_linked_with_an_unknown_name(registry, one, monkeypatch):
    monkeypatch.setattr("checker.methods.stress_life.USES", ("slop",))
    assert "declares `slop`" in one(PULL).diagnostics[0].message


def test_a_plugins_ruleset_and_material_come_before_later_built_in_ones(tmp_path):
    (tmp_path / "own.rules").write_text('ruleset din743 { source = "Mine" }\nmaterial c45 { source = "Mine" }')
    library = Library(Registry(PROVIDERS), {"basic.fat": b"ruleset basic {}\nruleset din743 {}\nmaterial c45 {}"})
    library.registry.add_rulesets(tmp_path / "own.rules")
    assert (library.layer("din743").ruleset.source, library.material("c45").source) == ("Mine", "Mine")


def test_the_manual_names_all_that_a_plugin_may_use():
    manual = (Path(__file__).parents[2] / "docs" / "extending.md").read_text(encoding="utf-8")
    methods = [name for name in vars(plugin.Context) if not name.startswith(("_", "undeclared"))]
    assert [name for name in (*plugin.__all__, *methods) if not re.search(rf"[`.( ]{name}[`(.]", manual)] == []
