"""A strip with a hole in tension, after Howland (1930) in Peterson's fit."""

import pytest
from plates import meets_its_expectations


@pytest.mark.parametrize("name", ["howland_10", "howland_25", "howland_40", "howland_50"])
def test_shipped_case(name):
    assert meets_its_expectations(name)
