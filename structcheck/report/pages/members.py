"""Tables that the pages of arms and plates share."""

from collections.abc import Iterable, Mapping
from typing import Any

from structcheck.model.member import Member
from structcheck.report.blocks import Block, Cell, Paragraph, Table, table
from structcheck.verification.rating import number

QUANTITIES = ("axial_N", "shear_N", "moment_Nmm", "stress_MPa")


def method_table(members: Mapping[str, Any]) -> Table:
    """The analytic figures, each with the beam frame's below it, and the plane-stress peak."""
    rows = []
    for name, member in members.items():
        analytic, beam, plane = (
            member.get(method, {}) for method in ("analytic", "beam", "plane_stress")
        )
        figures = [
            (
                Cell(number(analytic[key]), f"beam {number(beam[key])}" if beam else "", "number")
                if analytic
                else None
            )
            for key in QUANTITIES
        ]
        error = "singular" if plane.get("singular") else f"± {plane.get('error_percent', 0):.2f} %"
        peak = (
            Cell(number(plane["peak_MPa"]), error + ", linearized" * plane["linearized"], "number")
            if plane
            else None
        )
        rows.append([name, member["mass_kg"], *figures, peak, plane.get("dofs")])
    return table(
        ["Member", "Mass, kg", "N, N", "V, N", "M, N·mm", "Nominal, MPa", "Peak, MPa", "Unknowns"],
        rows,
    )


def hole_blocks(members: Mapping[str, Any]) -> list[Block]:
    rows = [
        [name, hole, figures["handbook_MPa"], figures["peak_MPa"]]
        for name, member in members.items()
        for hole, figures in member.get("holes", {}).items()
    ]
    note = Paragraph(
        "At lone round holes on the axis, the handbook (Howland in tension, Roark in bending, no"
        " shear) gives an estimate:"
    )
    return (
        [note, table(["Member", "Hole", "Handbook, MPa", "Plane stress, MPa"], rows)]
        if rows
        else []
    )


def section_table(members: Iterable[Member]) -> Table:
    names: dict[tuple[Any, ...], list[str]] = {}
    for member in members:
        section, material = member.section, member.material
        sizes = [section.height, section.width]
        sizes += {"flat": [], "box": [section.flange]}.get(
            section.shape, [section.web, section.flange]
        )
        shape = f"{section.shape} {' × '.join(number(float(size)) for size in sizes)}"
        figures = (
            section.area,
            section.inertia,
            section.modulus,
            material.modulus,
            material.yield_strength,
        )
        names.setdefault((shape, material.name, *map(float, figures)), []).append(member.name)
    header = [
        "Members",
        "Section, mm",
        "Material",
        "A, mm²",
        "I, mm⁴",
        "W, mm³",
        "E, MPa",
        "fy, MPa",
    ]
    return table(header, [[", ".join(group), *row] for row, group in names.items()])
