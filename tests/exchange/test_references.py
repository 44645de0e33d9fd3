from pathlib import Path

import pytest

from structcheck.exchange.references import referenced_files, resolve


def test_keys_in_any_letter_case_and_names_as_the_case_reads_them():
    data = {"Plate": {"OUTLINE": {"Dxf": " my  arm.dxf"}}}
    assert referenced_files(data) == {"my arm.dxf": "Plate.OUTLINE.Dxf"}


def test_a_null_in_json_names_no_file():
    data = {"plate": {"outline": {"dxf": None, "mesh": "a.msh", "unit": "m"}}}
    assert [*referenced_files(data)] == ["a.msh"]


@pytest.mark.parametrize(
    "plate", [3, [], {"outline": "a"}, {"outline": {"dxf": ["a"]}}, {"dxf": "a"}]
)
def test_a_case_that_is_not_valid_refers_to_nothing(plate):
    assert referenced_files({"plate": plate}) == {}


def test_a_path_written_on_windows():
    assert resolve("cad\\arm.dxf", Path("cases")) == Path("cases/cad/arm.dxf")
