"""What the requirements of a check ask of a random load."""

import math
from contextlib import suppress

import numpy as np

from checker.methods.vibration.load import shaken
from checker.methods.vibration.swings import PASSES
from checker.plugin import Context, Problem

_ROUNDING = 1e-9


def _limits(context: Context, name: str, at_most: bool) -> list[float]:
    """The positive and finite limits on a result. One that is a result itself is taken as if no life were asked."""
    goals = [goal for goal in context.goals if goal.name == name and goal.at_most == at_most]
    limits = []
    for goal in goals:
        with suppress(Problem):  # It is reported when the requirement is judged.
            limits.append(context.trial({"longest_asked": 0.0, "required_margin": 1.0}).limit(goal))
    return [float(limit) for limit in limits if np.ndim(limit) == 0 and 0 < limit < math.inf]


def required_life(context: Context) -> float:
    """The most repetitions that a requirement on `life` or `life_time` asks for, or 0."""
    times = _limits(context, "life_time", at_most=False)
    lives = [*_limits(context, "life", at_most=False), *(time / context.get("duration") for time in times)]
    return max(lives, default=0.0)


def required_margin(context: Context) -> float:
    """The most design lives that a requirement on `safety_life` or `damage` asks for, and at least 1."""
    damages = _limits(context, "damage", at_most=True)
    return max([1.0, *_limits(context, "safety_life", at_most=False), *(1 / damage for damage in damages)])


def required_of_each_class(context: Context) -> str:
    """A required quantity that differs from one amplitude to the next, or an empty text."""
    for goal in context.goals:
        try:
            with context.unnoticed():
                value = context.sides(goal)[0]
        except Problem:
            continue  # It is reported when the requirement is judged.
        if np.size(value) > 1:
            by_density = np.reshape(value, (len(shaken(context)[1].stages), -1))
            parts = np.hsplit(by_density, [-len(PASSES)]) if context.get("means_differ") else [by_density]
            if not all(np.allclose(part, part[:, :1], rtol=_ROUNDING, atol=0) for part in parts):
                return goal.name
    return ""
