"""Two finite-element buckling solves of a mechanism, written apart from the product's."""

from itertools import pairwise

import numpy as np
from scipy.linalg import eigh, null_space

from structcheck.model.mechanism import GROUND
from structcheck.model.numbers import dot

PER_STRETCH = 5
GAUSS = list(zip(*np.polynomial.legendre.leggauss(3), strict=True))


def sideways_factor(solution, state, *, rollers_clamp):
    """The factor on the loads at which the frame buckles out of its plane, as a grillage.

    A node has its sideways movement w and the slopes dw/dx and dw/dy. A pin shares all three; a
    roller shares w, and the slopes only if `rollers_clamp`. The actuator has ball joints. Several
    frames keep the platform level. The energy is that of Timoshenko and Gere, chapter 6.
    """
    mechanism, motion = solution.mechanism, solution.kinematics.motion
    nodes, count = {}, 0
    for link in mechanism.links:
        places = [0.0]
        if link.member:
            seats = np.unique([seat.point.real for seat in link.member.seats])
            places = np.unique([np.linspace(a, b, PER_STRETCH + 1) for a, b in pairwise(seats)])
        nodes[link.name] = (np.array(places), count)
        count += 3 * len(places)

    def now(value):
        return np.broadcast_to(value, motion.heading.shape)[state]

    def at(anchor):
        """The rows that give w and the slope (as a complex number) at an anchor, and its lever."""
        w, slope = np.zeros(count), np.zeros(count, complex)
        if anchor.body == GROUND:
            return w, slope, 0j
        (places, first), point = nodes[anchor.body], now(anchor.point)
        k = abs(places - point.real).argmin()
        lever = (point - places[k]) * now(motion.turn(anchor.body))
        w[first + 3 * k : first + 3 * k + 3] = 1, lever.real, lever.imag
        slope[first + 3 * k + 1 : first + 3 * k + 3] = 1, 1j
        return w, slope, lever

    elastic, geometric = np.zeros((count, count)), np.zeros((count, count))
    for member in mechanism.members:
        (places, first), turn = nodes[member.name], now(motion.turn(member.name))
        stations, forces = solution.stations[member.name], solution.section_forces[member.name]
        section, material = member.section, member.material
        along, across = np.array([0, turn.real, turn.imag]), np.array([0, -turn.imag, turn.real])
        local = np.kron(np.eye(2), [[1, 0, 0], along, across])  # w, w' and twist at both ends
        for k, (start, end) in enumerate(pairwise(places)):
            size, ends = end - start, np.array([start, end])
            bay = (
                stations.inside[:, 0]
                == stations.inside[abs(stations.x[:, 0] - ends.mean()).argmin(), 0]
            )
            axial, moment = (
                np.interp(ends, stations.x[bay, 0], f[bay, state])
                for f in (forces.axial, forces.moment)
            )
            stiff, soft = np.zeros((6, 6)), np.zeros((6, 6))
            for point, weight in GAUSS:
                s, dx = (1 + point) / 2, weight * size / 2
                slope = np.array(
                    [
                        6 * s * (s - 1) / size,
                        1 - 4 * s + 3 * s * s,
                        0,
                        6 * s * (1 - s) / size,
                        3 * s * s - 2 * s,
                        0,
                    ]
                )
                bend = (
                    np.array([(12 * s - 6) / size, 6 * s - 4, 0, (6 - 12 * s) / size, 6 * s - 2, 0])
                    / size
                )
                twist, rate = np.array([0, 0, 1 - s, 0, 0, s]), np.array([0, 0, -1, 0, 0, 1]) / size
                stiff += dx * material.modulus * section.lateral_inertia * np.outer(bend, bend)
                stiff += (
                    dx * material.shear_modulus * section.torsion_constant * np.outer(rate, rate)
                )
                soft += dx * (axial @ [1 - s, s]) * np.outer(slope, slope)
                soft += dx * 2 * (moment @ [1 - s, s]) * np.outer(twist, bend)
            soft[1, 2] += moment[0]
            soft[4, 5] -= moment[1]
            here = slice(first + 3 * k, first + 3 * k + 6)
            elastic[here, here] += local.T @ stiff @ local
            geometric[here, here] += local.T @ soft @ local
    forces = solution.forces
    rigid = [weight for weight in forces.weights if weight.anchor.body not in solution.stations]
    for action in (*forces.joints, *forces.loads, *rigid):
        _, slope, lever = at(action.anchor)
        geometric += np.outer(dot(now(action.force), slope), dot(lever, slope))
    apart = at(mechanism.actuator.end)[0] - at(mechanism.actuator.start)[0]
    geometric -= now(forces.actuator / motion.actuator_length) * np.outer(apart, apart)
    ties = []
    for c in solution.kinematics.constraints[:-1]:
        (w1, slope1, _), (w2, slope2, _) = at(c.plus), at(c.minus)
        clamps = c.kind == "pin" or rollers_clamp
        ties += [w1 - w2, *[(slope1 - slope2).real, (slope1 - slope2).imag] * clamps]
    if mechanism.frames > 1:
        ties += [*np.eye(count)[nodes["platform"][1] + 1 :][:2]]
    return _factor(elastic, geometric, ties)


