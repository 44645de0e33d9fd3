"""The pins in an actuator's eyes, and the warnings about where its ends lie."""

from math import radians, tan

import pytest
from builders import shipped, statics
from rule_subjects import WEIGHT, lift, used

from structcheck.studies.mechanism import notes
from structcheck.studies.mechanism.screening import Screening

ONE_FOR_TWO = {"scissor.frames": 2, "actuator.count": 1}
PULL = WEIGHT / tan(radians(30))  # of the screw along the base, by virtual work
BRACKETS = {
    "scissor.stages": 2,
    "scissor.angle": ["10 deg", "45 deg"],
    "actuator.from": {"arm": "a1", "at": 150, "offset": -100},
    "actuator.to": {"arm": "a2", "at": 750, "offset": 100},
}


def shear(screening, pin):
    """The largest service force on one plane."""
    found = [c for c in screening.outcomes if (c.id, c.member) == ("pin_shear", f"pin {pin}")]
    return max(c.demand.max() for c in found) / 1.5


def warned(screening):
    return " ".join(notes.warnings(screening, 0.0))


def test_a_pin_on_the_ground_takes_one_actuator_s_whole_force():
    screening = lift(ONE_FOR_TWO | {"actuator.from": {"ground": [-100, 0]}})
    assert shear(screening, "actuator_from") == pytest.approx(PULL)
    assert shear(screening, "R0") < 0.6 * PULL


def test_a_ground_pin_that_an_arm_shares_takes_the_sum():
    # An upright actuator lifts the weight, which hangs 200 mm outside a span of 500 mm.
    screening = lift({"actuator.to.at": 1000, "loads.0.at": -200})
    assert screening.solution.actuator_force == pytest.approx(WEIGHT)
    assert shear(screening, "actuator_from") == pytest.approx(WEIGHT * (1 + 200 / 500))


@pytest.mark.parametrize("frames", [2, 3])
@pytest.mark.parametrize("fork", [False, True])
def test_an_eye_between_the_frames_is_checked_as_if_there_were_one_frame(frames, fork):
    shared = lift(BRACKETS | {"scissor.frames": frames, "actuator.count": 1, "pins.fork": fork})
    alone = lift(BRACKETS | {"pins.fork": True})
    for pin in ("actuator_from", "actuator_to"):
        assert shear(shared, pin) == pytest.approx(abs(alone.solution.actuator_force).max() / 2)
        ours, theirs = (
            used(c for c in each.outcomes if c.member == f"pin {pin}") for each in (shared, alone)
        )
        assert ours == pytest.approx(theirs)


def test_what_holds_an_eye_between_the_frames_is_listed_and_warned_about():
    screening = lift(ONE_FOR_TWO)
    (eye,) = (o for o in notes.omissions(screening) if o.id == "actuator_eyes")
    assert eye.member == "actuator_to"
    assert f"{PULL:.0f} N" in eye.reason
    assert f"whole force of {PULL:.0f} N" in warned(screening)
    each_its_own = lift({"scissor.frames": 2})
    listed = [o.id for o in notes.omissions(each_its_own)]
    assert "actuator_eyes" not in listed
    assert "collisions" in listed
    assert warned(each_its_own) == ""


def test_an_end_that_leaves_the_scissor_is_warned_about():
    # 100 cos 10° - 150 sin 10°, and 100 cos 10° - 250 sin 10°
    assert "actuator_from goes 72 mm below the ground pins" in warned(lift(BRACKETS))
    assert "actuator_to goes 55 mm above the top pins" in warned(lift(BRACKETS))
    for name in ("three_stage", "lift_table"):
        case = shipped(name)
        assert "clears" not in warned(Screening(statics(case), case.design.rules))


@pytest.mark.parametrize(("at", "warns"), [(150, True), (205, True), (215, False)])
def test_a_bracket_on_a_hole_is_warned_about(at, warns):
    holes = {"arms.a1.holes": [{"shape": "circle", "diameter": 30, "at": at}]}
    assert ("sits on a hole of a1" in warned(lift(BRACKETS | holes))) == warns
