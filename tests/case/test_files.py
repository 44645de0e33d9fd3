"""Case files as people save them, and as they get them wrong."""

import json
import tomllib

import pytest
from builders import CASES, listed, shipped, statics

from structcheck import CaseError, load_case
from structcheck.case.paths import with_path
from structcheck.case.writing import write_case

TEXT = (CASES / "lift_table_published.toml").read_text(encoding="utf-8")
TYPED = (
    TEXT.replace("ć", "c")
    .replace(" deg", "°")
    .replace("0.42 m", "0,42 m")
    .replace("MPa", "N/mm²")
    .replace('"S235"', '"s235jr"')
)
INCHES = TEXT.replace('"1.4 m"', f'"{1400 / 25.4} in"').replace(
    'mass = "1 t"', f'force = "{9810 / 4.4482216152605} lbf"'
)


def load(tmp_path, content):
    path = tmp_path / "lift.toml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_case(path)


def fingerprint(case):
    solution = statics(case)
    strength = case.design.model.members[0].material.yield_strength
    return [*listed(solution, solution.actuator_force), case.design.rules.limits.stress, strength]


@pytest.mark.parametrize(
    "content",
    [
        *(
            TYPED.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
        ),
        TYPED.replace("\n", "\r\n"),
        TYPED.replace("\n", "\r"),
        TEXT.upper(),
        INCHES,
        json.dumps(tomllib.loads(TEXT)),
        TEXT.replace("[[loads]]", "[loads]"),
        TEXT.replace('"1.4 m"', "1400").replace("[scissor]", '[units]\nlength = "mm"\n[scissor]'),
    ],
    ids=lambda content: "",
)
def test_it_reads_like_the_clean_file(tmp_path, content):
    assert fingerprint(load(tmp_path, content)) == pytest.approx(
        fingerprint(shipped("lift_table_published"))
    )


@pytest.mark.parametrize(
    ("old", "new", "key", "cure"),
    [
        ('"1.4 m"', '"1.4 kg"', "scissor.arm_length", "a length belongs here"),
        ('"1.4 m"', "nan", "scissor.arm_length", "finite"),
        ('"1.4 m"', '"2*0.7 m"', "scissor.arm_length", "work it out"),
        ('"1.4 m"', "2*700", "scissor.arm_length", "one number with its unit"),
        ('"1.4 m"', "“1.4 m”", "scissor.arm_length", "curly quotes"),
        ('"1.4 m"', '"-1.4 m"', "scissor.arm_length", "make it"),
        ("arm_length", "arm_lenght", "scissor.arm_lenght", "did you mean arm_length"),
        ('pin_diameter = "12 mm"', "", "scissor.pin_diameter", "add it"),
        ('"24 mm", wall = "4 mm"', '"24 mm", wall = "14 mm"', "arms.a.section.wall", "no inside"),
        ('"12 mm"', '"17 mm"', "scissor.pin_diameter", "16 mm web of a1"),
        ('"980 mm"', '"1500 mm"', "actuator.to.at", "0 to 1400 mm"),
        ('"980 mm"', '"705 mm"', "scissor.pin_diameter", "overlap"),
        ('"b1"', '"b2"', "actuator.to.arm", "no arm"),
        ("stages = 1", "stages = 100000", "scissor.stages", "1 to 12"),
        ("poses = 41", "poses = 1e9", "scissor.poses", "2 to 721"),
        ('"60 deg"', '"95 deg"', "scissor.angle.1", "dead center"),
        ('"S235"', '"S253"', "material", "S235"),
        ('"scissor"', '"sissor"', "kind", "did you mean scissor"),
        ("format = 1", "format = 2", "format", "upgrade"),
        ("[arms.b]", "[arms.c]", "arms.c", "name them a and b"),
        ("poses = 41", "poses = 41\nposes = 3", "scissor.poses", "twice"),
    ],
)
def test_bad_input_names_the_file_the_key_and_the_cure(tmp_path, old, new, key, cure):
    assert old in TEXT
    with pytest.raises(CaseError) as caught:
        load(tmp_path, TEXT.replace(old, new))
    assert str(caught.value).startswith(f"{tmp_path / 'lift.toml'}: {key}: ")
    assert cure in caught.value.message


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"\x89PNG\x81\x8d", "encoding"),
        (b"x = " + b"[" * 5000, "nested"),
        (b"#" * 2_000_001, "limit"),
        (b'{"kind": 1, "kind": 2}', "twice"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_case_at_all(tmp_path, content, words):
    with pytest.raises(CaseError, match=words):
        load(tmp_path, content)


def test_one_arm_overrides_only_what_it_names():
    members = shipped("three_stage", {"arms.a2.section.height": "140 mm"}).design.model.members
    sizes = {member.name: (member.section.height, member.section.width) for member in members}
    assert (sizes["a1"], sizes["a2"], sizes["a3"]) == ((120, 60), (140, 60), (120, 60))


@pytest.mark.parametrize(
    ("path", "words"),
    [
        ("loads.3.mass", "count from 0 to 0"),
        ("material.E", "single value"),
        ("scissor..x", "dotted path"),
        ("scissor.stagez", "did you mean stages"),
    ],
)
def test_an_override_with_a_wrong_path(path, words):
    with pytest.raises(CaseError, match=words):
        shipped("three_stage", {path: 1})


def test_the_digest_follows_the_content_and_not_the_layout(tmp_path):
    digest = shipped("lift_table_published").digest
    assert load(tmp_path, TEXT.replace(" = ", "=").encode("utf-16")).digest == digest
    assert shipped("lift_table_published", {"loads.0.mass": "2 t"}).digest != digest


@pytest.mark.parametrize("as_json", [False, True])
def test_writing_a_case_back_keeps_its_content_and_comments(as_json):
    text = (CASES / "servo_arm.toml").read_text(encoding="utf-8")
    data = tomllib.loads(text)
    holes = [*data["plate"]["holes"], {"shape": "circle", "at": [150, 0], "diameter": 30}]
    changed = with_path(with_path(data, "plate.holes", holes), "loads.0.name", 'a "b"\n[c]')
    written = write_case(changed, json.dumps(data) if as_json else text, "heading")
    assert tomllib.loads(written) == changed
    assert ("raised to 60°" in written) != as_json
