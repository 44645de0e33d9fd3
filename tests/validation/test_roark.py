"""A strip with a hole in bending, from Roark's Formulas for Stress and Strain."""

from plates import meets_its_expectations


def test_shipped_case():
    assert meets_its_expectations("strip_bending")
