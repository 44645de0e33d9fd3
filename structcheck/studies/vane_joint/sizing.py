"""The dimensions that follow from strength, and the mass of the joint."""

from collections.abc import Callable
from functools import reduce

import numpy as np

from structcheck.checks.strength import SAFETY, allowable_stress
from structcheck.checks.vane_joint import KEY_FACTOR, LEAST_CLAMP, SPLINE_FACTOR
from structcheck.model.material import Material
from structcheck.model.numbers import Real
from structcheck.model.rules import Limits
from structcheck.model.vane_joint import SizedJoint, VaneJoint
from structcheck.studies.vane_joint.elasticity import body_stress, cover_moment

ENDURANCE = 0.4  # of the ultimate strength, in reversed bending
FILLET = 0.25  # of a blade's thickness
LEAST_HEIGHT = 1e-4  # of the bore: keeps the formulas finite where the hub leaves no room
WALL_STEPS = 8
# A ball bearing as a steel ring: 1.5 bores across, 0.24 wide and 65 % solid, in kg per bore³.
BEARING = np.pi / 4 * (1.5**2 - 1) * 0.24 * 0.65 * 7850e-9


def size_joint(joint: VaneJoint, limits: Limits) -> SizedJoint:
    """A grade is weaker when thick, so the housing is sized until its strength holds."""
    thickness: Real = 0.0
    housing = joint.housing(thickness)
    while True:
        sized = _sized(joint, housing, limits)
        thickness = reduce(np.maximum, (thickness, sized.wall, sized.cover, sized.stud))
        housing = joint.housing(thickness)
        if np.all(housing.yield_strength == sized.housing.yield_strength):
            return sized


def _sized(joint: VaneJoint, housing: Material, limits: Limits) -> SizedJoint:
    given, strengths, reserve = joint.given, joint.strengths, joint.margins.sizing
    steel, torque = joint.rotor_material, reserve * joint.design_torque
    ultimate = np.asarray(steel.ultimate_strength)
    # The covers have no other check, and the closed forms end at yield.
    allowable = np.minimum(allowable_stress(housing, limits), housing.yield_strength)
    key_bearing = (
        strengths.key_bearing or np.minimum(housing.yield_strength, steel.yield_strength) / SAFETY
    )
    stud_shear = strengths.stud_shear or housing.yield_strength / SAFETY / np.sqrt(3)
    endurance = strengths.endurance or ENDURANCE * ultimate

    # A cantilever's thickness over its height. The hub takes half its moment on each side.
    stoutness = np.sqrt(3 * reserve * joint.pressure_drop * joint.margins.fatigue / endurance)
    for_keys = joint.rotor + KEY_FACTOR * torque / (joint.rotor**2 * key_bearing)
    for_blades = (np.sqrt(2) * joint.rotor + stoutness * joint.bore) / (np.sqrt(2) + stoutness)
    hub = _given(given.hub, lambda: np.maximum(for_keys, for_blades))
    height = np.maximum((joint.bore - hub) / 2, LEAST_HEIGHT * joint.bore)
    blade = _given(given.blade, lambda: stoutness * height)

    wall = _given(given.wall, lambda: _wall(joint, height, allowable / reserve))
    moment = cover_moment((joint.bore + wall) / 2, joint.rotor / 2, housing.poisson, joint.pressure)
    cover = _given(given.cover, lambda: np.sqrt(6 * moment * reserve / allowable))
    pitch = joint.rotor - joint.spline_module
    splined = SPLINE_FACTOR**2 * torque / (joint.margins.spline_share * ultimate * pitch**2)
    stud_area = torque / (2 * stud_shear * joint.stud_lever * joint.studs)
    return SizedJoint(
        joint,
        housing,
        wall,
        cover,
        hub,
        height,
        blade,
        partition=_given(given.partition, lambda: stoutness * height),
        clamp=_given(
            given.clamp,
            lambda: np.maximum(splined, reserve * LEAST_CLAMP * joint.links.driven_wall),
        ),
        stud=_given(given.stud, lambda: np.sqrt(4 / np.pi * stud_area)),
        fillet=_given(given.fillet, lambda: FILLET * np.minimum(blade, height)),
        body_stress=body_stress(joint.bore, wall, joint.vanes, height, joint.pressure),
        cover_stress=6 * moment / cover**2,
        allowable=allowable,
        key_bearing=key_bearing,
        rotor_shear=strengths.rotor_shear or steel.yield_strength / SAFETY / np.sqrt(3),
        stud_shear=stud_shear,
        endurance=endurance,
    )


def _given(size: Real | None, derive: Callable[[], Real]) -> Real:
    return derive() if size is None else size


def _wall(joint: VaneJoint, height: Real, allowable: Real) -> Real:
    """The stress falls with a power of the wall between 1 and 2, so this iteration settles."""
    wall = joint.bore / 10
    for _ in range(WALL_STEPS):
        stress = body_stress(joint.bore, wall, joint.vanes, height, joint.pressure)
        wall = np.clip(wall * (stress / allowable) ** 0.62, joint.bore / 200, joint.bore / 2)
    return np.maximum(wall, joint.margins.sizing * joint.links.wall)


def masses(sized: SizedJoint) -> dict[str, Real]:
    """The parts of equation 1 of Lagerev and Lagerev, each by its true volume."""
    joint, quarter = sized.joint, np.pi / 4
    housing, steel = sized.housing.density, joint.rotor_material.density
    vane_face, overall = joint.vanes * sized.height * joint.length, sized.width + 2 * sized.clamp
    annulus = np.pi * (joint.bore - sized.height) * sized.height * joint.length
    fluid = np.maximum(annulus - vane_face * (sized.blade + sized.partition), 0)
    return {
        "body": housing * np.pi * (joint.bore + sized.wall) * sized.wall * joint.length,
        "covers": housing * 2 * quarter * (sized.outside**2 - joint.rotor**2) * sized.cover,
        "partitions": steel * vane_face * sized.partition,
        "blades": steel * vane_face * sized.blade,
        "hub": steel * quarter * (sized.hub**2 - joint.rotor**2) * joint.length,
        "rotor": steel * quarter * joint.rotor**2 * overall,
        "bearings": 2 * _given(joint.bearing_mass, lambda: BEARING * joint.rotor**3),
        "studs": housing * joint.studs * quarter * sized.stud**2 * (overall + 2 * sized.stud),
        "fluid": joint.fluid_density * fluid,
    }
