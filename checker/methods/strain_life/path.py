"""The path of a loading's cycles through the notch root, from which each loop takes its level.

The signal is the elastic notch stress, or the imposed strain. The ruleset says what stress and strain go with it.
"""

from functools import partial
from typing import Any, Literal, NamedTuple

import numpy as np

from checker.methods.histories.history_set import HistorySet
from checker.methods.loads.step import widest_step_amplitude
from checker.methods.strain_life.unordered import on_the_largest_loop
from checker.numerics.hysteresis import FROM_ZERO, Floats, Indices, Response, branch_origins, follow
from checker.numerics.many_roots import through_a_table
from checker.plugin import Context, Worked

Ordering = Literal["cycle", "blocks", "history", "unknown"]

_MOST_REMEMBERED = 8
_NOTES: dict[Ordering, str] = {
    "blocks": "The blocks follow each other as listed, each cycle going to its maximum first, and the list repeats.",
    "history": "Each loop takes its level from the path through the history's reversals.",
    "unknown": "The order of the cycles is not known, so each loop hangs on that branch of the largest one "
    "which gives it the higher mean stress.",
}


class Path(NamedTuple):
    """The elastic signal at the notch, as the reversals that shape its loops.

    `signal` holds the reversals, and `tips` the upper reversal of each cycle. Nodes stand one after another.
    """

    signal: Floats
    origins: Indices
    tips: Indices
    ordering: Ordering


def driving_names(context: Context) -> tuple[str, str]:
    """The amplitude and the mean of the signal."""
    return ("strain_amplitude", "imposed_mean") if context.get("strain_imposed") else ("amplitude", "mean")


def response(context: Context, name: str) -> Response:
    """A function that gives `name` on the cyclic curve, for any sizes of the signal."""
    driving = driving_names(context)[0]

    def solved(sizes: Floats) -> Floats:
        return np.broadcast_to(context.trial({driving: sizes, "many_loops_on_trial": False}).get(name), sizes.shape)

    return partial(through_a_table, solved)


def path_memory(context: Context) -> dict[Any, Any]:
    """Lasts as long as the counted loading does, and so through the trials of a search."""
    context.get("load_set")
    return {}


def loop_tips(context: Context) -> Worked:
    path = local_path(context)
    stresses = follow(path.signal, path.origins, response(context, "local_amplitude"))
    context.get("local_amplitude")
    context.tell(_NOTES[path.ordering])
    if np.any(_underload_depth(context)):
        context.tell(
            "The effective mean has no sign. So a cycle whose mean is compressive, or a shear that the others do not "
            "share, takes the path down to minus the sum of its amplitude and its von Mises mean."
        )
    # A whole shaft weighs its steps against its worst station, once all are judged.
    if path.ordering != "history" and path.tips.ndim == 1 and not context.peek("is_shaft"):
        _warn_of_a_missing_cycle(context)
    return Worked(stresses[path.tips], note="On the path of Masing branches, with memory.")


def local_path(context: Context) -> Path:
    amplitude, mean, counts = (context.get(name) for name in (*driving_names(context), "applied_cycles"))
    if context.get("residual_yields"):
        mean = mean + context.get("residual_loss")
    amplitude, mean, counts = np.broadcast_arrays(np.atleast_1d(amplitude), mean, counts)
    shape = amplitude.shape
    upper, lower = np.atleast_2d(mean + amplitude), np.atleast_2d(mean - amplitude - _underload_depth(context))
    occurs = np.atleast_2d(counts) > 0
    ordering, is_new = _ordering(context), context.get("first_repetition")
    if ordering == "history":
        rows = _in_counted_order(upper, lower, context)
    elif ordering == "unknown":
        expected, stress = occurs & context.get("expected_cycle"), response(context, "local_amplitude")
        hung = on_the_largest_loop(upper, lower, expected, stress, context.get("nominal_governs"), is_new)
        rows = list(zip(*hung, strict=True))
    else:
        rows = list(map(partial(_in_listed_order, repeating=not is_new), upper, lower, occurs))
    if len(rows) == 1:
        return Path(rows[0][0], rows[0][1], rows[0][2].reshape(shape), ordering)
    starts = np.cumsum([0, *(len(signal) for signal, _, _ in rows)])
    origins = [np.where(row[1] < 0, row[1], row[1] + start) for row, start in zip(rows, starts, strict=False)]
    tips = np.array([row[2] for row in rows]) + starts[:-1, None]
    return Path(np.concatenate([row[0] for row in rows]), np.concatenate(origins), tips, ordering)


