"""Closed paths of the stress tensor, and the measures of them that multiaxial criteria use.

Every path has a leading axis of nodes, and every measure gives one value a node.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from checker.numerics.enclosing import outer_points, smallest_ball
from checker.numerics.tensors import Floats, hydrostatic, principal_stresses

Indices: TypeAlias = NDArray[np.intp]
Criterion: TypeAlias = Callable[[Floats, Floats], Floats]
"""Gives a criterion's value from a shear and a normal stress. It must rise with each."""

_INSTANTS = 96
_BLOCK = 1 << 18
_ROOT_3 = np.sqrt(3.0)
_TO_DEVIATOR = np.array(
    [
        [1 / _ROOT_3, 0, 0, 0, 0],
        [-0.5 / _ROOT_3, 0.5, 0, 0, 0],
        [-0.5 / _ROOT_3, -0.5, 0, 0, 0],
        *np.eye(5)[2:],
    ]
)
"""Takes a tensor to five coordinates whose length is √J2."""
_FROM_DEVIATOR = np.linalg.pinv(_TO_DEVIATOR)


@dataclass(frozen=True)
class Sinusoid:
    """A path of stress tensors, `mean + cosine·cos θ + sine·sin θ`, each of the shape `(nodes, 6)`.

    Its measures have closed forms.
    """

    mean: Floats
    cosine: Floats
    sine: Floats

    def __len__(self) -> int:
        return len(self.mean)

    def at(self, angles: Floats) -> Floats:
        """The tensors `(nodes, count, 6)` at `angles`, which are `(count,)` or `(nodes, count)`."""
        turn = angles[..., None]
        return np.asarray(self.mean[:, None] + self.cosine[:, None] * np.cos(turn) + self.sine[:, None] * np.sin(turn))

    def instants(self, count: int = _INSTANTS) -> Floats:
        return self.at(np.linspace(0, 2 * np.pi, count if self.sine.any() else 2, endpoint=False))

    def shifted(self, steady: Floats) -> "Sinusoid":
        return Sinusoid(*np.broadcast_arrays(self.mean + steady, self.cosine, self.sine))

    def scaled(self, factor: float | Floats) -> "Sinusoid":
        """The path multiplied by one factor, or by one a node in the shape `(nodes, 1)`."""
        return Sinusoid(factor * self.mean, factor * self.cosine, factor * self.sine)

    def deviatoric_ball(self) -> tuple[Floats, Floats]:
        """The deviator at the centre of the smallest sphere around the path, and its radius √J2,a."""
        centre = self.mean @ _TO_DEVIATOR @ _FROM_DEVIATOR
        return centre, _major_semi_axis(self.cosine @ _TO_DEVIATOR, self.sine @ _TO_DEVIATOR)

    def hydrostatic_range(self) -> tuple[Floats, Floats]:
        mean, swing = hydrostatic(self.mean), np.hypot(hydrostatic(self.cosine), hydrostatic(self.sine))
        return mean - swing, mean + swing

    def on_planes(self, nodes: Indices, projections: Floats) -> tuple[Floats, Floats]:
        """Shear amplitude and largest normal stress on each plane, for the node that goes with it."""
        parts = (self.mean, self.cosine, self.sine)
        mean, cosine, sine = (np.einsum("pck,pk->pc", projections, part[nodes]) for part in parts)
        return _major_semi_axis(cosine[:, 1:], sine[:, 1:]), mean[:, 0] + np.hypot(cosine[:, 0], sine[:, 0])


