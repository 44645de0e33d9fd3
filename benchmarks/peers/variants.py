"""100 hole variants of the servo arm to 1 %: the whole `batch` command against a plain script."""

import json
import shutil
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from peers.plain_script import PLACES
from peers.timing import ROOT, THREADS, best_of, python, show
from structcheck.machines.kinds import load_case
from structcheck.plane.convergence import Accuracy
from structcheck.plane.plate import solve_plate

COUNT = 100
SCRIPT = Path(__file__).with_name("plain_script.py")
COLUMNS = [f"plate.holes.{k}.diameter" for k in range(len(PLACES))]


def by_script(diameters: np.ndarray, edges: int) -> np.ndarray:
    rows = [",".join(map(str, row)) for row in diameters]
    return np.array(python(SCRIPT, edges, *rows).split(), dtype=float)


def by_batch(folder: Path) -> np.ndarray:
    out = folder / "out"
    shutil.rmtree(out, ignore_errors=True)
    options = "--variants", folder / "holes.csv", "--jobs", THREADS, "--out", out
    python("-m", "structcheck", "batch", folder / "arm.toml", *options)
    results = [json.loads((out / f"v{k}/result.json").read_text()) for k in range(COUNT)]
    return np.array([result["members"]["plate"]["plane_stress"]["peak_MPa"] for result in results])


def converged(folder: Path, row: list[int]) -> float:
    plate = load_case(folder / "arm.toml", dict(zip(COLUMNS, row, strict=True))).design.model
    return solve_plate(plate, Accuracy(0.001, 0.0005, 2)).convergence.governing.peak


def write_variants(folder: Path, diameters: np.ndarray) -> None:
    holes = "".join(f'{{ shape = "circle", at = {x}, diameter = 50 }},\n' for x in PLACES)
    text = (ROOT / "cases/servo_arm.toml").read_text(encoding="utf-8")
    text = text.replace("holes = [\n", f"holes = [\n{holes}")
    (folder / "arm.toml").write_text(text, encoding="utf-8")
    rows = [["name", *COLUMNS], *([f"v{k}", *row] for k, row in enumerate(diameters))]
    (folder / "holes.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))


def run() -> None:
    diameters = np.random.default_rng(1).integers([40, 50, 60, 60], [70, 80, 95, 100], (COUNT, 4))
    with tempfile.TemporaryDirectory() as name:
        write_variants(folder := Path(name), diameters)
        exact = np.array([converged(folder, row) for row in diameters.tolist()])

        def error(peaks: np.ndarray) -> float:
            return abs(peaks / exact[: len(peaks)] - 1).max()

        assert error(by_script(diameters[:5], 160)) < 0.003, "the converged answers differ"
        # The script gets the coarsest mesh that is right, picked with the answers known.
        edges = next(
            n for n in (24, 28, 32, 40, 48, 64, 96) if error(by_script(diameters, n)) <= 0.01
        )
        (ours, peaks), (theirs, others) = best_of(
            3, partial(by_batch, folder), partial(by_script, diameters, edges)
        )
    work = f"{COUNT} variants, a script with {edges} edges a hole"
    show(work, ours, theirs, 5, max(error(peaks), error(others)), 0.01)
    print(f"  Largest error of structcheck {100 * error(peaks):.2f} %")
