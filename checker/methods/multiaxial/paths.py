"""From the channels of a loading to the closed path of the local stress tensor."""

import numpy as np

from checker.methods.loads.in_time import at_instants, in_quadrature, is_sinusoidal, unfactored
from checker.numerics.stress_paths import Sinusoid, StressPath, periodic_path
from checker.numerics.tensors import COMPONENTS, Floats
from checker.plugin import Context, Worked

TENSOR = tuple(f"{part}_{component}" for component in COMPONENTS for part in ("amplitude", "mean"))
CREDITED = ("credited_residual_xx", "credited_residual_yy")
_INSTANTS_A_BLOCK = 360


def stress_path(context: Context) -> StressPath:
    if context.get("has_instants") and not is_sinusoidal(context):
        return periodic_path(_samples(unfactored(context))[None])
    blocks = block_paths(context)
    return blocks if len(blocks) == 1 else periodic_path(blocks.instants(_INSTANTS_A_BLOCK).reshape(1, -1, 6))


def block_paths(context: Context) -> Sinusoid:
    """The path of each kind of cycle that occurs, without the load factor. They lie along the axis of nodes."""
    plain = unfactored(context)
    if context.get("in_phase"):
        swing, lag = _tensors(plain, "amplitude"), np.zeros(6)
    else:
        swing, lag = (_tensors(part, "amplitude") for part in in_quadrature(plain, context.peek("rim_angle")))
    parts = np.broadcast_arrays(_tensors(plain, "mean"), swing, lag)
    if len(parts[0]) == 1:
        return Sinusoid(*parts)
    counts = np.ravel(context.get("applied_cycles"))
    occurring = counts > 0 if len(counts) == len(parts[0]) and counts.any() else slice(None)
    return Sinusoid(*(part[occurring] for part in parts))


def loaded_path(context: Context) -> StressPath:
    path: StressPath = context.get("stress_path")
    if context.get("loads_factored"):
        path = path.scaled(context.get("overall_load_factor"))
    if isinstance(path, Sinusoid) and len(path) == 1 and context.get("one_cycle"):
        # The sheet works out the local tensor, but for an amplitude that channels of different phase make up.
        swings = dict(zip(COMPONENTS, np.hypot(path.cosine, path.sine)[0], strict=True))
        for name in _present(context):
            if name.startswith("mean") or np.allclose(np.abs(context.peek(name)), swings[name[-2:]], rtol=1e-12):
                context.get(name)
    return path


def service_path(context: Context) -> StressPath:
    path: StressPath = context.get("loaded_path")
    return path.shifted(residual_tensor(context, credited=True)) if context.get("has_residual") else path


def residual_tensor(context: Context, credited: bool) -> Floats:
    """The residual stress as tensors of the shape `(nodes, 6)`, where a single row holds for all nodes."""
    along = "residual_xx" if context.stated("residual_xx") else "residual_stress"
    stresses = [
        context.get(counted if credited else name) if context.stated(name) else 0.0
        for name, counted in zip((along, "residual_yy"), CREDITED, strict=True)
    ]
    return np.stack(np.broadcast_arrays(*map(np.ravel, stresses), 0.0, 0.0, 0.0, 0.0), axis=-1)


def path_cycles(context: Context) -> Worked:
    from checker.numerics.rainflow import count_cycles

    most = max(float(count_cycles(signal, residue="repeat").count.sum()) for signal in _samples(unfactored(context)).T)
    return Worked(max(most, 1.0), note="The rainflow count of the stress component that reverses most often.")


def _samples(context: Context) -> Floats:
    instants = at_instants(context)
    mean, swing = _tensors(instants, "mean"), _tensors(instants, "amplitude")
    return np.concatenate([mean + swing, mean - swing]) if context.get("turns") else mean + swing


def _present(context: Context) -> list[str]:
    flags = {component: f"has_{component}" for component in COMPONENTS[:4]}
    return [
        name
        for name in TENSOR
        if (context.get(flags[name[-2:]]) if name[-2:] in flags else context.stated(f"stress_{name[-2:]}"))
    ]


def _tensors(context: Context, part: str) -> Floats:
    """The local amplitudes or means, in the shape `(cycles, 6)`."""
    present = _present(context)
    names = (f"{part}_{component}" for component in COMPONENTS)
    values = [np.ravel(context.get(name) if name in present else 0.0) for name in names]
    return np.stack(np.broadcast_arrays(*values), axis=-1)
