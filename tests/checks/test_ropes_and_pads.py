import numpy as np
import pytest

from structcheck.checks.pads import PadSeat, pad_buckling
from structcheck.checks.ropes import LoadedRope, choose_rope, rope_breaking
from structcheck.model.material import Material
from structcheck.model.member import Member
from structcheck.model.section import Section

STEEL = Material("S355", 210e3, 0.3, 7850e-9, 355.0, 470.0, "steel")
BOX = Member("section", 4000, Section("box", 280, 170, 10, 5), STEEL)


@pytest.mark.parametrize(("tension", "holds"), [(46.47e3, True), (46.49e3, False)])
def test_a_rope_of_165_kn_carries_46_48_kn_in_group_1(tension, holds):
    (check,) = rope_breaking(LoadedRope("rope", np.array([1e3, tension]), 3.55, 165e3))
    assert (check.utilization.max() <= 1) == holds


def test_the_thinnest_rope_that_holds_is_chosen():
    # 0.356 · 16² · 1770 = 161.3 kN
    assert list(choose_rope(np.array([1, 161e3, 162e3, 1e9]))[1]) == [6, 16, 18, 60]


# A 280 × 170 × 5 box in S355 on pads of 150 mm: m1 = 15 · 0.8136 = 12.204, ly = 194.93 mm,
# Fcr = 525 kN, λ = 0.8118, χ = 0.6159, and two webs resist 426.2 kN, or 284.1 kN in service.
@pytest.mark.parametrize(
    ("force", "stress", "holds"),
    [
        (284e3, 0, True),
        (284.3e3, 0, False),
        (170.3e3, 355 / 1.5, True),  # beside full bending, 1.4 - 0.8 of it is left
        (170.7e3, 355 / 1.5, False),
    ],
)
def test_the_webs_over_a_pad(force, stress, holds):
    (check,) = pad_buckling(PadSeat(BOX, np.array([force]), np.array([stress]), 150, 1.5))
    assert (check.utilization.max() <= 1) == holds


# At the end, on pads of 150 mm: kF = 5.333, le = 146.06 mm, ly = 163.53 mm, Fcr = 466.7 kN and
# χ = 0.634. On pads of no length the webs yield over ly = 5 √(m1 / 2) = 12.351 mm.
@pytest.mark.parametrize(("length", "resistance"), [(150, 368.0e3), (0, 2 * 12.351 * 5 * 355)])
def test_the_webs_over_a_pad_at_their_end(length, resistance):
    (check,) = pad_buckling(PadSeat(BOX, np.ones(1), np.zeros(1), length, 1.5, at_end=True))
    assert check.inputs["FRd"] == pytest.approx(resistance, rel=2e-4)
