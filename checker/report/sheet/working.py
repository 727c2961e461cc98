"""The steps of a check as the sheet's table of inputs and lines of working."""

from collections.abc import Sequence
from typing import NamedTuple

from markupsafe import Markup

from checker.language.syntax import Name
from checker.model.record import Check, Step, Summary, Term
from checker.report.quantities import quantity_text, unit_label
from checker.report.sheet import markup
from checker.report.sheet.conditions import conditions_markup
from checker.report.sheet.equations import equation_lines, value_markup
from checker.report.sheet.findings import digits_for
from checker.report.sheet.notation import Notation, parsed, trial_changes
from checker.report.sheet.ordering import under_headings
from checker.report.sheet.sources import Bibliography

MARKS = {
    "set": "overridden for this run",
    "replaces_rule": "given in place of the rule",
    "replaces_library": "replaces the library value",
    "estimate": "estimated",
}
_MATHS_REMARK = Markup('{} <span class="maths">{}</span>.')
_BLOCK_ORDER = ("material", "component", "loading", "criterion")


class InputRow(NamedTuple):
    """One row of the sheet's table of inputs.

    `typed` is empty where it would repeat `value`. A value that `is_text` may be a long expression.
    """

    name: str
    symbol: Markup
    meaning: Markup
    value: Markup
    is_text: bool
    typed: str
    where: Markup
    origin: str
    marks: tuple[str, ...]
    source: str
    note: Markup


class Line(NamedTuple):
    """One line of the working.

    `remarks` say why the formula applies. `trial` holds the lines that were worked again with another value.
    """

    name: str
    meaning: Markup
    is_compact: bool
    maths: Markup
    remarks: Markup
    source: str
    trial_title: Markup
    trial: tuple["Line", ...]


def meaning(step: Step) -> Markup:
    return markup.prose(markup.sentence(step.title or markup.words(step.name)))


class Working:
    def __init__(self, check: Check, units: str, sources: Bibliography) -> None:
        self.check, self.units, self.sources = check, units, sources
        self.notation = Notation(units).including(check.steps)

    def inputs(self) -> list[tuple[str, list[InputRow]]]:
        """Given values under the block that gives them, then every default."""
        groups: dict[str, list[Step]] = {}
        for step in self.check.steps:
            if step.origin in ("given", "default"):
                block = "defaults" if step.origin == "default" else step.given_in or "given"
                groups.setdefault(block, []).append(step)
        return [(block, [self._input(step) for step in groups[block]]) for block in sorted(groups, key=_block_rank)]

    def sections(self) -> list[tuple[str, list[Line]]]:
        worked = [step for step in self.check.steps if _is_worked(step)]
        sections, seen = [], set[str]()
        for heading, steps in under_headings(worked, self.check.headings):
            title = f"{heading}, continued" if heading in seen else heading
            sections.append((title, [self._line(step, self.notation) for step in steps]))
            seen.add(heading)
        return sections

    def at_other_site(self, steps: Sequence[Step]) -> list[Line]:
        """The lines that differ where a requirement is worst at another fibre or node."""
        notation = self.notation.including(steps)
        return [self._line(step, notation) for step in steps]

    def _let(self, term: Term) -> Markup:
        value = markup.number(quantity_text(term.value, term.unit, self.units))
        return markup.code(term.name) + " = " + value

    def _input(self, step: Step) -> InputRow:
        value = value_markup(step, self.units)
        typed = step.typed or ""
        origin = "default" if step.origin == "default" else "library" if "library" in step.marks else "given"
        return InputRow(
            name=step.name,
            symbol=markup.symbol(step.symbol),
            meaning=meaning(step),
            value=value,
            is_text=isinstance(step.value, str),
            typed="" if isinstance(step.value, bool) or _same_text(typed, value) else typed,
            where=Markup(", ").join(self._let(term) for term in step.terms),
            origin=origin,
            marks=_marks(step),
            source=self.sources.cite(step.source),
            note=markup.prose(step.note),
        )

    def _line(self, step: Step, notation: Notation) -> Line:
        notation = notation.for_step(step)
        within_trial = notation.in_trial(step.working) if step.working else notation
        return Line(
            name=step.name,
            meaning=meaning(step),
            is_compact=_is_renaming(step) or not (step.formula or step.equation or step.typed),
            maths=equation_lines(step, notation, digits_for(step, self.check, self.units)),
            remarks=Markup(" ").join(self._remarks(step, notation)),
            source=self.sources.cite(step.source),
            trial_title=_trial_title(step, notation, within_trial),
            trial=tuple(self._line(inner, within_trial) for inner in step.working),
        )

    def _remarks(self, step: Step, notation: Notation) -> list[Markup]:
        remarks = [
            _MATHS_REMARK.format(lead, shown)
            for lead, tests in (("For", step.conditions), ("Valid for", step.valid))
            if (shown := conditions_markup(tests, notation))
        ]
        if step.origin == "procedure" and not (step.formula or step.equation):
            symbols = [notation.symbol(name) for name in step.uses if name in notation.known]
            remarks += [_MATHS_REMARK.format("From", Markup(", ").join(symbols))] * bool(symbols)
        if isinstance(step.value, Summary) and step.value.min != step.value.max and not _is_renaming(step):
            low, high = (
                markup.number(quantity_text(end, step.unit, self.units, shown_as=step.shown_as))
                for end in (step.value.min, step.value.max)
            )
            remarks.append(Markup("Over all {}: {} to {}.").format(f"{step.value.count:,}", low, high))
        remarks += [markup.prose(f"{markup.sentence(mark)}.") for mark in _marks(step)]
        return remarks + [markup.prose(step.note)] * bool(step.note)


def _trial_title(step: Step, notation: Notation, trial: Notation) -> Markup:
    node = parsed(step.equation or step.formula or "") if step.working else None
    changes = trial_changes(node) if node else []
    if len(changes) != 1:
        return Markup("* Worked again with this value")
    settings = (trial.symbol(name) + " = " + Markup(notation.symbolic(value).box.html) for name, value in changes[0])
    return Markup('* Worked again with <span class="maths">{}</span>').format(Markup(", ").join(settings))


def _marks(step: Step) -> tuple[str, ...]:
    return tuple(text for mark, text in MARKS.items() if mark in step.marks)


def _is_renaming(step: Step) -> bool:
    return isinstance(parsed(step.formula), Name) if step.formula else False


def _is_worked(step: Step) -> bool:
    """An input has a line of its own only where it is calculated from other values."""
    if step.origin in ("rule", "procedure"):
        return True
    formula = step.formula or step.typed
    if not (formula and step.uses) or isinstance(step.value, bool | str):
        return False
    return step.origin == "default" or not isinstance(parsed(formula), Name)


def _block_rank(block: str) -> int:
    kind = block.partition(" ")[0]
    return _BLOCK_ORDER.index(kind) if kind in _BLOCK_ORDER else len(_BLOCK_ORDER) + (block == "defaults")


def _same_text(typed: str, value: Markup) -> bool:
    digits, _, unit = typed.partition(" ")
    spellings = (typed, f"{digits.replace('-', '−').replace('infinite', '∞')} {unit_label(unit)}")
    return any(spelling.split() == value.striptags().split() for spelling in spellings)
