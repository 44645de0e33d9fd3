"""Tasks that go wrong in a worker process, and small cases to run there."""

import csv
import ctypes
import os
import sys
import time
from concurrent.futures import Future
from pathlib import Path

import psutil

from structcheck.batch.run import solve
from structcheck.errors import CaseError
from structcheck.studies.findings import silent

# A strip in plain tension: the stress is F / (b t) = 1000 / t MPa, and the mass 0.0157 t kg.
STRIP = """
kind = "plate"
name = "Strip"
material = { E = "200 GPa", poisson = 0.3, density = "7850 kg/m^3", yield = "250 MPa" }

[plate]
thickness = "10 mm"

[plate.outline]
shape = "polygon"
points = [["0 mm", "0 mm"], ["100 mm", "0 mm"], ["100 mm", "20 mm"], ["0 mm", "20 mm"]]

[[supports]]
on = "edge4"
type = "symmetry"

[[supports]]
on = "edge1"
type = "symmetry"

[[loads]]
on = "edge2"
force = ["20 kN", "0 kN"]

[limits]
peak_stress = "150 MPa"
only = ["peak_stress"]
"""


def misbehave(how, progress):
    progress(how, 1, 2)
    if how == "crash":
        ctypes.string_at(0)
    if how == "hang":  # in a library that holds Python's lock
        ctypes.PyDLL(None).sleep(600)
    if how == "hoard":
        return len(bytearray(3_000_000_000))
    if how == "exit":
        sys.exit(3)
    if how == "refuse":
        raise CaseError("is wrong", "key", "file")
    if how == "chatter":
        os.write(1, b"noise\n" * 100_000)
    return os.getpid()


def solve_or_misbehave(order, progress):
    """A variant named after a mishap has it."""
    misbehave(order[0].data["name"], progress)
    return solve(order, progress)


class Inline:
    """A runner that solves in this process, and records what it was given."""

    size = 1

    def __init__(self):
        self.solved = []

    def submit(self, task, order):
        self.solved.append(order[0].data["name"])
        future = Future()
        try:
            future.set_result(task(order, silent))
        except CaseError as error:
            future.set_exception(error)
        return future


def summary(folder):
    with Path(folder, "summary.csv").open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def eventually(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)
    return found


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
