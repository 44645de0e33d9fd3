import numpy as np
import pytest

from structcheck.model.material import Material
from structcheck.model.member import Boss, Member, Seat, Taper
from structcheck.model.part import Hole
from structcheck.model.response import SectionForces
from structcheck.model.section import Section
from structcheck.model.stations import Stations
from structcheck.model.stress import nominal_stress, plain_stress

STEEL = Material("steel", 210e3, 0.3, 7850e-9, 235.0)
FLAT = Section("flat", 100.0, 10.0, 10.0)
BOX = Section("box", 100.0, 50.0, 8.0, 4.0)


def forces(axial=0.0, shear=0.0, moment=0.0):
    return SectionForces(*(np.array([[value]]) for value in (axial, shear, moment)))


def test_pure_shear_peaks_at_one_and_a_half_times_the_mean():
    assert plain_stress(forces(shear=1000), FLAT) == pytest.approx(np.sqrt(3) * 1.5)


def test_a_box_is_worst_where_the_web_meets_the_flange():
    inertia = (50 * 100**3 - 42 * 92**3) / 12
    shear = 45e3 * (50 * 4 * 48) / (inertia * 8)
    expected = np.hypot(4e6 * 46 / inertia, np.sqrt(3) * shear)
    assert plain_stress(forces(shear=45e3, moment=4e6), BOX) == pytest.approx(expected)


def test_an_off_center_hole_bends_a_bar_in_tension():
    member = Member("bar", 400.0, FLAT, STEEL, holes=(Hole.round("hole", 200 + 20j, 40),))
    # Left: y from -50 to 0, and from 40 to 50.
    area, centroid = 600, (500 * -25 + 100 * 45) / 600
    inertia = 10 * (50**3 + 50**3 - 40**3) / 3 - area * centroid**2
    expected = 6000 / area + 6000 * -centroid * (50 - centroid) / inertia
    assert nominal_stress(forces(axial=6000), Stations.at(member, [200])) == pytest.approx(
        expected, rel=1e-3
    )


@pytest.mark.parametrize(
    "member",
    [
        Member("flat", 600.0, FLAT, STEEL, ends="round"),
        Member("box", 600.0, BOX, STEEL, overhang=50.0, taper=Taper(70.0, 300.0)),
        Member(
            "boss",
            600.0,
            BOX,
            STEEL,
            (Seat("pin", 100 + 5j, 20.0),),
            (Hole.round("h", 400, 50),),
            boss=Boss(40.0, 60.0),
        ),
    ],
    ids=lambda member: member.name,
)
def test_the_closed_form_mass_is_that_of_the_meshed_outline(member):
    assert member.mass_properties[0] == pytest.approx(member.part.mass, rel=1e-9)


def test_inertia_of_a_rectangle():
    mass, centroid, inertia = Member("bar", 600.0, FLAT, STEEL).mass_properties
    assert (centroid, inertia) == pytest.approx((300, mass * (600**2 + 100**2) / 12))
