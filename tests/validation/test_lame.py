"""Lamé's thick ring under inner pressure."""

from plates import meets_its_expectations


def test_shipped_case():
    assert meets_its_expectations("lame")