def _underload_depth(context: Context) -> Any:
    return context.get("underload_depth") if context.get("mean_unsigned") else 0.0


_Row = tuple[Floats, Indices, Indices]


def _counted_order(loads: HistorySet) -> tuple[Indices, Indices, bool]:
    """The reversals at which each cycle of the counted signal is highest and lowest, and whether the signal repeats.

    Cycles that a gate took out have none. Neighbouring half cycles share one.
    """
    counted = next(iter(loads.path().values())) if loads.counted is None else loads.counted
    start, end = loads.start.astype(np.intp), loads.end.astype(np.intp)
    rises = counted[end] >= counted[start]
    plus, minus = np.where(rises, end, start), np.where(rises, start, end)
    reverses = np.zeros(max(plus.max(), minus.max()) + 1, dtype=bool)
    reverses[plus] = reverses[minus] = True
    rank = np.cumsum(reverses) - 1
    return rank[plus], rank[minus], loads.residue == "repeat"


def _ordering(context: Context) -> Ordering:
    if context.get("one_cycle"):
        return "cycle"
    if context.get("load_form") == "blocks":
        return "blocks"
    counted = isinstance(context.get("load_set"), HistorySet)
    return "history" if counted and np.any(context.get("path_sense")) else "unknown"


def _in_listed_order(upper: Floats, lower: Floats, occurs: Any, repeating: bool) -> _Row:
    """A block's second peak is that of its settled loop. A block that never occurs leaves the path alone."""
    signal = np.column_stack([upper, lower, upper, lower])[occurs].ravel()
    origins = np.concatenate([branch_origins(signal, repeating), np.full(np.sum(~occurs), -1)])
    tips = np.where(occurs, 4 * np.cumsum(occurs) - 2, len(signal) + np.cumsum(~occurs) - 1)
    return np.concatenate([signal, upper[~occurs]]), origins, tips


def _in_counted_order(upper: Floats, lower: Floats, context: Context) -> list[_Row]:
    loads = context.get("load_set")
    # A search for a factor on the loads comes here again and again, with the same reversals and the same branches.
    memory = context.get("path_memory")
    if not memory:
        memory["order"] = _counted_order(loads)
    plus, minus, repeating = memory["order"]
    repeating = repeating and not context.get("first_repetition")
    senses, rows = np.broadcast_to(np.ravel(context.get("path_sense")), len(upper)), []
    for high, low, sense in zip(upper, lower, senses, strict=True):
        tips, feet = (plus, minus) if sense >= 0 else (minus, plus)
        signal = np.empty(max(plus.max(), minus.max()) + 1)
        signal[tips], signal[feet] = high, low
        top, bottom = high.max(), low.min()
        level = top >= -bottom if repeating else round(top / (top - bottom or 1), 12)
        key = (repeating, sense >= 0, level, top > bottom)
        if (origins := memory.get(key)) is None:
            origins = branch_origins(signal, repeating)
            if len(memory) < _MOST_REMEMBERED:
                memory[key] = origins
        rows.append((signal, origins, tips) if repeating else _close_new_lows(signal, origins, tips, feet))
    return rows


def _close_new_lows(signal: Floats, origins: Indices, tips: Indices, feet: Indices) -> _Row:
    """A half cycle that falls onto the cyclic curve gets its tip on the branch that would rise from there.

    It is half of the loop that its two ends would repeat. Hung from where it started, that loop would reach below the
    cyclic curve, to a mean that the material never has.
    """
    falls = np.flatnonzero((feet > tips) & (origins[feet] == FROM_ZERO))
    closed = tips.copy()
    closed[falls] = len(signal) + np.arange(len(falls))
    return np.concatenate([signal, signal[tips[falls]]]), np.concatenate([origins, feet[falls]]), closed


def _warn_of_a_missing_cycle(context: Context) -> None:
    amplitude, mean, counts = np.broadcast_arrays(*map(context.get, (*driving_names(context), "applied_cycles")))
    amplitude, mean = amplitude[counts > 0], mean[counts > 0]
    if amplitude.size and amplitude.max() > 0:
        step = ((mean + amplitude).max() - (mean - amplitude).min()) / 2
        if amplitude.size > 1 and context.peek("steps_by_channel"):
            step = max(step, widest_step_amplitude(context))
        if (ratio := step / amplitude.max()) > 1.1:
            message = (
                f"going from the highest load to the lowest is a cycle {ratio:.3g} times as large as any that is "
                "listed, and its damage is not counted: add it as a cycle of its own"
            )
            context.warn("unlisted-cycle", message)
