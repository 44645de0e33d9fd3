"""Members, joints and lifts under forces that a test chooses, for the design rules to judge."""

import numpy as np
from builders import from_data, statics

from structcheck.case.materials import Grade
from structcheck.checks.check import Check, Omission
from structcheck.checks.loaded import LoadedMember
from structcheck.checks.slenderness import Column
from structcheck.model.member import Member, Seat
from structcheck.model.response import SectionForces
from structcheck.model.rules import Rules
from structcheck.model.section import Section
from structcheck.model.states import States
from structcheck.model.stations import Stations
from structcheck.studies.mechanism.screening import Screening

S235, S355, ALLOY = (Grade(name).build(10) for name in ("S235", "S355", "6082-T6"))
DEFAULTS = Rules()
ARM = {"section": {"shape": "flat", "height": 100, "thickness": 20}, "mass": "0 kg"}
# One frame of weightless 1 m arms from 30° to 60°, whose screw pulls on the ground roller.
LIFT = {
    "kind": "scissor",
    "units": {"length": "mm"},
    "material": "S355",
    "scissor": {"arm_length": 1000, "angle": ["30 deg", "60 deg"], "pin_diameter": 30},
    "arms": {"a": ARM, "b": ARM},
    "actuator": {"type": "screw", "from": {"ground": [0, 0]}, "to": {"arm": "b1", "at": 0}},
    "loads": [{"mass": "500 kg", "at": 250}],
}
WEIGHT = 500 * 9.81


def flat(height, thickness):
    return Section("flat", height, thickness, thickness)


def box(height, width, wall, finish="cold"):
    return Section("box", height, width, 2 * wall, wall, finish=finish)


def member(section, length=1000.0, material=S235, pin=20.0, **details):
    seats = (Seat("A", 0j, pin), Seat("B", length + 0j, pin))
    return Member("m", length, section, material, **{"seats": seats, **details})


def states(count=1, designs=1):
    ones = np.ones(count)
    return States(0 * ones, 0 * ones, ones, ones, 0 * ones, ones > 0, designs)


def loaded(part, axial=0.0, shear=0.0, moment=0.0, rules=DEFAULTS, vital=True):
    """The same forces all along. Each may be a list, with a value for each state."""
    stations = Stations.along(part)
    forces = np.broadcast_arrays(*map(np.atleast_1d, (axial, shear, moment)), stations.x)[:3]
    count = forces[0].shape[1]
    return LoadedMember(stations, SectionForces(*forces), states(count), rules, part.length, vital)


def column(part, **forces):
    return Column(loaded(part, **forces))


def lift(changes=None):
    case = from_data(LIFT, changes)
    return Screening(statics(case), case.design.rules)


def used(outcomes):
    """The largest utilization."""
    return max(float(o.utilization.max()) for o in outcomes if isinstance(o, Check))


def omitted(outcomes):
    return [outcome for outcome in outcomes if isinstance(outcome, Omission)]


def assert_limit(outcomes_at, limit, margin=0.005):
    """The rule passes just under the hand-worked `limit`, and fails just over it."""
    under, over = (used(outcomes_at(limit * (1 + side * margin))) for side in (-1, 1))
    assert under < 1 < over