def _factor(elastic, geometric, ties):
    free = null_space(np.array(ties))
    softening = -free.T @ (geometric + geometric.T) / 2 @ free
    return 1 / max(eigh(softening, free.T @ elastic @ free, eigvals_only=True)[-1], 1e-12)


def scissor_factor(length, angle, load, at, bending, stretching):
    """The buckling factor in the plane of a one-stage scissor whose ground roller is held.

    Cubic beam elements with the consistent geometric stiffness (Przemieniecki, chapter 15), and
    their own static solve. The platform is a rigid lever, so its load moves between the top pins
    as they move, and its roller pushes at right angles to it.
    """
    count, span = 2 * PER_STRETCH, length * np.cos(angle)
    size, h = 2 * 3 * (count + 1), length / count
    axial = stretching / h * np.array([[1, -1], [-1, 1]])
    flexural = np.array(
        [
            [12, 6 * h, -12, 6 * h],
            [6 * h, 4 * h * h, -6 * h, 2 * h * h],
            [-12, -6 * h, 12, -6 * h],
            [6 * h, 2 * h * h, -6 * h, 4 * h * h],
        ]
    )
    string = np.array(
        [
            [36, 3 * h, -36, 3 * h],
            [3 * h, 4 * h * h, -3 * h, -h * h],
            [-36, -3 * h, 36, -3 * h],
            [3 * h, -h * h, -3 * h, 4 * h * h],
        ]
    )
    unit = np.eye(size)
    a, b = unit.reshape(2, count + 1, 3, size)  # by node: the rows of x, y and rotation
    elements = []
    for arm, slope in ((a, angle), (b, np.pi - angle)):
        c, s = np.cos(slope), np.sin(slope)
        for ends in pairwise(arm):
            along = np.array([c * x + s * y for x, y, _ in ends])
            across = np.array([row for x, y, turn in ends for row in (c * y - s * x, turn)])
            elements.append((along, across))
    elastic = sum(u.T @ axial @ u + bending / h**3 * v.T @ flexural @ v for u, v in elements)
    ties = [*a[0, :2], *b[0, :2], *(a - b)[count // 2, :2]]
    free = null_space(np.array(ties))
    forces = -load * (at / span * a[-1, 1] + (1 - at / span) * b[-1, 1])
    moved = free @ np.linalg.solve(free.T @ elastic @ free, free.T @ forces)
    geometric = sum((axial @ u @ moved)[1] / (30 * h) * v.T @ string @ v for u, v in elements)
    # The load is at a height of y_left + at · (y_right - y_left) / (x_right - x_left).
    apart = a[-1] - b[-1]
    geometric = geometric - 2 * load * at / span**2 * np.outer(apart[0], apart[1])
    return _factor(elastic, geometric, ties)
