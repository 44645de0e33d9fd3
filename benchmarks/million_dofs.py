"""Memory and time for a million degrees of freedom, from the outline to the recovered stress.

python benchmarks/million_dofs.py
"""

import resource
import sys
import time

import numpy as np

from structcheck.examples import CASES
from structcheck.machines.kinds import load_case
from structcheck.plane.convergence import Accuracy
from structcheck.plane.mesh import raise_order
from structcheck.plane.meshing import mesh_part
from structcheck.plane.plate import solve_on
from structcheck.plane.refinement import refine


def main():
    plate = load_case(CASES / "servo_arm_holes.toml").design.model
    start = time.process_time()
    coarse = mesh_part(plate.part, fineness=5)
    while (mesh := raise_order(coarse, Accuracy().order)).dofs < 1_000_000:
        # Splitting an element adds about 48.
        x = coarse.points[coarse.triangles].real.mean(axis=1)
        coarse = refine(coarse, x.argsort().argsort() <= (1_000_000 - mesh.dofs) / 48)
    field = solve_on(mesh, plate).solved.field
    stress, state = field.envelope(np.arange(1))
    field.jumps(state)
    # macOS counts in bytes, and Linux in kibibytes.
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )
    print(
        f"{mesh.dofs:,} degrees of freedom: {memory / 1e9:.2f} GB,"
        f" {time.process_time() - start:.0f} s of CPU, peak {stress.max():.2f} MPa, displacement"
        f" {field.largest_displacement(np.arange(1)):.4f} mm"
    )


if __name__ == "__main__":
    main()
