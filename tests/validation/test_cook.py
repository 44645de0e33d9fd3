"""Cook's tapered membrane."""

from plates import meets_its_expectations


def test_shipped_case():
    assert meets_its_expectations("cook")
