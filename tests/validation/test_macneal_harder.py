"""The straight cantilever of MacNeal and Harder (1985)."""

from plates import meets_its_expectations


def test_shipped_case():
    assert meets_its_expectations("macneal_harder")
