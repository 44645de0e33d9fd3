"""What a mechanism's report must say besides its numbers."""

from collections.abc import Iterator

import numpy as np

from structcheck.analytic.kinematics import describe_pose
from structcheck.checks.check import Omission, any_wanted, wanted
from structcheck.checks.cylinder import CYLINDER_RULES
from structcheck.checks.screw import SCREW_RULES
from structcheck.model.drives import Screw
from structcheck.model.mechanism import ACTUATOR_BODIES, GROUND, Anchor, Mechanism
from structcheck.model.member import FREE_END, Member, Seat
from structcheck.plane.cuts import bracket_reach
from structcheck.studies.mechanism.eyes import ends_of
from structcheck.studies.mechanism.screening import Screening

# Beyond this share of the longest member, a deflection changes the geometry that it was found in.
LARGE_DEFLECTION = 0.05


def omissions(screening: Screening) -> Iterator[Omission]:
    """What no rule covers."""
    mechanism, limits = screening.solution.mechanism, screening.rules.limits
    for link in mechanism.links:
        if link.member is None:
            yield Omission(
                "strength", link.name, "it has no section, and is taken as rigid", link.structural
            )
    checked = {joint.seat.name for joint in screening.joints}
    for pin in mechanism.pins:
        own = pin.anchors[-1].body in ACTUATOR_BODIES  # an actuator's end, not a pin of its own
        if pin.kink is None and pin.name not in checked and not own:
            yield Omission("pins", pin.name, "they join only links without a section")
    ends = ends_of(mechanism)
    if not any(end.body in screening.members for end in ends.values()):
        for name in ends:
            yield Omission("pins", name, "they join only links without a section")
    knees = {pin.name for pin in mechanism.pins if pin.kink is not None}
    for member in mechanism.members:
        brackets = _brackets(mechanism, member)
        for seat in member.seats:
            if seat.name in knees:
                yield Omission("knee", member.name, "the corner of a bent link is not meshed")
            elif seat in brackets:
                yield Omission(
                    "bracket",
                    member.name,
                    f"the bracket of {seat.name} and its welds are not modeled",
                )
        if member.section.shape == "channel":
            yield Omission(
                "torsion",
                member.name,
                "a channel twists unless it is loaded through its shear center",
            )
    if not mechanism.members and limits.deflection and wanted("deflection", limits):
        yield Omission("deflection", "", "no link has a section", blocks=True)
    kind = mechanism.actuator.kind
    drive_rules = CYLINDER_RULES if kind == "cylinder" else SCREW_RULES
    if screening.rules.drive is None and kind != "crank" and any_wanted(drive_rules, limits):
        key = "pressure" if kind == "cylinder" else "lead"
        yield Omission("drive", "actuator", f"no actuator.{key} is given")
    if isinstance(screening.rules.drive, Screw):
        yield Omission(
            "brake", "actuator", "a ball screw runs back under load, and its brake is not sized"
        )
        yield Omission(
            "nut",
            "actuator",
            "its static rating and its balls' speed limit are the maker's to check",
        )
    if screening.rules.fatigue and mechanism.members:
        yield Omission("pin_fatigue", "", "fatigue and wear of the pins have no rule")
    if mechanism.actuators % mechanism.frames:
        yield Omission(
            "cross_members",
            "",
            "the beams that carry the actuators' force to the frames are not modeled",
        )
    for name in _between_frames(mechanism):
        yield Omission(
            "actuator_eyes",
            name,
            f"the pin in the eye takes {_whole_force(screening)} between the frames, and the case"
            " does not say how it is held there",
        )
    yield Omission(
        "collisions",
        "",
        "the clearance between the links, the actuator, the platform and the floor is not examined",
    )
    yield Omission(
        "out_of_plane_loads",
        "",
        "side loads, sideways tipping and the offset between neighboring links lie outside the"
        " plane",
    )
    yield Omission("welds", "", "welds, the base, bearings and fasteners are not modeled")


def warnings(screening: Screening, deflection: float) -> Iterator[str]:
    solution = screening.solution
    mechanism, states = solution.mechanism, solution.kinematics.states
    travel = mechanism.travel
    for name, shares in screening.standing.pressures.items():
        pressure = shares.sum(axis=0)
        k = int(pressure.argmin())
        if pressure[k] < -1e-6 * abs(shares).max():
            pose = describe_pose(mechanism, float(travel.at(states.progress[k])))
            yield (
                f"Roller {name} lifts off: its track must hold it down with {-pressure[k]:.0f} N "
                f'at {pose} under "{mechanism.load_cases[states.load_case[k]].name}".'
            )
    if deflection > LARGE_DEFLECTION * mechanism.reach:
        yield f"A deflection of {deflection:.3g} mm is too large for linear theory to be accurate."
    if ends := _between_frames(mechanism):
        yield (
            f"The actuator acts between the frames. At {' and '.join(ends)}, the pin in its eye and"
            f" the cross member take its whole force of {_whole_force(screening)}, and are not"
            " checked as built; size them for it. One pin from frame to frame bends far more than"
            " the pin checks assume."
        )
    yield from _protruding_ends(screening)
    for member in mechanism.members:
        yield from _brackets_on_holes(mechanism, member)


