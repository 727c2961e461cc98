"""The plane on which a criterion of shear amplitude and normal stress is largest, by branch and bound.

Normals are points on three faces of a cube. Within an angle δ of a peak, neither stress can fall by more than 2δ²·√J2,
so a cell that stays below the best plane even with that allowance is dropped, and the others are quartered.
"""

from typing import NamedTuple

import numpy as np

from checker.numerics.stress_paths import Criterion, Indices, StressPath, root_j2
from checker.numerics.tensors import Floats

_CELLS_A_SIDE = 8
_MOST_CELLS = 256
"""Where a whole cone of planes ties, this many of them stand for it."""
_SHARPEST = 2e-5
_NODES_AT_ONCE = 256
_TIE = 1e-4
"""The weight of the normal stress in a search for the largest shear: enough to settle a tie, and no more."""
_COARSE_TIE = 1e-2
"""A weight large enough to show, through the error of the cells, which way the normal stress rises along a ridge."""
_QUARTERS = np.array([[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]])


class Plane(NamedTuple):
    """The critical plane for each node: a unit normal, the shear amplitude on that plane, and its largest normal
    stress.
    """

    normal: Floats
    shear: Floats
    stress: Floats


def critical_plane(path: StressPath, criterion: Criterion, tolerance: float = 1e-4) -> Plane:
    """The plane of largest `criterion`. No other exceeds it by more than `tolerance` of the path's √J2."""
    instants = path.instants(16)
    sizes = root_j2(instants - instants.mean(axis=1, keepdims=True)).max(axis=1), root_j2(instants).max(axis=1)
    blocks = np.array_split(np.arange(len(path)), -(-len(path) // _NODES_AT_ONCE))
    found = [_search(path, nodes, criterion, sizes, tolerance) for nodes in blocks]
    normal, shear, stress = (np.concatenate(parts) for parts in zip(*found, strict=True))
    return Plane(_upright(normal), shear, stress)


def plane_of_most_shear(path: StressPath) -> Plane:
    """The plane of largest shear amplitude; among equals, that of the larger normal stress."""
    direct = critical_plane(path, _settling(_TIE), tolerance=1e-3 * _TIE)
    # Along a ridge of ties that search may keep the wrong cells. A coarser one finds the place, slightly off the ridge.
    coarse = critical_plane(path, _settling(_COARSE_TIE), tolerance=1e-3 * _COARSE_TIE)
    climbed = _climbed(path, coarse.normal, _settling(_TIE), step=_COARSE_TIE)
    better = _settling(_TIE)(*climbed[1:]) > _settling(_TIE)(*direct[1:]) + 1e-9 * direct.shear
    normal = np.where(better[:, None], climbed.normal, direct.normal)
    return Plane(_upright(normal), *(np.where(better, *pair) for pair in zip(climbed[1:], direct[1:], strict=True)))


def _settling(weight: float) -> Criterion:
    return lambda shear, stress: shear + weight * stress


def _climbed(path: StressPath, normals: Floats, criterion: Criterion, step: float) -> Plane:
    """Each node's plane moved to the nearest peak, among ever closer neighbours."""
    nodes = np.arange(len(normals))
    moves = np.indices((3, 3, 3)).reshape(3, -1).T - 1.0
    while True:
        near = normals[:, None] + step * moves
        near /= np.linalg.norm(near, axis=-1, keepdims=True)
        found = stresses_on(path, near.reshape(-1, 3), np.repeat(nodes, len(moves)))
        shear, stress = (part.reshape(len(nodes), -1) for part in found)
        best = nodes, criterion(shear, stress).argmax(axis=1)
        normals, step = near[best], 0.6 * step
        if step < _SHARPEST:
            return Plane(normals, shear[best], stress[best])


def _upright(normal: Floats) -> Floats:
    """The one of a plane's two normals whose first sizeable component is positive."""
    leading = np.take_along_axis(normal, (np.abs(normal) > 1e-3).argmax(axis=1)[:, None], axis=1)
    return np.asarray(normal * np.sign(leading))


def stresses_on(path: StressPath, normals: Floats, nodes: Indices | None = None) -> tuple[Floats, Floats]:
    """Shear amplitude and largest normal stress on planes `(count, 3)`, at `nodes` or else at the first node."""
    return path.on_planes(np.zeros(len(normals), dtype=np.intp) if nodes is None else nodes, _projections(normals))


def _search(
    path: StressPath, nodes: Indices, criterion: Criterion, sizes: tuple[Floats, Floats], tolerance: float
) -> Plane:
    half = 1 / _CELLS_A_SIDE
    side = np.linspace(half - 1, 1 - half, _CELLS_A_SIDE)
    node, face, *cell = np.indices((len(nodes), 3, _CELLS_A_SIDE, _CELLS_A_SIDE), dtype=np.intp).reshape(4, -1)
    owner, spot = nodes[node], side[np.stack(cell, axis=1)]
    while True:
        normals = _normals(face, spot)
        shear, stress = stresses_on(path, normals, owner)
        value = criterion(shear, stress)
        order = np.lexsort((-value, owner))
        firsts = np.searchsorted(owner, nodes)
        best = order[firsts]
        if half < _SHARPEST:
            return Plane(normals[best], shear[best], stress[best])
        # A corner of a cell is at most √2·half from its middle; the rest covers the sampling of the sizes.
        allowance = 4.2 * half**2
        hope = criterion(shear + allowance * sizes[0][owner], stress + allowance * sizes[1][owner])
        group = owner - nodes[0]
        rank = np.arange(len(order)) - firsts[group]
        room = _MOST_CELLS if allowance > tolerance else 2
        kept = order[(rank == 0) | ((rank < room) & (hope[order] > value[best][group]))]
        half /= 2
        owner, face = np.repeat(owner[kept], 4), np.repeat(face[kept], 4)
        spot = (spot[kept, None] + half * _QUARTERS).reshape(-1, 2)


def _normals(face: Indices, spot: Floats) -> Floats:
    point = np.column_stack([np.ones(len(spot)), spot])
    point /= np.sqrt(np.einsum("pd,pd->p", point, point))[:, None]
    return np.take_along_axis(point, (np.arange(3) - face[:, None]) % 3, axis=1)


def _projections(normals: Floats) -> Floats:
    """The matrices `(count, 3, 6)` that take a tensor to the normal stress and two shear stresses on each plane."""
    x, y, z = normals.T
    sign = np.copysign(1.0, z)
    bend = -1 / (sign + z)
    twist = x * y * bend
    frame = (x, y, z), (1 + sign * x * x * bend, sign * twist, -sign * x), (twist, sign + y * y * bend, -y)
    rows = [[a * x, b * y, c * z, a * y + b * x, b * z + c * y, a * z + c * x] for a, b, c in frame]
    return np.array(rows).transpose(2, 0, 1)
