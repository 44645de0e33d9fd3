"""Ten times the variants should take ten times as long, in the same memory.

python benchmarks/batch_scaling.py [--size 1000] [--jobs N]

Runs `structcheck batch` on SIZE and on 10 × SIZE seeded hole variants of the servo arm, and then
the larger batch again, which finds every result in place.
"""

import argparse
import csv
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import psutil

CASE = Path(__file__).parents[1] / "cases" / "servo_arm.toml"
ROW = '{ shape = "circle", at = 75, count = 3, pitch = 75, diameter = 30 }'


def prepare(folder: Path, count: int) -> None:
    bore = '  { name = "tip", shape = "circle", at = [600, 0], diameter = 40 },\n'
    text = CASE.read_text(encoding="utf-8").replace(bore, f"{bore}  {ROW},\n")
    (folder / "arm.toml").write_text(text, encoding="utf-8")
    rng = random.Random(1)
    with (folder / "variants.csv").open("w", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(["name", "plate.holes.3.diameter [mm]", "plate.thickness [mm]"])
        for k in range(count):
            writer.writerow([f"v{k}", f"{rng.uniform(20, 60):.2f}", f"{rng.uniform(20, 30):.2f}"])


def measure(label: str, folder: Path, options: list[str]) -> tuple[float, float, float, float]:
    """Seconds on the clock and of CPU, and the most megabytes of the command and of a worker."""
    command = [sys.executable, "-m", "structcheck", "batch", "arm.toml", "--variants"]
    start, before, own, worker = time.perf_counter(), psutil.Process().cpu_times(), 0, 0
    process = psutil.Popen(
        [*command, "variants.csv", *options], cwd=folder, stdout=subprocess.DEVNULL
    )
    while process.poll() is None:
        with suppress(psutil.Error):
            own = max(own, process.memory_info().rss)
            worker = max([worker, *(child.memory_info().rss for child in process.children())])
        time.sleep(0.1)
    seconds, after = time.perf_counter() - start, psutil.Process().cpu_times()
    cpu = sum(after[2:4]) - sum(before[2:4])  # of the children, in user and in system mode
    with (folder / "out" / "summary.csv").open(encoding="utf-8") as stream:
        verdicts = Counter(row["verdict"] for row in csv.DictReader(stream))
    figures = seconds, cpu, own / 1e6, worker / 1e6
    print(f"{label:>14}", *(f"{figure:11.1f}" for figure in figures), dict(verdicts))
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=1000)
    parser.add_argument("--jobs")
    arguments = parser.parse_args()
    options = ["--jobs", arguments.jobs] if arguments.jobs else []
    print(f"{'variants':>14}", *(f"{t:>11}" for t in ("clock, s", "CPU, s", "own MB", "worker MB")))
    runs = []
    with tempfile.TemporaryDirectory() as scratch:
        for count in (arguments.size, 10 * arguments.size):
            folder = Path(scratch, str(count))
            folder.mkdir()
            prepare(folder, count)
            runs.append(measure(str(count), folder, options))
        print(f"{'ratio':>14}", *(f"{b / a:11.2f}" for a, b in zip(*runs, strict=True)))
        measure(f"{count} again", folder, options)


if __name__ == "__main__":
    main()
