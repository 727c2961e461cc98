"""A `channel` statement stands for an input that may vary in time, and rules for its amplitude and its mean."""

from collections.abc import Mapping
from typing import Any

from checker.language.diagnostics import Problem
from checker.language.kinds import named_kind
from checker.language.printing import to_text
from checker.language.syntax import Expression, Name, Text
from checker.model.ruleset import Channel, Input, Rule

PARTS = {"alternating": "amplitude", "midrange": "mean"}
"""The endings of the two rules' names, with the word for each in a title."""
PART_PROCEDURE = "loads.part"
_CHOICES = {"acts_as": ("other", "direct", "shear", "strain"), "scaled": ("true", "false")}


def channel_members(written: Input, fields: Mapping[str, Expression], source: str) -> list[Input | Rule]:
    if written.kind.form != "quantity":
        raise Problem("ruleset", f"a channel is a quantity, such as `force`, not {written.kind.words()}", written.place)
    channel = Channel(_chosen(fields, "acts_as"), _chosen(fields, "scaled") == "true")
    weakens = written.weakens or Name("true", written.place)
    load = written.model_copy(
        update={
            "kind": written.kind._replace(form="load"),
            "channel": channel,
            "weakens": weakens,
            "favourable": written.favourable or ("lower",) * channel.scaled,
        }
    )
    return [load, *(_part(written, ending, source) for ending in PARTS)]


def _chosen(fields: Mapping[str, Expression], name: str) -> Any:
    options = _CHOICES[name]
    word = to_text(fields[name]) if name in fields else options[0]
    if word not in options:
        raise Problem(
            "unknown-choice", f"`{name}` cannot be `{word}`", fields[name].place, f"choose {', '.join(options)}"
        )
    return word


def _part(channel: Input, ending: str, source: str) -> Rule:
    word, symbol, kind = PARTS[ending], channel.symbol or channel.name, channel.kind
    if word == "amplitude" and kind == named_kind("temperature"):
        kind = named_kind("temperature_difference")
    return Rule(
        name=f"{channel.name}_{ending}",
        kind=kind,
        place=channel.place,
        title=f"{channel.title or channel.name}, {word}",
        symbol=f"{symbol}{',' if '_' in symbol else '_'}{word[0]}",
        source=source,
        heading="Loads",
        shown_as=channel.shown_as,
        judged=True,
        how="procedure",
        parts={"procedure": Text(PART_PROCEDURE, channel.place)},
    )
