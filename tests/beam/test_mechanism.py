import numpy as np
import pytest
from builders import shipped, statics

from structcheck.beam.mechanism import solve_mechanism

SLENDER = {"shape": "flat", "height": "40 mm", "thickness": "10 mm"}


@pytest.mark.parametrize(
    "changes",
    [
        {"scissor.stages": 12, "scissor.angle": ["3 deg", "85 deg"], "arms.b.section": SLENDER},
        {"actuator.speed": "0.5 m/s", "loads.0.at": "-200 mm", "loads.0.height": "900 mm"},
        {"actuator.to.at": "800.01 mm", "loads.0.at": "0 mm"},
        {"friction": {"pins": 0.15, "rollers": 0.1}, "loads.0.horizontal": "10 %"},
    ],
    ids=[
        "twelve slender stages",
        "fast, with an overhang",
        "a bracket a hair from a pin",
        "friction",
    ],
)
def test_the_frame_finds_the_forces_and_deflection_of_statics(changes):
    solution = statics(shipped("three_stage", changes))
    kinematics, states = solution.kinematics, np.array([0, 40])
    beam = solve_mechanism(
        solution.mechanism,
        kinematics.motion,
        kinematics.states,
        states,
        solution.stations,
        solution.forces.friction,
    )
    assert beam.actuator == pytest.approx(solution.forces.actuator[states], rel=5e-4)
    for name, forces in beam.section_forces.items():
        expected = solution.section_forces[name].moment
        assert np.abs(forces.moment - expected[:, states]).max() < 5e-4 * np.abs(expected).max(), (
            name
        )
    assert beam.deflections["load"] == pytest.approx(
        solution.deflections["load"][0, states], rel=0.01
    )
