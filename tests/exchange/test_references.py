from pathlib import Path

import pytest

from structcheck.exchange.references import referenced_files, resolve


def test_keys_in_any_letter_case_and_names_as_the_case_reads_them():
    assert referenced_files({"Plate": {"OUTLINE": {"Dxf": " my  arm.dxf"}}}) == ["my arm.dxf"]
    assert referenced_files({"plate": {"outline": {"mesh": "a.msh", "unit": "m"}}}) == ["a.msh"]


@pytest.mark.parametrize(
    "plate", [3, [], {"outline": "a"}, {"outline": {"dxf": ["a"]}}, {"dxf": "a"}]
)
def test_a_case_that_is_not_valid_refers_to_nothing(plate):
    assert referenced_files({"plate": plate}) == []


def test_a_path_written_on_windows():
    assert resolve("cad\\arm.dxf", Path("cases")) == Path("cases/cad/arm.dxf")
