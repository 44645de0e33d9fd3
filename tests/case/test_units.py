import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from structcheck.case import units
from structcheck.case.common import read_default_units
from structcheck.case.units import read_quantity
from structcheck.errors import CaseError


@pytest.mark.parametrize(
    ("text", "dimension", "value"),
    [
        ("1.4 m", units.LENGTH, 1400),
        ("0,42 m", units.LENGTH, 420),
        ("0,420m", units.LENGTH, 420),
        ("1 400 MM", units.LENGTH, 1400),
        ("1\u202f400,5\u00a0mm", units.LENGTH, 1400.5),
        ("1.400,5 mm", units.LENGTH, 1400.5),
        ("1,400.5 mm", units.LENGTH, 1400.5),
        ("55 in", units.LENGTH, 1397),
        ('55"', units.LENGTH, 1397),
        ("1/4 in", units.LENGTH, 6.35),
        ("1 1/2 in", units.LENGTH, 38.1),
        ("-1-1/2 inches", units.LENGTH, -38.1),
        ('3/16"', units.LENGTH, 4.7625),
        ("¼ in", units.LENGTH, 6.35),
        ("1½″", units.LENGTH, 38.1),
        ("−90 mm", units.LENGTH, -90),
        ("20°", units.ANGLE, math.radians(20)),
        ("1 t", units.MASS, 1000),
        ("100 lb", units.MASS, 45.359237),
        ("100 lbf", units.FORCE, 444.82216152605),
        ("10 KN", units.FORCE, 1e4),
        ("160 N/mm²", units.STRESS, 160),
        ("160 N/mm2", units.STRESS, 160),
        ("160 mpa", units.STRESS, 160),
        ("2.1e5 N / mm**2", units.STRESS, 210e3),
        ("160 bar", units.STRESS, 16),
        ("1 ksi", units.STRESS, 6.894757293168),
        ("7850 kg/m³", units.DENSITY, 7850e-9),
        ("0.01 kgm²", units.INERTIA, 1e4),
        ("2 kN·m", units.MOMENT, 2e6),
        ("2 Nm", units.MOMENT, 2e3),
        ("18 m/min", units.SPEED, 300),
        ("60 rpm", units.ROTATION, 2 * math.pi),
        ("15,7 %", units.RATIO, 0.157),
    ],
)
def test_quantities_as_people_write_them(text, dimension, value):
    assert read_quantity(text, dimension) == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(
    ("value", "dimension", "words"),
    [
        ("1.4 kg", units.LENGTH, "is a mass, but a length"),
        ("20 mm", units.ANGLE, "an angle belongs"),
        ("500 lb", units.FORCE, "lbf"),
        ("1,400 mm", units.LENGTH, "ambiguous.*1400 or 1.400"),
        ("1 ton", units.MASS, "ambiguous"),
        ("5 mN", units.FORCE, "ambiguous"),
        (1400, units.LENGTH, r"no unit.*\[units\]"),
        (math.nan, units.LENGTH, "not a finite number"),
        ("inf mm", units.LENGTH, "not a finite number"),
        ("1e999 mm", units.LENGTH, "not a finite number"),
        ("2*700 mm", units.LENGTH, "expression"),
        ("1 m + 40 mm", units.LENGTH, "expression"),
        ("1/2 mm", units.LENGTH, "expression"),
        ("1½ m", units.LENGTH, "expression"),
        ("1/2", units.LENGTH, "expression"),
        ("1+1/2 in", units.LENGTH, "expression"),
        ("2 - 1/2 in", units.LENGTH, "expression"),
        ("1/2/2 in", units.LENGTH, "expression"),
        ("11/2 in", units.LENGTH, "not a usual fraction"),
        ("1/0 in", units.LENGTH, "not a usual fraction"),
        ("1/2 in", units.FORCE, "is a length"),
        ("10² mm", units.LENGTH, "expression"),
        ("9**9**9 mm", units.LENGTH, "expression"),
        ("1.4.1 m", units.LENGTH, "not one number"),
        ("3 metr", units.LENGTH, "did you mean metre"),
        (True, units.LENGTH, "expected a length"),
    ],
)
def test_what_is_not_one_clear_quantity_is_refused(value, dimension, words):
    with pytest.raises(CaseError, match=words):
        read_quantity(value, dimension)


def test_a_bare_fraction_needs_inches_as_the_default():
    assert read_quantity("1 1/8", units.LENGTH, "inches") == pytest.approx(28.575)
    with pytest.raises(CaseError, match="expression"):
        read_quantity("1/8", units.LENGTH, "mm")


def test_a_wrong_default_unit_is_answered_with_a_unit():
    with pytest.raises(CaseError, match='"lbs" is not a unit of force but of mass; write "lbf"'):
        read_default_units({"force": "lbs"})


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.text("0123456789.,eE+-*/^ ()%°mkgNin²'", max_size=12))
def test_any_text_gives_a_finite_number_or_a_message(text):
    try:
        outcome = math.isfinite(read_quantity(text, units.LENGTH, "mm"))
    except CaseError as error:
        outcome = bool(error.message)
    assert outcome
