"""A mechanism's checks by the analytic method alone: quick, and vectorized over designs.

The checks that need a mesh or an eigenvalue are estimated: each follows a stand-in that the
analytic method has, scaled to match the last full solve.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from structcheck.analytic.kinetostatics import balance
from structcheck.analytic.solution import AnalyticSolution
from structcheck.checks.check import Outcome, any_wanted, run
from structcheck.checks.cylinder import CYLINDER_RULES, Ram
from structcheck.checks.fatigue import fatigue
from structcheck.checks.frame import BUCKLED_RULES, Buckled
from structcheck.checks.loaded import Joint, LoadedMember
from structcheck.checks.lugs import LUG_RULES
from structcheck.checks.pins import PIN_RULES, SHANK_RULES
from structcheck.checks.sideways import SIDEWAYS_RULES
from structcheck.checks.slenderness import Column
from structcheck.checks.stability import COLUMN_RULES
from structcheck.checks.standing import STANDING_RULES, Standing
from structcheck.checks.strength import net_section, stress
from structcheck.model.drives import Cylinder
from structcheck.model.numbers import Array, Real, dot
from structcheck.model.rules import Rules
from structcheck.studies.estimate import Key, worst_by_key, worst_by_state
from structcheck.studies.mechanism.eyes import eye_joints

MEMBER_RULES = (stress, net_section, fatigue)
JOINT_RULES = (*PIN_RULES, *LUG_RULES)
FRAME_RULES = (*SIDEWAYS_RULES, *STANDING_RULES)
SOFTENING = ("frame_buckling", "frame")


@dataclass(frozen=True)
class Screening:
    solution: AnalyticSolution
    rules: Rules

    @cached_property
    def members(self) -> Mapping[str, LoadedMember]:
        solution = self.solution
        return {
            name: LoadedMember(
                stations,
                solution.section_forces[name],
                solution.kinematics.states,
                self.rules,
                stations.member.length,
            )
            for name, stations in solution.stations.items()
        }

    @cached_property
    def columns(self) -> Mapping[str, Column]:
        return {name: Column(loaded) for name, loaded in self.members.items()}

    @cached_property
    def joints(self) -> list[Joint]:
        """Where an actuator shares a pin, the pin takes the larger of each force and their sum."""
        mechanism, actions, joints = self.solution.mechanism, self.solution.forces.joints, []
        cranks = max(mechanism.frames / mechanism.actuators, 1)  # that one shaft turns
        for name, body in self.solution.free_bodies.items():
            member = self.members[name].member
            for seat, load in zip(member.seats, body.seats, strict=True):
                own = [
                    a
                    for a in actions
                    if a.anchor.body == name and member.seat_of(a.name, a.anchor.point) is seat
                ]
                if own and np.any(seat.diameter):
                    force = reduce(np.maximum, (np.abs(a.force) for a in own), np.abs(load.force))
                    # In which order the bodies sit on a shared pin is unknown.
                    shared = (np.abs(a.force) for a in actions if a.name in {o.name for o in own})
                    torque = cranks * sum(np.abs(a.moment) for a in own)
                    joints.append(
                        Joint(
                            member,
                            seat,
                            force,
                            self.rules,
                            reduce(np.maximum, shared, force),
                            torque,
                        )
                    )
        return joints

    @cached_property
    def standing(self) -> Standing:
        solution = self.solution
        kinematics, actions = (
            solution.kinematics,
            (*solution.forces.loads, *solution.forces.weights),
        )
        rollers = {slider.name for slider in solution.mechanism.sliders if slider.can_lift_off}
        sliders = [c for c in kinematics.constraints if c.kind == "slider" and c.name in rollers]
        shares = [
            {(j.name, j.anchor.body): j.force for j in balance(kinematics, group).joints}
            for group in (*((a,) for a in actions), solution.forces.friction)
        ]
        pressures = {
            c.name: np.array([dot(c.direction, share[c.name, c.plus.body]) for share in shares])
            for c in sliders
        }
        return Standing(
            solution.mechanism, kinematics.motion, self.rules, actions, pressures, self.columns
        )

    @cached_property
    def ram(self) -> Ram | None:
        if not isinstance(self.rules.drive, Cylinder):
            return None
        kinematics = self.solution.kinematics
        return Ram.choose(
            self.rules.drive,
            kinematics.states,
            self.solution.actuator_force,
            kinematics.motion.actuator_length,
        )

    @cached_property
    def outcomes(self) -> list[Outcome]:
        """Those of every rule that needs nothing but the analytic solution."""
        limits = self.rules.limits
        # A subject is built only if one of its rules is wanted.
        joints = self.joints if any_wanted(JOINT_RULES, limits) else []
        eyes = eye_joints(self.solution, self.rules) if any_wanted(SHANK_RULES, limits) else ()
        frames = [self.standing] if any_wanted(FRAME_RULES, limits) else []
        rams = [self.ram] if any_wanted(CYLINDER_RULES, limits) and self.ram else []
        return [
            *run(MEMBER_RULES, self.members.values(), limits),
            *run(COLUMN_RULES, self.columns.values(), limits),
            *run(JOINT_RULES, joints, limits),
            *run(SHANK_RULES, eyes, limits),
            *run(FRAME_RULES, frames, limits),
            *run(CYLINDER_RULES, rams, limits),
        ]

    def stand_in(self, key: Key) -> Array:
        """What a slow check's utilization is roughly proportional to, in each state."""
        check_id, name = key
        if check_id == "deflection":
            return np.asarray(np.max([*self.solution.gauge_deflections.values()], axis=0))
        if key == SOFTENING:
            return np.asarray(
                sum(
                    c.loaded.compression / c.critical_force(lateral=False)
                    for c in self.columns.values()
                )
            )
        if name not in self.members:
            return abs(self.solution.actuator_force)
        member = self.members[name].member
        thickness = member.boss.thickness if member.boss else member.section.web
        # The pin's pressure, and the stress in the ring of metal around it.
        bearing = [
            j.force
            / thickness
            * (
                1 / j.seat.diameter
                + 1.5
                / (member.height_at(j.seat.point.real) - j.seat.diameter * member.is_bore(j.seat))
            )
            for j in self.joints
            if j.member is member
        ]
        level = self.members[name].stress.max(axis=0) + reduce(np.maximum, bearing, np.zeros(1))
        return np.asarray(level / member.material.yield_strength)

    def calibrate(self, outcomes: Iterable[Outcome], softening: float) -> dict[Key, float]:
        """For each slow check of a full solve, its utilization over its stand-in."""
        quick = {(o.id, o.member) for o in self.outcomes} | {
            (r.__name__, name) for r in BUCKLED_RULES for name in ("frame", *self.members)
        }
        # A screw's speed has nothing to do with the forces.
        found = {SOFTENING: softening} | {
            key: value
            for key, value in worst_by_key(outcomes).items()
            if key not in quick and not key[0].endswith("_speed")
        }
        return {
            key: value / max(float(self.stand_in(key).max()), 1e-300)
            for key, value in found.items()
            if value
        }

    def utilizations(self, slow: Mapping[Key, Real]) -> dict[Key, Array]:
        """Of every check in each state, with its uncertainty. The `slow` ones are estimates."""
        states = len(self.solution.kinematics.states)
        softening = np.zeros(states) + slow.get(SOFTENING, 0.0)
        buckled = run(
            BUCKLED_RULES,
            [Buckled(softening, [*self.members.values()], self.rules)],
            self.rules.limits,
        )
        found = worst_by_state([*self.outcomes, *buckled], states)
        for key, value in slow.items():
            if key != SOFTENING:
                found[key] = np.maximum(found.get(key, np.zeros(states)), value)
        return found
