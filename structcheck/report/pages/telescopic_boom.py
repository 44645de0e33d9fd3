"""The chapters on a telescopic boom."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from structcheck.model.rules import Rules
from structcheck.model.telescopic_boom import Boom
from structcheck.report.blocks import (
    Block,
    Cell,
    Chapter,
    Paragraph,
    Picture,
    figures_table,
    place_words,
    table,
)
from structcheck.report.canvas import ALARM, COLORS, INK, legend_beside, panels, picture
from structcheck.report.pages.members import section_table
from structcheck.studies.telescopic_boom import Evidence
from structcheck.studies.telescopic_boom.screening import Screening
from structcheck.studies.telescopic_boom.statics import Duty, Statics
from structcheck.verification.rating import number
from structcheck.verification.run import Verification

MOST_DRAWN = 6
Result = Mapping[str, Any]


def sketch(boom: Boom, rules: Rules) -> Picture:
    return boom_drawing(Screening(Statics(boom, Duty.of(boom)), rules))


def overview(verification: Verification) -> list[Block]:
    return [boom_drawing(verification.findings.evidence.screening)]


def chapters(verification: Verification) -> Iterator[Chapter]:
    evidence: Evidence = verification.findings.evidence
    result, boom = verification.document, evidence.screening.statics.boom
    yield Chapter("Load chart", _load_chart(result.get("load_chart", []), boom))
    yield Chapter("Cylinder and ropes", [*_drive_blocks(result), force_curves(evidence.screening)])
    if not boom.members:
        return
    blocks = [section_table(boom.members), _member_table(result), _pad_table(result)]
    pictures = []
    if evidence.beam.solved:
        stress = np.max([loaded.stress.max(axis=0) for loaded in evidence.screening.loaded], axis=0)
        state = max(evidence.beam.solved, key=lambda solved: stress[solved])
        pictures.append(diagrams(evidence, state, place_words(verification.findings.place(state))))
    sag = result["deflection"]
    beam = "" if sag["beam_mm"] is None else f" and {number(sag['beam_mm'])} mm in the beam frame"
    words = Paragraph(
        f"The tip deflects by {number(sag['analytic_mm'])} mm by the unit-load method{beam}. With"
        f" shear and the growth by the thrust, it is {number(sag['largest_mm'])} mm."
    )
    yield Chapter("Sections", [*blocks, *pictures, words])


def _drive_blocks(result: Result) -> Iterator[Block]:
    hoist = {f"hoist_{key}": value for key, value in result["hoist"].items()}
    yield figures_table({k: v for k, v in result["cylinder"].items() if v is not None} | hoist)
    if result["ropes"]:
        yield table(
            ["Rope", "Tension, N", "Required breaking force, N", "Breaking force, N", "Chosen, mm"],
            [[name, *rope.values()] for name, rope in result["ropes"].items()],
        )
    columns = {
        "angle_deg": "Angle, °",
        "length_mm": "Length, mm",
        "frictionless_force_N": "Without friction, N",
        "cylinder_force_N": "Cylinder, N",
        "losses_percent": "Losses, %",
        "hoist_tension_N": "Hoist rope, N",
        "rope_tension_N": "Extension rope, N",
    }
    yield table(
        ["Load case", *columns.values()],
        [[name, *map(case.get, columns)] for name, case in result["load_cases"].items()],
    )


def _member_table(result: Result) -> Block:
    def both(member: Result, key: str) -> Cell:
        beam = f"beam {number(member['beam'][key])}" if "beam" in member else ""
        return Cell(number(member["analytic"][key]), beam, "number")

    return table(
        ["Section", "Length, mm", "Mass, kg", "N, N", "V, N", "M, N·mm", "Stress, MPa"],
        [
            [name, m["length_mm"], m["mass_kg"], *(both(m, key) for key in m["analytic"])]
            for name, m in result["members"].items()
        ],
    )


def _pad_table(result: Result) -> Block:
    return table(
        ["Load case", "Pads of", "Overlap, mm", "Front, N", "Rear, N", "Friction, N"],
        [
            [name, section, *pads.values()]
            for name, case in result["load_cases"].items()
            for section, pads in case["pads"].items()
        ],
    )


def _load_chart(points: Sequence[Result], boom: Boom) -> list[Block]:
    if not points:
        return []
    by_angle: dict[float, list[Result]] = {}
    for point in points:
        by_angle.setdefault(point["angle_deg"], []).append(point)
    lengths = [point["length_mm"] / 1e3 for point in by_angle[points[0]["angle_deg"]]]
    figure, (axes,) = panels(2.8, right=0.9)
    rows = []
    for angle, row in reversed(by_angle.items()):
        capacities = [point["capacity_kg"] for point in row]
        axes.plot(lengths, np.array(capacities, dtype=float), "o-", ms=3, label=f"{angle:.3g}°")
        cells = [
            Cell(
                "none" if kg is None else str(kg),
                f"{p['member']}: {p['check']}".replace("_", " "),
                "number",
            )
            for kg, p in zip(capacities, row, strict=True)
        ]
        rows.append([f"{angle:.3g}°", *cells])
    axes.set(xlabel="boom length, m", ylabel="load on the hook, kg", ylim=(0, None))
    legend_beside(axes)
    hoist = "" if boom.hoist.breaking_force else " Nor does it cover the hoist rope."
    return [
        Paragraph(
            "The largest load on the hook, in kg, that passes every check while the boom extends or"
            " retracts, and the check that limits it. This is not a crane's rating: it does not"
            f" cover tipping, side loads or anything else under Not checked.{hoist}"
        ),
        table(["Angle", *(f"{length:.4g} m" for length in lengths)], rows),
        picture(figure, "Capacity against length, at each angle."),
    ]


def boom_drawing(screening: Screening) -> Picture:
    statics, structure = screening.statics, screening.structure
    boom, duty, (figure, (axes,)) = statics.boom, statics.duty, panels(3.8)
    ends = np.flatnonzero((duty.states.progress == 1) & (duty.states.sense > 0))
    for state in ends[:MOST_DRAWN]:
        turn, slide = np.exp(1j * duty.angle[state]) / 1e3, duty.extension[state]
        for k in range(boom.moving, -1, -1):
            start, length = k * slide, boom.shortest
            height = boom.longest / 40 * (1 - 0.6 * k / len(boom.masses))
            if structure:
                start = np.broadcast_to(structure.starts[k], len(duty.states))[state]
                length, height = boom.members[k].length, boom.members[k].section.height
            box = (
                start + length * np.array([0, 1, 1, 0]) + 0.5j * height * np.array([-1, -1, 1, 1])
            ) * turn
            axes.fill(box.real, box.imag, facecolor=(COLORS[k], 0.45), edgecolor=INK, linewidth=0.5)
        if boom.guides:
            ram = np.array([boom.guides.luffing_foot / 1e3, boom.guides.luffing_at * turn])
            axes.plot(ram.real, ram.imag, "o-", color=INK, markersize=2.5, linewidth=1)
        tip, drop = statics.length[state] * turn, boom.longest / 1e4
        axes.plot([tip.real] * 2, [tip.imag, tip.imag - drop], "v-", color=ALARM, markevery=[1])
        label = (
            f"{boom.loads[duty.states.load_case[state]].name[:30]}, {number(duty.mass[state])} kg"
        )
        axes.annotate(
            label, (tip.real, tip.imag - drop), (6, 0), textcoords="offset points", color=ALARM
        )
    axes.plot(0, 0, "o", color=INK, markersize=4)
    axes.set(xlabel="x, m", ylabel="y, m")
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.12, 0.05)
    scale = "" if structure else " The sections are schematic."
    which = "each load case" if len(ends) <= MOST_DRAWN else f"the first {MOST_DRAWN} load cases"
    return picture(figure, f"The boom in {which}.{scale}")


def force_curves(screening: Screening) -> Picture:
    statics, states = screening.statics, screening.statics.duty.states
    figure, (axes,) = panels(2.4, right=2.2)
    for k, load in enumerate(statics.boom.loads):
        for sense, style, label in ((1, "-", load.name), (-1, "--", "_child")):
            own = (states.load_case == k) & (states.sense == sense)
            x, y = statics.length[own] / 1e3, statics.cylinder_force[own] / 1e3
            axes.plot(x, y, style, color=COLORS[k % len(COLORS)], marker=".", label=label)
    axes.set(xlabel="boom length, m", ylabel="cylinder force, kN")
    legend_beside(axes)
    return picture(figure, "The cylinder's push while extending (solid) and retracting (dashed).")


def diagrams(evidence: Evidence, state: int, where: str) -> Picture:
    structure, beam = evidence.beam.solved[state]
    figure, axes = panels(2.3, columns=3)
    quantities = (("axial", "N, kN", 1e3), ("shear", "V, kN", 1e3), ("moment", "M, kN·m", 1e6))
    for panel, (quantity, title, scale) in zip(axes, quantities, strict=True):
        for k, stations in enumerate(structure.stations):
            x = (structure.starts[k] + stations.x[:, 0]) / 1e3
            own, other = (getattr(f[k], quantity)[:, 0] / scale for f in (structure.forces, beam))
            panel.plot(x, own, color=COLORS[k], label=stations.member.name)
            panel.plot(
                x[::4], other[::4], "o", color=COLORS[k], markersize=3, markerfacecolor="white"
            )
        panel.axhline(0, color=INK, linewidth=0.5)
        panel.set(title=title, xlabel="along the boom, m")
    figure.subplots_adjust(top=0.78)
    figure.legend(
        *axes[0].get_legend_handles_labels(), loc="upper center", ncols=8, borderaxespad=0
    )
    return picture(
        figure, f"Section forces ({where}): lines by statics, circles by the beam frame."
    )
