"""Closed forms for the body, the covers and the blades, all per unit of the joint's length."""

import numpy as np

from structcheck.model.numbers import Array, Real, von_mises

# The shares of the bore that are under pressure at which the body is evaluated.
SHARES = np.linspace(0.3, 1, 15)


def ring_stresses(inner: Real, outer: Real, vanes: int, share: Real) -> Array:
    """The hoop stress in a free ring with a unit pressure on `share` of each of its sectors.

    (2, 2, ...): in the middle of the pressed and of the idle stretch; at the bore and outside.
    Each stretch is Lamé's tube, and Golovin's curved bar under a force through its center and
    under a moment (Timoshenko and Goodier, Theory of Elasticity, chapter 4). The force follows
    from statics, and the moment from the mean over the ring being Lamé's for the mean pressure.
    """
    a2, b2, log, half = inner**2, outer**2, np.log(outer / inner), np.pi / vanes
    lame_moment = a2 / 2 + a2 * b2 * log / (b2 - a2)
    forces = -np.sin((1 - share) * half), np.sin(share * half)
    stresses = []
    for pressed, force in zip((1, 0), forces, strict=True):
        for r in (inner, outer):
            lame = a2 * (1 + b2 / r**2) / (b2 - a2)
            by_force = (3 * r - a2 * b2 / r**3 - (a2 + b2) / r) / (b2 - a2 - (a2 + b2) * log)
            bending = b2 * np.log(r / outer) + a2 * np.log(inner / r) - a2 * b2 * log / r**2
            by_moment = 4 * (bending + b2 - a2) / ((b2 - a2) ** 2 - 4 * a2 * b2 * log**2)
            stresses.append(
                pressed * lame
                + inner * force / np.sin(half) * by_force
                + (share - pressed) * lame_moment * by_moment
            )
    return np.reshape(stresses, (2, 2, *np.shape(stresses[0])))


def body_stress(bore: Real, wall: Real, vanes: int, height: Real, pressure: Real) -> Array:
    """The largest von Mises stress at any position of the blades, with or without the covers' pull.

    The partitions, of `height`, bend the wall too. Half their moment goes to each side, and it is
    added in full although it is largest elsewhere.
    """
    shape = np.broadcast(bore, wall, height, pressure).shape
    inner, share = bore / 2 + np.zeros(shape), SHARES.reshape(-1, *[1] * len(shape))
    hoop = ring_stresses(inner, inner + wall, vanes, share)
    hoop = hoop + np.copysign(1.5 * height * (height + wall) / wall**2, hoop)
    radial = np.array([[-1.0, 0], [0, 0]]).reshape(2, 2, *[1] * share.ndim)
    axial = inner**2 / ((inner + wall) ** 2 - inner**2) * share
    stress = np.maximum(von_mises(hoop, radial, 0.0), von_mises(hoop - axial, radial - axial, 0.0))
    return pressure * stress.max(axis=(0, 1, 2))


def cover_moment(outer: Real, inner: Real, poisson: float, pressure: Real) -> Real:
    """At the free inner edge of an annular plate that is simply supported outside.

    Timoshenko and Woinowsky-Krieger, Theory of Plates and Shells, section 17.
    """
    a2, b2 = outer**2, inner**2
    log = 4 * (1 + poisson) * a2 * b2 * np.log(outer / inner)
    terms = a2**2 * (3 + poisson) + b2**2 * (1 - poisson) - 4 * a2 * b2 - log
    return pressure * terms / (8 * (a2 - b2))


def cantilever_stress(height: Real, thickness: Real, pressure: Real) -> Real:
    return 3 * pressure * height**2 / thickness**2
