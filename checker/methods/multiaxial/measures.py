"""What the criteria need of a stress path. Where a search needs the criterion, it asks the ruleset by trial."""

import numpy as np

from checker.methods.multiaxial.paths import block_paths, residual_tensor
from checker.numerics.critical_plane import critical_plane, plane_of_most_shear, stresses_on
from checker.numerics.stress_paths import Criterion, Sinusoid, StressPath, out_of_phase, worst_instant
from checker.numerics.tensors import Floats, von_mises
from checker.plugin import Context, Value, Worked

BLOCK = ("block_shear", "block_normal", "block_gain")
ELLIPSE = ("ellipse_normal", "ellipse_shear", "ellipse_phase")
HYDROSTATIC = ("hydrostatic_amplitude", "hydrostatic_mean")
INSTANT = ("instant_shear", "instant_hydrostatic")
PLANE = ("plane_shear", "plane_stress", "plane_azimuth", "plane_elevation")
TERMS = {"sines": ("shear_amplitude", "hydrostatic_mean"), "dang_van": INSTANT, "matake": PLANE[:2]}
"""The shear and the normal stress of the criteria under which a block may be worse than the whole path."""


def criterion_of(context: Context, shear_name: str, normal_name: str) -> Criterion:
    def criterion(shear: Floats, normal: Floats) -> Floats:
        trial = context.trial({shear_name: shear, normal_name: normal, "by_blocks": False})
        return np.asarray(trial.get("criterion_stress"))

    return criterion


def ellipse(context: Context) -> dict[str, Value]:
    path: Sinusoid = context.get("loaded_path")
    normal, shear = (path.cosine[:, component] + 1j * path.sine[:, component] for component in (0, 3))
    found = _named(ELLIPSE, np.abs(normal), np.abs(shear), np.angle(shear * normal.conj()))
    for name, local in zip(ELLIPSE, ("amplitude_xx", "amplitude_xy"), strict=False):
        if np.allclose(context.peek(local), found[name], rtol=1e-12):
            found[name] = Worked(context.get(local), local)
    return found


def shear_amplitude(context: Context) -> Value:
    return _by_node(context.get("loaded_path").deviatoric_ball()[1])


def hydrostatic(context: Context) -> dict[str, Value]:
    low, high = context.get("loaded_path").hydrostatic_range()
    return _named(HYDROSTATIC, (high - low) / 2, (high + low) / 2)


def roundness(context: Context) -> Value:
    return _by_node(out_of_phase(context.get("stress_path")))


def relaxing_stress(context: Context) -> Value:
    path: StressPath = context.get("loaded_path")
    both = path, path.shifted(residual_tensor(context, credited=False))
    return _by_node(np.maximum(*(von_mises(one.instants(360)).max(axis=1) for one in both)))


def instant(context: Context) -> dict[str, Value]:
    return _named(INSTANT, *worst_instant(context.get("service_path"), criterion_of(context, *INSTANT)))


def plane(context: Context) -> dict[str, Value]:
    path = context.get("service_path")
    if context.get("seeks_most_shear"):
        found = plane_of_most_shear(path)
    else:
        found = critical_plane(path, criterion_of(context, *PLANE[:2]))
    x, y, z = found.normal.T
    # Where a cone of planes about x ties, as in push-pull, the one square to the surface is the easiest to check.
    level = np.stack([x, np.copysign(np.hypot(y, z), y), 0 * z], axis=1)
    tied = np.isclose(stresses_on(path, level, np.arange(len(path))), found[1:], rtol=1e-9, atol=1e-3).all(axis=0)
    x, y, z = np.where(np.reshape(tied, (-1, 1)), level, found.normal).T
    # The search finds the angles to a hundredth of a degree at best.
    angles = (np.radians(np.degrees(angle).round(2)) + 0.0 for angle in (np.arctan2(y, x), np.arcsin(z)))
    return _named(PLANE, found.shear, found.stress, *angles)


def worst_block(context: Context) -> dict[str, Value]:
    """The block that is worst when it is judged as a single cycle, with the residual stress that all of them leave."""
    whole = context.get("stress_path")
    # Blocks on one line share their planes and their worst end with the whole path, which saves a search for each.
    blocks = whole if isinstance(whole, Sinusoid) and context.get("method") != "sines" else block_paths(context)
    if context.get("loads_factored"):
        blocks = blocks.scaled(context.get("overall_load_factor"))
    if context.get("has_residual"):
        blocks = blocks.shifted(residual_tensor(context, credited=True))
    alone = context.trial({"loaded_path": blocks, "has_residual": False, "by_blocks": False})
    shear, normal, stress = (np.ravel(alone.get(name)) for name in (*TERMS[context.get("method")], "criterion_stress"))
    worst = stress.argmax()
    return dict(zip(BLOCK, map(float, (shear[worst], normal[worst], np.max(alone.get("needed_gain")))), strict=True))


def _named(names: tuple[str, ...], *values: Floats) -> dict[str, Value]:
    return dict(zip(names, map(_by_node, values), strict=True))


def _by_node(values: Floats) -> Value:
    return float(values[0]) if len(values) == 1 else values[:, None]