@dataclass(frozen=True)
class Polygon:
    """Straight lines between `corners` of the shape `(nodes, count, 6)`."""

    corners: Floats

    def __len__(self) -> int:
        return len(self.corners)

    def instants(self, count: int = _INSTANTS) -> Floats:
        return self.corners

    def shifted(self, steady: Floats) -> "Polygon":
        return Polygon(self.corners + steady[..., None, :])

    def scaled(self, factor: float | Floats) -> "Polygon":
        return Polygon(np.asarray(factor)[..., None] * self.corners)

    def deviatoric_ball(self) -> tuple[Floats, Floats]:
        centre, radius = smallest_ball(self.corners @ _TO_DEVIATOR)
        return centre @ _FROM_DEVIATOR, radius

    def hydrostatic_range(self) -> tuple[Floats, Floats]:
        pressure = hydrostatic(self.corners)
        return pressure.min(axis=1), pressure.max(axis=1)

    def on_planes(self, nodes: Indices, projections: Floats) -> tuple[Floats, Floats]:
        shear, normal = np.empty(len(nodes)), np.empty(len(nodes))
        step = max(1, _BLOCK // self.corners.shape[1])
        for start in range(0, len(nodes), step):
            block = slice(start, start + step)
            corners = self.corners if len(self) == 1 else self.corners[nodes[block]]
            stresses = corners @ projections[block].swapaxes(1, 2)
            shear[block], normal[block] = smallest_ball(stresses[..., 1:]).radius, stresses[..., 0].max(axis=1)
        return shear, normal


StressPath: TypeAlias = Sinusoid | Polygon


def periodic_path(history: Floats) -> StressPath:
    """The path of a `history` `(nodes, count, 6)`, without the instants that cannot bear on any criterion."""
    corners = history[:, outer_points(history.swapaxes(0, 1).reshape(history.shape[1], -1))]
    if corners.shape[1] > 2:
        return Polygon(corners)
    first, last = corners[:, 0], corners[:, -1]
    return Sinusoid((first + last) / 2, (first - last) / 2, np.zeros_like(first))


def root_j2(tensors: Floats) -> Floats:
    return np.asarray(np.linalg.norm(tensors @ _TO_DEVIATOR, axis=-1))


def out_of_phase(path: StressPath) -> Floats:
    """The width of the deviatoric path over its length: 0 on a line, 1 on a circle."""
    points = path.instants(4) @ _TO_DEVIATOR
    points = points - points.mean(axis=1, keepdims=True)
    squares = np.maximum(np.linalg.eigvalsh(points.swapaxes(1, 2) @ points), 0.0)
    return np.asarray(np.sqrt(squares[:, -2] / np.maximum(squares[:, -1], 1e-300)))


class Instant(NamedTuple):
    """The Tresca shear of the centred deviator, and the hydrostatic stress at the same time."""

    shear: Floats
    hydrostatic: Floats


def centred_instants(tensors: Floats, centre: Floats) -> Instant:
    principal = principal_stresses(tensors - centre[:, None])
    return Instant((principal[..., 0] - principal[..., 2]) / 2, hydrostatic(tensors))


def worst_instant(path: StressPath, criterion: Criterion) -> Instant:
    """The instant at which `criterion` is largest, with the deviator measured from the centre of its sphere."""
    centre, _ = path.deviatoric_ball()
    rows = np.arange(len(path))
    found = centred_instants(path.instants(), centre)
    worst = criterion(*found).argmax(axis=1)
    if isinstance(path, Sinusoid) and path.sine.any():
        step = 2 * np.pi / _INSTANTS
        angle = step * worst
        for _ in range(5):
            step /= 4
            angles = angle[:, None] + step * np.arange(-3, 4)
            found = centred_instants(path.at(angles), centre)
            worst = criterion(*found).argmax(axis=1)
            angle = angles[rows, worst]
    return Instant(found.shear[rows, worst], found.hydrostatic[rows, worst])


def _major_semi_axis(cosine: Floats, sine: Floats) -> Floats:
    """The major semi-axis of the ellipse `cosine·cos θ + sine·sin θ`.

    It is the radius of the smallest ball around it.
    """
    first, second, mixed = (np.einsum("pd,pd->p", *pair) for pair in ((cosine, cosine), (sine, sine), (cosine, sine)))
    return np.asarray(np.sqrt((first + second) / 2 + np.hypot((first - second) / 2, mixed)))
