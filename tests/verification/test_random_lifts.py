"""Whatever the lift, the three methods must agree: a false alarm would hide a true one."""

import numpy as np
import pytest
from builders import from_data, result_of


def random_section(random, length):
    height, shape = (
        length * random.uniform(0.03, 0.16),
        random.choice(["flat", "box", "I", "channel"]),
    )
    sizes = {
        "flat": {"thickness": random.uniform(0.04, 0.3)},
        "box": {"width": random.uniform(0.4, 2), "wall": random.uniform(0.02, 0.14)},
    }.get(
        shape,
        {
            "width": random.uniform(0.4, 1),
            "web": random.uniform(0.03, 0.08),
            "flange": random.uniform(0.05, 0.12),
        },
    )
    return {
        "shape": str(shape),
        "height": height,
        **{key: height * share for key, share in sizes.items()},
    }


def random_lift(seed):
    """Some carry nothing but their own weight; a base screw puts arms in compression."""
    random = np.random.default_rng(seed)
    length = float(random.choice([300, 800, 1400]))
    arms = {name: {"section": random_section(random, length)} for name in "ab"}
    pin = min(arm["section"]["height"] for arm in arms.values()) * random.uniform(0.15, 0.4)
    height = arms["a"]["section"]["height"]
    arms["a"] |= [
        {},
        {"end_height": 0.85 * height},
        {"doubler": {"diameter": 1.4 * pin, "thickness": 0.05 * height}},
        {
            "holes": {
                "shape": "slot",
                "at": 0.25 * length,
                "length": 0.12 * length,
                "diameter": 0.3 * height,
            }
        },
    ][seed % 4]
    screw = {"from": {"ground": [0, 0]}, "to": {"arm": "b1", "at": 0}}
    cylinder = {
        "from": {"ground": [0.3 * length, -0.2 * length]},
        "to": {"arm": "b1", "at": 0.75 * length, "offset": -height},
    }
    return {
        "kind": "scissor",
        "material": "S355",
        "units": {"length": "mm"},
        "scissor": {
            "arm_length": length,
            "angle": [f"{random.uniform(4, 25)} deg", "55 deg"],
            "pin_diameter": pin,
        },
        "arms": arms,
        "actuator": {
            "type": "cylinder",
            "speed": f"{length / 20} mm/s",
            **(screw if seed % 3 else cylinder),
        },
        "loads": [
            {"mass": f"{random.choice([0, 500])} kg", "at": length * random.choice([0, 0.3])}
        ],
    }


@pytest.mark.parametrize("seed", range(12))
def test_the_methods_agree_and_every_peak_converges(seed):
    result = result_of(from_data(random_lift(seed)))
    assert [comparison for comparison in result["comparisons"] if not comparison["agrees"]] == []
    assert all(
        member["plane_stress"]["error_percent"] <= 1 for member in result["members"].values()
    )
