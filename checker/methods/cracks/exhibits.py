"""Stress intensity over size, size over cycles, and a table from which the life can be checked."""

import math

import numpy as np

from checker.methods.cracks.growth import sized
from checker.methods.plotting import series
from checker.numerics.crack_integration import Growth
from checker.plugin import Axis, Column, Context, Exhibit, Plot, Table

_INTENSITY = "Pa*m^0.5"
_TABLE_ROWS = 14


def intensity_curve(context: Context) -> list[Exhibit]:
    size, critical, toughness = map(context.get, ("crack_size", "critical_size", "toughness"))
    if not 0 < critical < math.inf:
        return []
    sizes = min(1.15 * max(size, critical), context.get("critical_bound")) * np.linspace(0.01, 0.9999, 40) ** 2
    shape = [1.0, context.get("crack_half_length") / size] if context.get("elliptic_crack") else [1.0]
    found = np.array([sized(context, one * np.array(shape)).get("stress_intensity") for one in sizes])
    now = context.get("stress_intensity")
    shown = found <= 1.5 * max(toughness, now)
    return [
        Plot(
            title="Stress intensity",
            caption="At the largest load. The crack is unstable where K reaches the toughness.",
            x=Axis(label="Crack size a", unit="m"),
            y=Axis(label="Stress intensity K_max", unit=_INTENSITY),
            series=(
                series("K_max", "line", sizes[shown], found[shown]),
                series("Toughness", "guide", [0, sizes[shown][-1]], [toughness] * 2),
                series("This crack", "marker", [size], [now]),
            ),
        )
    ]


def growth_curve(context: Context) -> list[Exhibit]:
    growth: Growth = context.get("growth")
    if len(growth.repetitions) < 2 or not context.get("life") > 0:
        return []
    counted = "Cycles" if context.get("one_cycle") and context.get("applied_cycles") == 1 else "Repetitions"
    labels = ("Depth a", "Half length c") if context.get("elliptic_crack") else ("Crack size a",)
    # Between the steps, the logarithm of a size is nearly straight.
    steps = np.arange(len(growth.repetitions))
    fine = np.linspace(0, steps[-1], min(4 * steps[-1] + 1, 200))
    cycles = np.interp(fine, steps, growth.repetitions)
    drawn = [
        series(label, "line", cycles, np.exp(np.interp(fine, steps, np.log(sizes))))
        for label, sizes in zip(labels, growth.sizes.T, strict=True)
    ]
    drawn.append(series(f"End: {context.get('growth_end')}", "marker", cycles[-1:], growth.sizes[-1, :1]))
    for label, name in (("Design life", "design_life"), ("Inspection interval", "inspection_interval")):
        if (mark := context.attempt(name)) is not None and mark <= 3 * cycles[-1]:
            drawn.append(series(label, "guide", [mark, mark], [0, growth.sizes.max()]))
    plot = Plot(
        title="Crack growth",
        caption="Retardation is not modelled.",
        x=Axis(label=f"{counted} N"),
        y=Axis(label="Crack size", unit="m"),
        series=tuple(drawn),
    )
    return [plot, _growth_table(context, growth, counted)]


def _growth_table(context: Context, growth: Growth, counted: str) -> Table:
    names = {
        "crack_size": Column(label="Size", symbol="a", unit="m"),
        "crack_half_length": Column(label="Half length", symbol="c", unit="m"),
        "geometry_factor": Column(label="Factor", symbol="Y"),
        "bending_geometry_factor": Column(label="In bending", symbol="Y_b"),
        "stress_intensity": Column(label="Largest", symbol="K_max", unit=_INTENSITY),
        "net_stress": Column(label="Net stress", symbol="σ_net", unit="Pa"),
        "tip_growth": Column(label="Growth", symbol="Δa", unit="m"),
    }
    if not context.get("elliptic_crack"):
        del names["crack_half_length"]
    if not (context.get("has_bending") and context.get("fitted_crack")):
        del names["bending_geometry_factor"]
    travelled = np.log(growth.sizes).sum(axis=1)
    wanted = np.linspace(travelled[0], travelled[-1], _TABLE_ROWS)
    rows = []
    for step in np.unique(np.abs(travelled[:, None] - wanted).argmin(axis=0)):
        there = sized(context, growth.sizes[step])
        rows.append((float(growth.repetitions[step]), *(there.attempt(name) for name in names)))
    return Table(
        title="Growth, step by step",
        caption=f"Δa is the growth in one {counted.lower()[:-1]}, so N rises by about the step in a over the mean Δa.",
        columns=(Column(label=counted, symbol="N"), *names.values()),
        rows=tuple(rows),
        marked_row=0,
    )
