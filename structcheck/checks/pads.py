"""The webs of a box where a slide pad presses on them."""

from dataclasses import dataclass

import numpy as np

from structcheck.checks.check import NOT_STEEL, UNCONFIRMED, Check, Omission, Outcomes
from structcheck.checks.stability import GAMMA_M1
from structcheck.model.member import Member
from structcheck.model.numbers import Array, Real

PATCH_COEFFICIENT = 6.0  # k_F of a long web that carries the force away in shear


@dataclass(frozen=True)
class PadSeat:
    """A pair of pads of `length` under the two webs, with their `force` together.

    `stress` is the largest normal stress along the member there. Pads `at_end` lie flush with the
    member's rear end, which is taken to have no stiffener.
    """

    member: Member
    force: Array
    stress: Array
    length: Real
    load_factor: float
    at_end: bool = False


def pad_buckling(seat: PadSeat) -> Outcomes:
    """A web's resistance to a patch load, and its interaction with bending. m2 is left out."""
    section, material, gamma = seat.member.section, seat.member.material, seat.load_factor
    if material.family != "steel":
        reason = NOT_STEEL.format(material.name)
        yield Omission("pad_buckling", seat.member.name, reason, blocks=True)
        return
    strength, web, height = material.yield_strength, section.web_plate, section.web_height
    flange, bearing = section.flange, np.minimum(seat.length, height)
    m1 = np.minimum(section.width / 2, 15 * np.sqrt(235 / strength) * flange) / web
    if seat.at_end:
        k_f = np.minimum(2 + 6 * bearing / height, PATCH_COEFFICIENT)
        end = np.minimum(k_f * material.modulus * web**2 / (2 * strength * height), bearing)
        loaded = end + flange * np.sqrt(np.minimum(m1 / 2 + (end / flange) ** 2, m1))
    else:
        k_f, loaded = PATCH_COEFFICIENT, bearing + 2 * flange * (1 + np.sqrt(m1))
    critical = 0.9 * k_f * material.modulus * web**3 / height
    chi = np.minimum(0.5 / np.sqrt(loaded * web * strength / critical), 1)
    resistance = 2 * chi * loaded * web * strength / GAMMA_M1
    patch, bending = gamma * abs(seat.force) / resistance, gamma * seat.stress / strength
    where = "rear" if seat.at_end else "front"
    yield Check(
        "pad_buckling",
        seat.member.name,
        demand=np.maximum(patch, (patch + 0.8 * bending) / 1.4),
        capacity=1.0,
        unit="",
        source=f"follows EN 1993-1-5:2006, 6.2 to 6.5 and 7.2, at the {where} pads, {UNCONFIRMED}",
        formula="max({η2}, ({η2} + 0.8 · {η1}) / 1.4) ≤ 1, with {F} on {FRd}",
        inputs={"η2": patch, "η1": bending, "F": abs(seat.force), "FRd": resistance},
        load_factor=gamma,
        cure="use a longer overlap, longer pads (boom.pads.length) or a thicker wall",
    )
