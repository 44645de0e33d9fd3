"""Time and memory of `verify` as the poses, stages and holes grow."""

import json

from peers.timing import ROOT, python

MEASURE = """
import json, sys, time, tracemalloc
import structcheck
path, changes = sys.argv[1], json.loads(sys.argv[2])
run = lambda: structcheck.verify(structcheck.load_case(path, changes))
run()
start = time.perf_counter()
run()
seconds = time.perf_counter() - start
tracemalloc.start()
run()
print(seconds, tracemalloc.get_traced_memory()[1] / 1e6)
"""


def row_of_holes(count: int) -> dict:
    holes = [
        {"name": "base", "shape": "circle", "at": 0, "diameter": 40},
        {"name": "tip", "shape": "circle", "at": 100 * (count + 1), "diameter": 40},
        {"shape": "circle", "at": 100, "diameter": 60, "count": count, "pitch": 100},
    ]
    return {"plate.outline.length": 100 * (count + 1), "plate.holes": holes}


CURVES = {
    "poses": ("lift_table_published", (70, 220, 700), lambda count: {"scissor.poses": count}),
    "stages": ("servo_lift", (1, 3, 10), lambda count: {"scissor.stages": count}),
    "holes": ("servo_arm", (10, 30, 100), row_of_holes),
}


def run() -> None:
    for name, (case, counts, changes) in CURVES.items():
        found = [
            [
                *map(
                    float,
                    python(
                        "-c", MEASURE, ROOT / f"cases/{case}.toml", json.dumps(changes(count))
                    ).split(),
                )
            ]
            for count in counts
        ]
        curve = ", ".join(
            f"{count}: {seconds:.2f} s, {memory:.0f} MB"
            for count, (seconds, memory) in zip(counts, found, strict=True)
        )
        time, memory = (last / first for first, last in zip(found[0], found[-1], strict=True))
        print(
            f"Ten times the {name}: {time:.1f} times the time, {memory:.1f} times the memory"
            f" ({curve})"
        )