def _between_frames(mechanism: Mechanism) -> list[str]:
    """The actuator's ends that reach the frames through a cross member."""
    if not mechanism.actuators % mechanism.frames:
        return []
    return [name for name, end in ends_of(mechanism).items() if end.body != GROUND]


def _whole_force(screening: Screening) -> str:
    return f"{abs(screening.solution.actuator_force).max():.0f} N"


def _brackets(mechanism: Mechanism, member: Member) -> list[Seat]:
    others = {FREE_END, *(pin.name for pin in mechanism.pins if pin.kink is not None)}
    return [seat for seat in member.seats if not member.is_bore(seat) and seat.name not in others]


def _brackets_on_holes(mechanism: Mechanism, member: Member) -> Iterator[str]:
    for seat in _brackets(mechanism, member):
        x, reach = seat.point.real, bracket_reach(member, complex(seat.point))
        if any(
            hole.points.real.min() < x + 0.98 * reach and hole.points.real.max() > x - 0.98 * reach
            for hole in member.holes
        ):
            yield (
                f"The bracket of {seat.name} sits on a hole of {member.name}, and is not checked."
                f" Keep holes out of x = {x - reach:.0f} to {x + reach:.0f} mm, where it is taken"
                " to be welded on."
            )


def _protruding_ends(screening: Screening) -> Iterator[str]:
    """A scissor's floor and deck lie at least half an arm's height beyond its outer pins."""
    solution, tiers = screening.solution, screening.rules.tiers
    if not tiers:
        return
    mechanism, motion = solution.mechanism, solution.kinematics.motion
    top = screening.members[tiers[-1][0]].member
    deck = motion.position(Anchor(top.name, top.length + 0j)).imag
    ends = ends_of(mechanism)
    pit = max([0.0, *(-end.point.imag for end in ends.values() if end.body == GROUND)])
    for name, end in ends.items():
        level = motion.position(end).imag
        for beyond, tier, known, words in (
            (-level, tiers[0], pit, "below the ground pins; see that it clears the floor"),
            (level - deck, tiers[-1], 0.0, "above the top pins; see that it clears the platform"),
        ):
            room = max(screening.members[arm].member.height_at(0.0) / 2 for arm in tier)
            if end.body != GROUND and beyond.max() > max(room, known):
                yield f"The actuator's end {name} goes {beyond.max():.0f} mm {words}."


def assumptions(screening: Screening) -> Iterator[str]:
    mechanism, rules = screening.solution.mechanism, screening.rules
    travel, friction = mechanism.travel, mechanism.friction
    yield (
        "The mechanism is planar and linear elastic, with small deflections. The actuator and the"
        " ground are rigid."
    )
    if travel.speed:
        yield (
            "Inertia acts at the actuator's speed"
            + (" and acceleration" if travel.acceleration else ", without starting or stopping")
            + ". Standing still is checked too."
        )
    else:
        yield "The analysis is static, since no actuator.speed is given."
    if friction.pins or friction.sliders:
        yield (
            f"Friction is {friction.pins:g} in the pins and {friction.sliders:g} at the rollers, in"
            " both directions of travel."
        )
    else:
        yield "The joints have no friction."
    yield (
        "Service loads are the weights and given forces times a dynamic factor of"
        f" {mechanism.dynamic_factor:g}. Limit-state checks multiply them by γF ="
        f" {rules.factors.load:g}."
    )
    if isinstance(screw := rules.drive, Screw):
        yield (
            f"Each screw has its own motor. Its ends are {screw.ends}, and its efficiency is"
            f" {screw.efficiency:g}; that of the gearbox is {screw.gear_efficiency:g}."
        )
    elif rules.drive:
        yield "No cylinder stalls against a stop, where the relief pressure would set its force."
    if not mechanism.members:
        return
    yield from _restraints(screening)
    if rules.pins:
        support = "held in a fork" if rules.pins.fork else "in single shear"
        yield (
            f"Pins are of {rules.pins.material.name}, {support}, with a gap of {rules.pins.gap:g}"
            " mm between the parts."
        )
    if (footing := rules.footing) and not footing.anchored:
        yield (
            f"The machine stands free on a base from x = {footing.start:.0f} to"
            f" {footing.end:.0f} mm, at y = {footing.level:.0f} mm."
        )


def _restraints(screening: Screening) -> Iterator[str]:
    rules = screening.rules
    held: dict[tuple[float, str], list[str]] = {}
    for name, loaded in screening.members.items():
        if np.all(loaded.lateral_length >= 2 * loaded.member.length):
            how = "which is at least twice its length, as for a cantilever"
        elif name in rules.lateral_lengths:
            how = "as lateral_length says"
        else:
            how = "which is between the end pins, with no help from a pin in between"
        held.setdefault((float(np.max(loaded.lateral_length)), how), []).append(name)
    for (length, how), names in held.items():
        yield (
            f"Lateral restraint of {', '.join(names)}: held sideways and against twist every"
            f" {length:.5g} mm, {how}."
        )
    if rules.tiers:
        yield "Against sway, the pins keep the arms upright without play" + (
            ", and the platform ties the frames together."
            if screening.solution.mechanism.frames > 1
            else "."
        )
