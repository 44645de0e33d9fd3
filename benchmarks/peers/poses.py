"""The peak stress of a hole-cut scissor arm over 41 poses, from its geometry to 1 %."""

from dataclasses import replace
from functools import partial

import ngsolve as ng
import numpy as np
from netgen.occ import OCCGeometry, WorkPlane

from peers.same_mesh import LAME, elastic_form
from peers.timing import ROOT, THREADS, best_of, show
from structcheck.analytic.kinematics import solve_kinematics
from structcheck.analytic.solution import AnalyticSolution
from structcheck.machines.kinds import load_case
from structcheck.model.states import States
from structcheck.plane.arm import solve_arm
from structcheck.plane.convergence import Accuracy

HEIGHT, THICKNESS = 100, 20
ARM = {
    "section": {"shape": "flat", "height": f"{HEIGHT} mm", "thickness": f"{THICKNESS} mm"},
    "mass": "0 kg",
    "holes": [
        {
            "shape": "circle",
            "at": f"{at} mm",
            "diameter": "55 mm",
            "count": count,
            "pitch": "110 mm",
        }
        for at, count in ((130, 5), (840, 1), (1090, 3))
    ],
}
# From cheap to dear: polynomial order, and the element size on a hole over its radius.
SETTINGS = ((2, 0.5), (3, 1.0), (2, 0.25), (3, 0.5), (4, 1.0), (4, 0.5), (3, 0.25), (4, 0.25))


def ours(member, body, accuracy=Accuracy()) -> float:
    """On a copy of the member, which has none of its outline worked out yet."""
    return solve_arm(replace(member), body, accuracy).convergence.governing.peak


def by_ngsolve(member, body, order: int, size: float) -> float:
    """One factorization; a load vector and a back-substitution for each pose."""
    half, circles = HEIGHT / 2, [hole.circle for hole in member.part.holes]
    face = (
        WorkPlane()
        .MoveTo(0, -half)
        .Line(member.length)
        .Arc(half, 180)
        .Line(member.length)
        .Arc(half, 180)
        .Face()
    )
    for circle in circles:
        hole = WorkPlane().Circle(circle.center.real, circle.center.imag, circle.radius).Face()
        hole.edges.name, hole.edges.maxh = circle.name, size * circle.radius
        face -= hole
    with ng.TaskManager():
        mesh = ng.Mesh(OCCGeometry(face, dim=2).GenerateMesh(maxh=HEIGHT / 2))
        mesh.Curve(order)
        space = ng.VectorH1(mesh, order=order)
        (u, v), stiffness = space.TnT(), elastic_form(space)
        stiffness += 1e-9 * u * v * ng.dx  # the loads balance, so soft springs hold it
        inverse = stiffness.Assemble().mat.Inverse(space.FreeDofs(), inverse="sparsecholesky")
        load, forces = ng.LinearForm(space), []
        for seat in member.seats:
            force = ng.Parameter(0), ng.Parameter(0)
            normal = ng.CF((ng.x - seat.point.real, ng.y - seat.point.imag)) / (seat.diameter / 2)
            facing = ng.CF(force) * normal
            pressure = ng.IfPos(facing, facing, 0) * 4 / (np.pi * seat.diameter * THICKNESS)
            load += pressure * normal * v * ng.ds(seat.name, bonus_intorder=8)
            forces.append(force)
        moved = ng.GridFunction(space)
        strain = ng.Sym(ng.Grad(moved))
        stress = (LAME[0] * ng.Trace(strain) * ng.Id(2) + 2 * LAME[1] * strain).Compile()
        edge = np.linspace(0, member.length, 141) + 0.9999j * half
        rims = np.concatenate(
            [
                edge,
                edge.conj(),
                *(c.center + 1.0005 * (c.at(np.arange(72) / 72) - c.center) for c in circles),
            ]
        )
        points, peak = mesh(rims.real, rims.imag), 0.0
        points = points[points["nr"] >= 0]
        for pose in range(len(body.line_mean)):
            for force, seat in zip(forces, body.seats, strict=True):
                force[0].Set(seat.force[pose].real)
                force[1].Set(seat.force[pose].imag)
            moved.vec.data = inverse * load.Assemble().vec
            sx, shear, _, sy = stress(points).T
            peak = max(peak, np.sqrt(sx**2 - sx * sy + sy**2 + 3 * shear**2).max())
    return peak


def run() -> None:
    ng.SetNumThreads(THREADS)
    case = load_case(
        ROOT / "cases/lift_table_published.toml",
        {"arms.a": ARM, "arms.b": ARM, "scissor.pin_diameter": "30 mm"},
    )
    mechanism = case.design.model
    body = AnalyticSolution(
        mechanism, solve_kinematics(mechanism, States.of(mechanism))
    ).free_bodies["b1"]
    member = mechanism.members[1]
    exact = ours(member, body, Accuracy(stress=0.001, displacement=0.0005, fineness=2))
    peers = [partial(by_ngsolve, member, body, *setting) for setting in SETTINGS]
    (time, answer), *runs = best_of(9, partial(ours, member, body), *peers)
    # NGSolve gets the fastest setting that is right, picked with the answer known.
    theirs, other, (order, _) = min(
        (*run, setting)
        for run, setting in zip(runs, SETTINGS, strict=True)
        if abs(run[1] / exact - 1) <= 0.01
    )
    error = max(abs(answer / exact - 1), abs(other / exact - 1))
    show(f"41 poses, NGSolve of order {order}", time, theirs, 3, error, 0.01)
    errors = ", ".join(f"{100 * (peak / exact - 1):+.2f}" for _, peak in runs)
    print(f"  Error of structcheck {100 * (answer / exact - 1):+.2f} %; of each setting {errors} %")
    print(f"  Time of each setting {', '.join(f'{seconds:.2f}' for seconds, _ in runs)} s")
