"""100 hole variants of the servo arm to 1 %: the whole `batch` command against a plain script."""

import json
import tempfile
from pathlib import Path

import numpy as np

from peers.plain_script import PLACES
from peers.timing import ROOT, THREADS, python, show, timed

COUNT = 100
SCRIPT = Path(__file__).with_name("plain_script.py")


def by_script(rows: list[str], edges: int) -> np.ndarray:
    return np.array(python(SCRIPT, edges, *rows).split(), dtype=float)


def run() -> None:
    diameters = np.random.default_rng(1).integers([40, 50, 60, 60], [70, 80, 95, 100], (COUNT, 4))
    rows = [",".join(map(str, row)) for row in diameters]
    # The script gets the coarsest mesh that is right on a sample.
    exact = by_script(rows[:5], 160)
    edges = next(
        n
        for n in (24, 32, 48, 64, 96, 128)
        if abs(by_script(rows[:5], n) / exact - 1).max() <= 0.01
    )
    theirs, expected = timed(lambda: by_script(rows, edges))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        holes = "".join(f'{{ shape = "circle", at = {x}, diameter = 50 }},\n' for x in PLACES)
        text = (ROOT / "cases/servo_arm.toml").read_text(encoding="utf-8")
        (folder / "arm.toml").write_text(
            text.replace("holes = [\n", f"holes = [\n{holes}"), encoding="utf-8"
        )
        header = ",".join(["name", *(f"plate.holes.{k}.diameter" for k in range(4))])
        (folder / "holes.csv").write_text(
            "\n".join([header, *(f"v{k},{row}" for k, row in enumerate(rows))])
        )
        command = (
            "batch",
            folder / "arm.toml",
            "--variants",
            folder / "holes.csv",
            "--jobs",
            THREADS,
            "--out",
            folder / "out",
        )
        ours, _ = timed(lambda: python("-m", "structcheck", *command))
        results = [json.loads((folder / f"out/v{k}/result.json").read_text()) for k in range(COUNT)]
    peaks = np.array([result["members"]["plate"]["plane_stress"]["peak_MPa"] for result in results])
    show(
        f"{COUNT} variants, a script with {edges} edges a hole",
        ours,
        theirs,
        5,
        abs(peaks / expected - 1).max(),
        0.02,
    )
