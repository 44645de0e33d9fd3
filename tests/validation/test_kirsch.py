"""A hole in a wide plate, after Kirsch (1898)."""

from plates import meets_its_expectations


def test_shipped_case():
    assert meets_its_expectations("kirsch")
