"""Where the loops of a loading lie whose order is not known: as high as any order could put them."""

from typing import Any

import numpy as np

from checker.numerics.hysteresis import FROM_ZERO, Floats, Indices, Response, branch_origins, follow
from checker.plugin import Context, Worked

_TOP, _BOTTOM = 0, 1


def expected_cycles(context: Context) -> Any:
    """A distribution's ranges rise. Those up to `max_range` are reached or exceeded once in a repetition."""
    counts = np.asarray(context.get("applied_cycles"))
    return np.cumsum(counts[..., ::-1], axis=-1)[..., ::-1] >= 1


def expected_trough(context: Context) -> Worked:
    depths = np.where(context.get("expected_cycle"), context.get("amplitude") - context.get("mean"), -np.inf)
    return Worked(float(depths.max()), note="The elastic amplitude less the mean, at the largest expected range.")


def on_the_largest_loop(
    upper: Floats, lower: Floats, occurs: Any, response: Response, may_stiffen: bool, is_new: bool = False
) -> tuple[Floats, Indices, Indices]:
    """The signal, origins and upper tips of loops that hang on the largest one that `occurs`.

    Its rising branch puts them highest, unless the response stiffens, as it does where the nominal stress takes over
    from the notch rule. A loop that reaches outside the largest lies where it would on its own. In a part that
    `is_new`, any loop may come before the largest, and lies on its own if that is higher. Each node has a row.
    """
    count = upper.shape[1]
    if is_new:
        signal, origins, tips = on_the_largest_loop(upper, lower, occurs, response, may_stiffen)
        feet = signal.shape[1] + np.arange(count)
        signal = np.hstack([signal, lower, upper])
        origins = np.hstack([origins, np.full(upper.shape, FROM_ZERO), np.where(upper < -lower, feet, FROM_ZERO)])
        stress = _follow_rows(signal, origins, response)
        higher = stress[:, feet + count] > np.take_along_axis(stress, tips, axis=1)
        return signal, origins, np.where(higher, feet + count, tips)
    top = upper.max(axis=1, where=occurs, initial=-np.inf, keepdims=True)
    bottom = lower.min(axis=1, where=occurs, initial=np.inf, keepdims=True)
    ends = np.where(occurs.any(axis=1, keepdims=True), np.hstack([top, bottom]), 0.0)
    outside = (upper > ends[:, [_TOP]]) | (lower < ends[:, [_BOTTOM]])
    tips = np.tile(np.arange(2, count + 2), (len(upper), 1))
    signal = np.hstack([ends, upper])
    largest = np.array([branch_origins(pair, repeating=True) for pair in ends])
    origins = np.hstack([largest, np.where(outside, FROM_ZERO, _BOTTOM)])
    if not (may_stiffen or outside.any()):
        return signal, origins, tips
    # Each loop once more, by way of its lower end.
    signal = np.hstack([signal, lower, upper])
    origins = np.hstack([origins, np.where(outside, FROM_ZERO, _TOP), tips + count])
    stress = _follow_rows(signal, origins, response)
    tolerance = 1e-6 * np.abs(stress[:, :2]).max(axis=1, keepdims=True)
    higher = stress[:, -count:] > stress[:, 2 : count + 2] + tolerance
    return signal, origins, np.where(np.where(outside, upper < -lower, higher), tips + 2 * count, tips)


def _follow_rows(signal: Floats, origins: Indices, response: Response) -> Floats:
    """All nodes at once, since each call of `response` solves the notch rule."""
    starts = signal.shape[1] * np.arange(len(signal))[:, None]
    joined = np.where(origins < 0, origins, origins + starts)
    return follow(signal.ravel(), joined.ravel(), response).reshape(signal.shape)
