"""Is the error estimate honest? Random hole patterns, each against a much finer solve.

python benchmarks/error_estimate.py [PATTERNS]
"""

import sys
import time
from pathlib import Path

import numpy as np

from structcheck.case.holes import SHAPES
from structcheck.case.table import validate
from structcheck.examples import CASES
from structcheck.machines.kinds import build_case, load_case
from structcheck.model.clearance import polygon
from structcheck.model.curves import polyline
from structcheck.plane.convergence import Accuracy
from structcheck.plane.plate import solve_plate
from structcheck.verification.run import verify_case

# The first mesh is three times as fine everywhere, so a peak that refinement overlooks shows up.
REFERENCE = Accuracy(stress=0.0005, displacement=0.0001, fineness=3)
LIGAMENT = 4.0
BORES = [
    {"name": name, "shape": "circle", "at": [x, 0], "diameter": 40}
    for name, x in (("base", 0), ("pivot", 300), ("tip", 600))
]
SUPPORTS = (
    [{"on": "base", "fix": ["x", "y"]}],
    [{"on": "base", "type": "pinned"}, {"on": "pivot", "type": "roller"}],
)


def arm(holes, supports=SUPPORTS[0], force=5000j):
    """The servo arm with more holes."""
    outline = {"shape": "bar", "length": 600, "height": 120, "ends": "round"}
    data = {
        "kind": "plate",
        "material": "S355",
        "units": {"length": "mm", "force": "N", "angle": "deg"},
        "plate": {"thickness": 26, "outline": outline, "holes": [*BORES, *holes]},
        "supports": supports,
        "loads": {"on": "tip", "force": [force.real, force.imag]},
    }
    return build_case(data, "pattern", Path())


def random_hole(random):
    size, angle = random.uniform(12, 70), random.uniform(-90, 90)
    sides = {"length": size * random.uniform(1, 2.5), "height": size, "angle": angle}
    shapes = [
        {"shape": "circle", "diameter": 12},
        {"shape": "circle", "diameter": random.uniform(12, 110)},
        {"shape": "slot", "length": random.uniform(90, 230), "diameter": size, "angle": angle / 9},
        {"shape": "ellipse", **sides},
        {"shape": "rectangle", "radius": random.uniform(2, size / 2), **sides},
    ]
    return shapes[random.integers(len(shapes))]


def random_pattern(seed):
    """Two to eight holes. Half are pushed up to 4 mm from an edge or from another hole."""
    from shapely.affinity import translate

    random, holes = np.random.default_rng(seed), []
    part = arm([]).design.model.part
    metal = polygon(polyline(part.outline))
    for hole in part.holes:
        metal -= polygon(hole.points)
    count = random.integers(2, 9)
    for _ in range(200):
        hole, at = random_hole(random), complex(random.uniform(30, 570), random.uniform(-50, 50))
        shape = _shape(hole)

        def room(at, shape=shape, metal=metal):
            placed = translate(shape, at.real, at.imag)
            return metal.boundary.distance(placed) - LIGAMENT if metal.contains(placed) else -1

        if len(holes) == count or room(at) < 0:
            continue
        if random.random() < 0.5:
            heading = np.exp(2j * np.pi * random.random())
            for _ in range(60):
                at += heading * room(at)
        holes.append(hole | {"at": [at.real, at.imag]})
        metal -= translate(shape, at.real, at.imag)
    force = 5000 * np.exp(2j * np.pi * random.random())
    return arm(holes, SUPPORTS[seed % 2], complex(force))


def _shape(hole):
    table = validate(SHAPES[hole["shape"]], hole | {"at": 0}, {"length": "mm", "angle": "deg"})
    return polygon(polyline(table.loop(0j)))


def measure(seed):
    """True and estimated errors of the peak and the displacement in percent, and more."""
    case = random_pattern(seed)
    start = time.process_time()
    result = verify_case(case).document
    seconds = time.process_time() - start
    found = result["members"]["plate"]["plane_stress"]
    fine = solve_plate(case.design.model, REFERENCE).convergence.governing
    return (
        100 * (found["peak_MPa"] / fine.peak - 1),
        found["error_percent"],
        100 * (found["displacement_mm"] / fine.displacement - 1),
        found["displacement_error_percent"],
        not all(comparison["agrees"] for comparison in result["comparisons"]),
        found["dofs"],
        fine.dofs,
        seconds,
    )


def inglis(seed):
    """True and estimated error at an elliptic hole in a wide plate, whose peak is known exactly."""
    random = np.random.default_rng(seed)
    slender, angle = random.uniform(1, 5), random.uniform(0, 90)
    hole = {
        "shape": "ellipse",
        "at": 0,
        "length": 10 / slender,
        "height": 10,
        "angle": f"{angle} deg",
    }
    load = {"on": "edge2", "pressure": "-1 MPa"}
    case = load_case(CASES / "kirsch.toml", {"plate.holes": hole, "loads": load})
    step = solve_plate(case.design.model).convergence.governing
    m, beta, theta = (
        (slender - 1) / (slender + 1),
        np.radians(90 - angle),
        np.linspace(0, np.pi, 99_999),
    )
    along = 1 - m**2 + 2 * m * np.cos(2 * beta) - 2 * np.cos(2 * (theta - beta))
    exact = abs(along / (1 - 2 * m * np.cos(2 * theta) + m**2)).max()
    return 100 * (step.peak / exact - 1), 100 * step.error


def report(name, true, estimate, target):
    print(
        f"{name}: true error from {true.min():+.3f} to {true.max():+.3f} %, median size"
        f" {np.median(abs(true)):.3f} %, median estimate {np.median(estimate):.3f} %; beyond"
        f" {target} % in {(abs(true) > target).sum()}, beyond the estimate in"
        f" {(abs(true) > estimate).sum()}, of which too low in {(-true > estimate).sum()}; largest"
        f" excess over the estimate {(abs(true) - estimate).max():+.3f} %"
    )


def main(count):
    table = np.array([measure(seed) for seed in range(count)]).T
    print(f"{count} patterns; the methods disagree on {table[4].sum():.0f}")
    report("peak", *table[:2], 1)
    report("displacement", *table[2:4], 0.2)
    dofs, fine, seconds = np.median(table[5:], axis=1)
    print(f"median: {dofs:.0f} degrees of freedom against {fine:.0f}; {seconds:.2f} s of CPU")
    report(f"{count} ellipses, peak", *np.array([inglis(seed) for seed in range(count)]).T, 1)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
