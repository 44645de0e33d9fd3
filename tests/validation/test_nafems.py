"""NAFEMS LE1, the elliptic membrane."""

from plates import meets_its_expectations


def test_shipped_case():
    assert meets_its_expectations("nafems_le1")
