"""The nominal stress of a part of any outline, linearized over straight sections through it."""

import numpy as np

from structcheck.model.numbers import Array, von_mises
from structcheck.model.part import Part
from structcheck.model.struts import cast_rays
from structcheck.plane.convergence import Convergence
from structcheck.plane.singularities import outside_zones

PER_BREADTH = 32  # starts along a straight edge; a curve has one on each of its chords
FIRST_SECTIONS = 1500  # at most, before those around the worst are added
_T, _WEIGHT = np.polynomial.legendre.leggauss(15)


def linearized_stress(part: Part, convergence: Convergence) -> tuple[Array, Array]:
    """The middle of each section, and its von Mises stress: (sections, states).

    A section runs from the boundary along its normal to the next boundary. Across the whole part it
    gives membrane plus bending stress, as beam theory does. From a hole it gives the mean stress in
    the ligament, since what varies there is the hole's own concentration.
    """
    first, span, _ = part.chords
    counts = np.ceil(PER_BREADTH * abs(span) / part.breadth).astype(int)
    chord = np.repeat(np.arange(len(span)), counts)
    step = np.arange(len(chord)) - (np.cumsum(counts) - counts)[chord]
    starts = first[chord] + span[chord] * (step + 0.5) / counts[chord]
    stride = max(4, len(chord) // FIRST_SECTIONS)
    # The ends of a straight edge, as beside a fillet or a clamp, are likely places.
    ends = (counts[chord] > stride) & ((step == 0) | (step == counts[chord] - 1))
    chosen = np.flatnonzero((np.arange(len(chord)) % stride == 0) | ends)
    middles, stress = _across(part, convergence, starts[chosen], chord[chosen])
    peaks = [abs(starts - last.at).argmin() for last in convergence.last]
    worst = np.r_[chosen[np.argsort(-stress, axis=0)[:4]].ravel(), peaks]
    near = np.unique((worst[:, None] + np.arange(1 - stride, stride)) % len(chord))
    more = _across(part, convergence, starts[near], chord[near])
    return np.r_[middles, more[0]], np.r_[stress, more[1]]


def _across(part: Part, convergence: Convergence, start: Array, own: Array) -> tuple[Array, Array]:
    """The sections from points on the chords `own`. One within a corner's zone has no stress."""
    first, span, curve = part.chords
    inward = 1j * span[own] / abs(span[own])
    start = start + 1e-9 * part.size * inward
    blocks = np.array_split(np.arange(len(own)), 1 + len(own) * len(span) // 1_000_000)
    rays = [cast_rays(start[block], inward[block], first, span) for block in blocks]
    depth, hit = (np.concatenate(parts) for parts in zip(*rays, strict=True))
    depth[~np.isfinite(depth)] = 0
    middles = start + inward * depth / 2
    counted = (depth > 0) & outside_zones(middles, convergence.singularities)
    start, inward, depth = start[:, None], inward[:, None], depth[:, None]
    _, stress = convergence.field.at((start + inward * depth * (_T + 1) / 2).ravel())
    sx, sy, shear = stress.reshape(3, len(start), len(_T), -1)
    # On the section's own axes: normal to it, along it, and shear.
    turned = ((sx - sy) / 2 + 1j * shear) * inward[..., None].conj() ** 2
    normal, along = (sx + sy) / 2 - turned.real, (sx + sy) / 2 + turned.real
    whole = (np.maximum(curve[own], curve[hit]) < len(part.outline))[:, None]
    bending = whole * (1.5 * _T * _WEIGHT @ normal)
    means = [_WEIGHT / 2 @ values for values in (normal, along, turned.imag)]
    fiber = np.maximum(
        *(von_mises(means[0] + sign * bending, means[1], means[2]) for sign in (1, -1))
    )
    return middles, fiber * counted[:, None]
