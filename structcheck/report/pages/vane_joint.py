"""The chapters on a vane joint."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from structcheck.model.numbers import Array, Real
from structcheck.model.rules import Rules
from structcheck.model.vane_joint import SizedJoint, VaneJoint
from structcheck.report.blocks import Block, Chapter, Picture, figures_table, labeled, table
from structcheck.report.canvas import ALARM, COLORS, FAINT, INK, panels, picture
from structcheck.report.part_figures import stress_contours
from structcheck.studies.vane_joint import Evidence
from structcheck.studies.vane_joint.sizing import size_joint
from structcheck.verification.run import Verification

PART_NAMES = {"body": "a sector of the body", "blade": "a blade"}


def sketch(joint: VaneJoint, rules: Rules) -> Picture:
    return joint_drawing(size_joint(joint, rules.limits))


def overview(verification: Verification) -> list[Block]:
    return [joint_drawing(verification.findings.evidence.sized)]


def chapters(verification: Verification) -> Iterator[Chapter]:
    evidence: Evidence = verification.findings.evidence
    result, given = verification.document, vars(evidence.sized.joint.given)
    derived = {f"{name}_mm" for name, size in given.items() if size is None}
    rows = [
        [words, value, unit, "derived" * (key in derived)]
        for key, (words, unit, value) in zip(result["joint"], labeled(result["joint"]), strict=True)
    ]
    yield Chapter("Dimensions", [table(["Quantity", "Value", "Unit", ""], rows)])
    yield Chapter("Mass", [figures_table(result["masses"] | {"total_kg": result["mass_kg"]})])
    blocks: list[Block] = [
        stress_contours(PART_NAMES[name], found.part, found.convergence)
        for name, found in evidence.fields.items()
    ]
    compared = [
        [name, place.replace("_", " ").replace("lame", "Lamé,"), *stresses]
        for name, found in evidence.fields.items()
        for place, stresses in found.stresses.items()
    ]
    if compared:
        blocks.append(table(["Part", "Stress", "Closed form, MPa", "Plane stress, MPa"], compared))
    yield Chapter("Stress", blocks)


def joint_drawing(sized: SizedJoint) -> Picture:
    figure, (across, along) = panels(3.4, columns=2)
    joint, circle = sized.joint, np.exp(2j * np.pi * np.linspace(0, 1, 121))
    bore, hub, rotor = joint.bore / 2, np.minimum(sized.hub, joint.bore) / 2, joint.rotor / 2
    housing, turning = FAINT, "#9dbbe0"
    _fill(across, sized.outside / 2 * circle, housing)
    _fill(across, bore * circle, "white")
    for turn in np.exp(2j * np.pi * np.arange(joint.vanes) / joint.vanes):
        half = np.exp(1j * np.pi / joint.vanes * np.linspace(0, 1, 20)) * turn
        across.fill(*_xy(np.r_[0, bore * half]), facecolor=(ALARM, 0.25))
        _fill(across, _box(0, bore, sized.partition) * turn, housing)
        _fill(across, _box(0, bore, sized.blade) * half[-1], turning)
    _fill(across, hub * circle, turning)
    _fill(across, rotor * circle, COLORS[0])

    end, face = joint.length / 2, sized.width / 2
    for reach, diameter, color in (
        (face, sized.outside, housing),
        (end, sized.outside, housing),
        (end, joint.bore, "white"),
        (end, 2 * hub, turning),
        (face + sized.clamp, joint.rotor, COLORS[0]),
    ):
        _fill(along, _box(-reach, reach, diameter), color)
    link = _box(-joint.links.width / 2, joint.links.width / 2, joint.links.height)
    along.fill(*_xy(link), fill=False, edgecolor=COLORS[1], linestyle="--")
    for axes in (across, along):
        axes.set(aspect="equal", xlabel="mm")
        axes.grid(visible=False)
    return picture(
        figure,
        "The joint across and along its axis. What turns is blue, the pressed chambers are red, and"
        " the section of the link is dashed.",
    )


def _box(start: Real, end: Real, height: Real) -> Array:
    return np.array([start, end, end, start]) + 0.5j * height * np.array([-1, -1, 1, 1])


def _xy(points: Array) -> tuple[Array, Array]:
    return points.real, points.imag


def _fill(axes: Any, points: Array, color: str) -> None:
    axes.fill(*_xy(points), facecolor=color, edgecolor=INK, linewidth=0.6)
