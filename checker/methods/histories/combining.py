"""Chooses the one signal that is counted when the channels of a loading are histories."""

from collections.abc import Mapping

import numpy as np

from checker.methods.histories.channels import Channels
from checker.methods.histories.history_set import HistorySet, swings_of
from checker.methods.histories.recording import RESIDUES, Recording, Signal
from checker.methods.histories.reducing import reduced
from checker.methods.loads.names import OF_STRESS
from checker.plugin import Context


def together(loads: Mapping[str, Recording], context: Context) -> HistorySet:
    if context.peek("reduces_history") and set(loads) <= set(context.channels(*OF_STRESS)):
        found = reduced(Channels(loads, context))
    else:
        found = Channels(loads, context).counted() if len(loads) > 1 else _alone(loads, context)
    default = "" if any("residue" in load.said for load in loads.values()) else ", the default"
    if found.in_phase and context.peek("needs_cycles"):
        context.tell(
            f"Cycles are counted by rainflow (ASTM E1049), without bins; {RESIDUES[found.residue]} "
            f"(`residue = {found.residue}`{default}). {found.how}".strip()
        )
    return found


def _alone(loads: Mapping[str, Recording], context: Context) -> HistorySet:
    ((name, load),) = loads.items()
    track, account = load.track(context)

    def signals() -> dict[str, Signal]:
        return {name: Signal(track.values.view(), account)}

    start, end, counts, swings = swings_of(track.pairs(load.residue), signals(), {name: load.gate})
    if not load.gate and len(start) > 1:
        start, end, _ = track.pairs(load.residue)  # Fresh views, which take no memory.
    outline = Signal(track.outline[1], account).load()
    extremes = np.array([outline.min(), outline.max()])
    return HistorySet(
        "history",
        counts,
        swings,
        instants=lambda: {name: extremes},
        signals=signals(),
        residue=load.residue,
        start=start,
        end=end,
        track=track,
        length=track.length,
    )
