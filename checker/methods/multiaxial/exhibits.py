"""The criterion's diagram, the map of planes, and the local tensor."""

import numpy as np

from checker.methods.multiaxial.measures import INSTANT, PLANE, criterion_of
from checker.methods.plotting import series
from checker.numerics.critical_plane import stresses_on
from checker.numerics.stress_paths import Sinusoid, StressPath, centred_instants
from checker.numerics.tensors import COMPONENTS
from checker.plugin import Axis, Column, Context, Exhibit, Plot, Series, Table

_ON_A_PLANE = (*PLANE[:2], "Shear amplitude C_a", "Largest normal stress N_max")
_AXES = {
    "crossland": ("shear_amplitude", "max_hydrostatic", "Amplitude √J₂", "Largest hydrostatic stress σ_H"),
    "sines": ("shear_amplitude", "hydrostatic_mean", "Amplitude √J₂", "Mean hydrostatic stress σ_H"),
    "dang_van": (*INSTANT, "Shear stress τ", "Hydrostatic stress σ_H"),
    "findley": _ON_A_PLANE,
    "matake": _ON_A_PLANE,
}
_MOST_POINTS = 400


def diagram(context: Context) -> list[Exhibit]:
    method = context.get("method")
    normal, shear = _load_point(context)
    marks = [series("Load point", "marker", [normal], [shear])]
    if context.get("has_residual"):
        before = _load_point(context.trial({"has_residual": False}))
        if abs(before[0] - normal) > 1e-6 * abs(normal):
            marks += [
                series("Without residual stress", "open_points", [before[0]], [before[1]]),
                series("Shift by residual stress", "arrow", [before[0], normal], [before[1], shear]),
            ]
    if context.get("block_governs"):
        alone = ([context.get(name)] for name in ("block_normal", "block_shear"))
        marks.append(series("Worst block alone", "points", *alone))
    if method == "dang_van":
        marks.insert(0, _dang_van_path(context.get("service_path")))
    limit = context.get("criterion_limit")
    reached = [x for mark in marks for x in mark.x]
    criterion = criterion_of(context.trial({"has_residual": False}), *_AXES[method][:2])
    rise = float(criterion(np.zeros(1), np.array([limit]))[0]) / limit
    ends = np.array([1.2 * min(0.0, *reached), max(1.2 * max(reached), limit / max(rise, 1.0))])
    # The shear stress enters each criterion as it is, so the line is what the normal stress leaves of the limit.
    line = series("Material line", "line", ends, limit - criterion(0 * ends, ends))
    foot = series("", "guide", ends, [0, 0])
    return [
        Plot(
            title=f"{method.replace('_', ' ').title()} diagram",
            caption="The criterion holds below the material line, which has the component's factors in it.",
            x=Axis(label=_AXES[method][3], unit="Pa"),
            y=Axis(label=_AXES[method][2], unit="Pa"),
            series=(line, foot, *marks),
        )
    ]


def _load_point(context: Context) -> tuple[float, float]:
    method = context.get("method")
    shear, normal = map(context.get, _AXES[method][:2])
    if method == "sines" and context.get("has_residual"):
        normal += context.get("residual_hydrostatic")
    return normal, shear


def _dang_van_path(path: StressPath) -> Series:
    centre, _ = path.deviatoric_ball()
    if isinstance(path, Sinusoid):
        shear, pressure = centred_instants(path.at(np.linspace(0, 2 * np.pi, 121)), centre)
        return series("Path of one cycle", "guide", pressure[0], shear[0])
    shear, pressure = centred_instants(path.corners[:, :: -(-path.corners.shape[1] // _MOST_POINTS)], centre)
    return series("Outer instants of the loading", "points", pressure[0], shear[0])


def planes(context: Context) -> list[Exhibit]:
    """The stresses on the planes that the critical one passes through as it turns about z."""
    if context.get("method") not in ("findley", "matake"):
        return []
    azimuth, elevation = context.get("plane_azimuth"), context.get("plane_elevation")
    turn = np.radians(np.linspace(-180, 180, 181) if elevation else np.linspace(-90, 90, 181))
    normals = np.cos(elevation) * np.stack([np.cos(turn), np.sin(turn), 0 * turn], axis=1) + [0, 0, np.sin(elevation)]
    shear, normal = stresses_on(context.get("service_path"), normals)
    marked = context.get("plane_shear" if context.get("method") == "matake" else "criterion_stress")
    return [
        Plot(
            title="Critical plane",
            caption=f"Normals at the critical one's angle to the xy plane, {np.degrees(elevation):.4g}°.",
            x=Axis(label="Direction of the normal θ_n, from x towards y", unit="rad"),
            y=Axis(label="Stress", unit="Pa"),
            series=(
                series("Criterion", "line", turn, criterion_of(context, *PLANE[:2])(shear, normal)),
                series("Shear amplitude C_a", "line", turn, shear),
                series("Largest normal stress N_max", "guide", turn, normal),
                series("Critical plane", "marker", [azimuth], [marked]),
            ),
        )
    ]


def tensor(context: Context) -> list[Exhibit]:
    """The table of the local stress tensor, for a loading whose steps do not show it."""
    if context.get("straight_cycle"):
        return []
    path: StressPath = context.get("loaded_path")
    if isinstance(path, Sinusoid):
        wave = path.cosine[0] + 1j * path.sine[0]
        values = [path.mean[0], np.abs(wave), np.angle(wave)]
        headings = {"Mean": "Pa", "Amplitude": "Pa", "Phase": "rad"}
    else:
        values, headings = [path.corners[0].min(axis=0), path.corners[0].max(axis=0)], {"Least": "Pa", "Largest": "Pa"}
    rows = zip(COMPONENTS, *(column.tolist() for column in values), strict=True)
    return [
        Table(
            title="Local stress tensor",
            caption="With the notch and load factors, and without residual stress.",
            columns=(Column(label="Component"), *(Column(label=label, unit=unit) for label, unit in headings.items())),
            rows=tuple(row for row in rows if any(row[1:3])),
        )
    ]
