import json
import tomllib

import pytest

from structcheck.case.text import parse
from structcheck.errors import CaseError
from structcheck.service.lines import line_of

CASE = """name = "a # [b] = c"  # thickness = 1
[plate]
Thickness = 26
holes = [
  { at = [0, 0], diameter = 40 },  # a comment, with a comma
  { at = [1, 0],  diameter = 41 },
]
[[loads]]
mass = 1
[[loads]]
mass = 2
[loads.more]
x = 1
[optimize.vary]
"arms.a.height" = [1, 2]"""


@pytest.mark.parametrize(
    ("key", "line"),
    [
        ("name", 1),
        ("plate.thickness", 3),
        ("plate.outline", 2),
        ("plate.holes", 4),
        ("plate.holes.0.at.1", 5),
        ("plate.holes.1.diameter", 6),
        ("loads.0.mass", 9),
        ("loads.1.mass", 11),
        ("loads.1.at", 10),
        ("loads.1.more.x", 13),
        ("optimize.vary.arms.a.height", 15),
        ("material", None),
        ("", None),
    ],
)
def test_a_key_is_found_at_its_line(key, line):
    assert line_of(CASE, CaseError("is wrong", key)) == line


def test_a_key_is_found_in_json():
    text = json.dumps(tomllib.loads(CASE), indent=1)
    line = line_of(text, CaseError("is wrong", "plate.holes.1.diameter"))
    assert text.split("\n")[line - 1].strip() == '"diameter": 41'


def test_bad_syntax_has_the_line_that_the_parser_names():
    text = CASE.replace("= 26", "= 26 mm")
    with pytest.raises(CaseError) as refusal:
        parse(text)
    assert line_of(text, refusal.value) == 3
