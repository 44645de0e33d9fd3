"""The body and a blade by plane stress, each held against its closed form."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from structcheck.model.curves import Arc, Line
from structcheck.model.numbers import Array
from structcheck.model.outlines import filleted_polygon
from structcheck.model.part import Part, Region
from structcheck.model.plate import EdgeLoad, Plate, Support
from structcheck.model.rules import Rules
from structcheck.model.vane_joint import SizedJoint
from structcheck.plane.convergence import Convergence
from structcheck.plane.plate import PlateSolution, solve_plate
from structcheck.studies.comparison import STRESS_TOLERANCE, Comparison, compare
from structcheck.studies.members import PLANE
from structcheck.studies.parts import solve_decisively
from structcheck.studies.vane_joint.elasticity import cantilever_stress, ring_stresses

STATICS = "statics and plane stress"
# In thicknesses: how far a step in the pressure disturbs the ring, and its root and tip a blade.
RING_DECAY, ROOT_DECAY, TIP_DECAY = 0.9, 0.75, 0.6


@dataclass(frozen=True)
class PartField:
    """`stresses` lists each place that is compared, with the analytic and the plane stress."""

    part: Part
    convergence: Convergence
    stresses: dict[str, tuple[float, float]]
    comparisons: list[Comparison]
    notes: list[str]

    def figures(self) -> dict[str, Any]:
        return {
            place: {"analytic_MPa": analytic, "plane_stress_MPa": plane}
            for place, (analytic, plane) in self.stresses.items()
        }


def solve_body(sized: SizedJoint, rules: Rules) -> PartField:
    """From the middle of a pressed chamber to that of an idle one, with the blades in mid-swing.

    In a second load case both are pressed, which is Lamé's tube.
    """
    joint, half = sized.joint, np.pi / sized.joint.vanes
    inner, outer, turn = float(joint.bore) / 2, float(sized.outside) / 2, complex(np.exp(1j * half))
    loop = (
        Line(inner + 0j, outer + 0j, "first"),
        Arc(0j, outer, 0.0, half, "outside"),
        Line(outer * turn, inner * turn, "second"),
        Arc(0j, inner, half, -half / 2, "idle"),
        Arc(0j, inner, half / 2, -half / 2, "pressed"),
    )
    pressed, idle = (EdgeLoad(on, pressure=float(joint.pressure)) for on in ("pressed", "idle"))
    places = {
        f"{chamber}_{side}": radius * direction
        for chamber, direction in (("pressed", 1 + 0j), ("idle", turn))
        for side, radius in (("bore", inner), ("outside", outer))
    }
    plate = Plate(
        Part((Region(loop, float(joint.length)),), (), sized.housing),
        (Support("first", mirror=True), Support("second", mirror=True)),
        {"alternate": (pressed,), "even": (pressed, idle)},
        places,
    )
    solution, (sx, sy, shear) = _solve(plate, rules)
    along = 1j * np.array([1, 1, turn, turn])[:, None]
    hoop = sx * along.real**2 + sy * along.imag**2 + 2 * shear * along.real * along.imag
    exact = joint.pressure * ring_stresses(inner, outer, joint.vanes, np.array([0.5, 1.0]))
    exact = exact.reshape(4, 2)
    stresses = {"lame_bore": (exact[0, 1], hoop[0, 1]), "lame_outside": (exact[1, 1], hoop[1, 1])}
    comparisons = [
        compare("body", "Lamé stress", PLANE, exact[:2, 1], hoop[:2, 1], STRESS_TOLERANCE)
    ]
    notes = []
    if inner * half / 2 >= RING_DECAY * sized.wall:
        stresses |= {place: (exact[k, 0], hoop[k, 0]) for k, place in enumerate(places)}
        comparisons.append(
            compare("body", "ring stress", PLANE, exact[:, 0], hoop[:, 0], STRESS_TOLERANCE)
        )
    else:
        notes.append(
            "The wall is too thick beside a chamber's width for the ring's closed form to be"
            " exact, so only Lamé's stress is compared."
        )
    return PartField(plate.part, solution.convergence, stresses, comparisons, notes)


def solve_blade(sized: SizedJoint, rules: Rules) -> PartField:
    """On a block of hub that is clamped a blade's thickness below, with pressure on one side."""
    joint, thickness = sized.joint, float(sized.blade)
    height, radius, drop = float(sized.height), float(sized.fillet), float(joint.pressure_drop)
    side, foot = thickness / 2, 1.5 * thickness + radius
    right = [foot - 1j * thickness, foot + 0j, side + 0j, side + 1j * height]
    points = [*right, *(-point.conjugate() for point in right[::-1])]
    loop = filleted_polygon(points, [0, 0, radius, 0, 0, radius, 0, 0])
    # As near the root as its fillet allows.
    level = radius + ROOT_DECAY * thickness
    plain = height - level >= TIP_DECAY * thickness
    plate = Plate(
        Part((Region(loop, float(joint.length)),), (), joint.rotor_material),
        (Support("edge8", (1 + 0j, 1j)),),
        {"pressed": tuple(EdgeLoad(on, pressure=drop) for on in ("edge5", "fillet6"))},
        {"front": -side + 1j * level, "back": side + 1j * level} if plain else {},
    )
    solution, (_, along, _) = _solve(plate, rules)
    force = -solution.reactions["edge8"][0].real
    comparisons = [compare("blade", "shear force", STATICS, drop * height * joint.length, force)]
    stresses, notes = {}, []
    if plain:
        # Timoshenko and Goodier's beam under an even load has a fifth of the pressure less.
        exact = float(cantilever_stress(height - level, thickness, drop)) - drop / 5
        found = float(along[0, 0] - along[1, 0]) / 2
        stresses["bending"] = exact, found
        comparisons.append(
            compare("blade", "bending stress", PLANE, exact, found, STRESS_TOLERANCE)
        )
    else:
        notes.append(
            "The blade is too stubby for beam theory to hold at any section, so it is compared on"
            " its force alone."
        )
    return PartField(plate.part, solution.convergence, stresses, comparisons, notes)


def _solve(plate: Plate, rules: Rules) -> tuple[PlateSolution, Array]:
    """With the stresses at the probes: (3, probes, load cases)."""
    solution = solve_decisively(lambda accuracy: solve_plate(plate, accuracy), plate.part, rules)
    probes = np.array([*plate.probes.values()], dtype=complex)
    return solution, solution.convergence.field.at(probes)[1]
