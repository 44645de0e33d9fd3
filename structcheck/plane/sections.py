"""The nominal stress of a part of any outline, linearized over straight sections through it."""

from collections.abc import Collection

import numpy as np

from structcheck.model.numbers import Array, von_mises
from structcheck.model.struts import cast_rays
from structcheck.plane.convergence import Convergence
from structcheck.plane.singularities import outside_zones

MOST_SECTIONS = 240
_T, _WEIGHT = np.polynomial.legendre.leggauss(9)


def linearized_stress(convergence: Convergence, holes: Collection[str]) -> tuple[Array, Array]:
    """The middle of each section, and its von Mises stress: (sections, states).

    A section runs from the boundary along its normal to the next boundary. Across the whole part it
    gives membrane plus bending stress, as beam theory does. From a hole it gives the mean stress in
    the ligament, since what varies there is the hole's own concentration.
    """
    field, mesh = convergence.field, convergence.field.mesh
    first, last = mesh.edge_chords.reshape(2, -1)
    # The boundary is divided finely where the stress is high, so the sections crowd there too.
    chosen = np.unique(np.linspace(0, len(first) - 1, MOST_SECTIONS).astype(int))
    side = (last - first)[chosen]
    inward = 1j * side / abs(side)
    start = first[chosen] + side / 2 + 1e-6 * abs(side) * inward
    depth, hit = cast_rays(start, inward, first, last - first)
    kept = np.isfinite(depth)
    kept[kept] = outside_zones(
        (start + inward * depth.clip(max=1e9) / 2)[kept], convergence.singularities
    )
    start, inward, depth = start[kept, None], inward[kept, None], depth[kept, None]
    _, stress = field.at((start + inward * depth * (_T + 1) / 2).ravel())
    sx, sy, shear = stress.reshape(3, len(start), len(_T), -1)
    # On the section's own axes: normal to it, along it, and shear.
    turned = ((sx - sy) / 2 + 1j * shear) * inward[..., None].conj() ** 2
    normal, along = (sx + sy) / 2 - turned.real, (sx + sy) / 2 + turned.real
    on_hole = np.array([curve.name in holes for curve in mesh.curves])[mesh.edge_curve]
    on_hole = np.repeat(on_hole, mesh.element.order)
    whole = ~(on_hole[chosen] | on_hole[hit])[kept, None]
    bending = whole * (1.5 * _T * _WEIGHT @ normal)
    means = [_WEIGHT / 2 @ values for values in (normal, along, turned.imag)]
    fiber = np.maximum(
        *(von_mises(means[0] + sign * bending, means[1], means[2]) for sign in (1, -1))
    )
    return (start + inward * depth / 2).ravel(), fiber
