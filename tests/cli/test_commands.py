import json
import subprocess
import sys

import pytest
import typer
from builders import CASES, run_cli

import structcheck
from structcheck.cli import app
from structcheck.cli.terminal import conclude
from structcheck.examples import list_examples

ARM = CASES / "servo_arm.toml"
SHARP = 'plate.holes.1={ shape = "rectangle", at = [300, 0], length = 30, height = 20 }'


def run_python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)


@pytest.mark.parametrize(
    ("setting", "status", "verdict"),
    [("plate.thickness=12 mm", 1, "fail"), (SHARP, 3, "inconclusive")],
)
def test_the_exit_status_is_the_verdict_and_json_is_alone_on_standard_output(
    tmp_path, setting, status, verdict
):
    done = run_cli("verify", ARM, "--out", tmp_path, "--json", "--set", setting)
    assert (done.returncode, json.loads(done.stdout)["verdict"]) == (status, verdict)
    assert json.loads((tmp_path / "result.json").read_text()) == json.loads(done.stdout)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["report.html", "result.json"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([ARM, "--set", "plate.thickness=26 kg"], "servo_arm.toml: plate.thickness: "),
        ([ARM, "--set", "plate.thickness"], "PATH=VALUE"),
        ([ARM, "--set", 'expect=[{ result = "nothing", value = 1 }]'], "expect.0.result"),
        ([ARM, "--out", ARM / "inside"], "not a folder"),
        (["missing.toml"], "missing.toml: there is no such file"),
    ],
)
def test_bad_input_exits_2_and_leaves_earlier_output_alone(tmp_path, arguments, words):
    (tmp_path / "result.json").write_text("earlier")
    done = run_cli("verify", "--out", tmp_path, *arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr
    assert "Traceback" not in done.stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [
        ("result.json", "earlier")
    ]


def test_a_drawing_that_an_earlier_run_left_is_pointed_out(tmp_path, capsys):
    for name in ("a1_cut.dxf", "b1_cut.dxf", "mine.dxf"):
        (tmp_path / name).touch()
    result = {"verdict": "pass", "members": {"a1": {}, "b1": {}}}
    with pytest.raises(typer.Exit):
        conclude(result, [tmp_path / "b1_cut.dxf", tmp_path / "result.json"], as_json=True)
    (line,) = capsys.readouterr().err.splitlines()
    assert "a1_cut.dxf is from an earlier run" in line


def test_an_internal_error_exits_4(monkeypatch, capsys, tmp_path):
    monkeypatch.setattr("structcheck.verification.run.verify_case", lambda *args: 1 / 0)
    monkeypatch.setattr(sys, "argv", ["structcheck", "verify", str(ARM), "--out", str(tmp_path)])
    with pytest.raises(SystemExit, match="4"):
        app.main()
    assert "no verdict: ZeroDivisionError" in capsys.readouterr().err


@pytest.mark.parametrize(
    "arguments",
    [["--help"], ["verify", str(CASES / "lift_table.toml"), "--set", "scissor.stages=99"]],
)
def test_help_and_bad_input_import_no_solver(arguments):
    done = run_python(
        f"import atexit, sys; sys.argv[1:] = {arguments}\natexit.register(lambda: print('loaded:',"
        " [m for m in ('anastruct', 'gmsh', 'cvxopt', 'matplotlib', 'scipy.sparse') if m in"
        " sys.modules]))\nfrom structcheck.cli.app import main; main()"
    )
    assert done.stdout.endswith("loaded: []\n")


def test_a_missing_system_library_gets_its_cure(tmp_path):
    (tmp_path / "gmsh.py").write_text(
        "raise OSError('libGLU.so.1: cannot open shared object file')"
    )
    done = run_cli("verify", ARM, cwd=tmp_path)
    assert done.returncode == 4
    assert "libGLU.so.1" in done.stderr
    assert "apt-get install libglu1-mesa" in done.stderr


def test_an_example_is_copied_out_but_never_over_a_changed_file(tmp_path):
    assert "lift_table_published" in run_cli("examples").stdout
    assert run_cli("examples", "lift_table", cwd=tmp_path).returncode == 0
    copy = tmp_path / "lift_table.toml"
    assert copy.read_text(encoding="utf-8") == (CASES / "lift_table.toml").read_text(
        encoding="utf-8"
    )
    copy.write_text("mine")
    assert (run_cli("examples", "lift_table", cwd=tmp_path).returncode, copy.read_text()) == (
        2,
        "mine",
    )


@pytest.mark.parametrize("example", list_examples().values(), ids=lambda example: example.name)
def test_every_example_loads_from_a_folder_of_its_own(tmp_path, example):
    for name, content in example.files().items():
        (tmp_path / name).write_bytes(content)
    assert structcheck.load_case(tmp_path / example.path.name).kind == example.kind


def test_the_python_api(tmp_path):
    assert structcheck.__all__ == ["CaseError", "Result", "load_case", "optimize", "verify"]
    result = structcheck.verify(structcheck.load_case(ARM, {"plate.thickness": "52 mm"}))
    assert (result.verdict, result.mass_kg) == ("pass", pytest.approx(2 * 16.251, rel=1e-4))
    result.to_dict()["members"].clear()
    assert result["members.plate.mass_kg"] == result.mass_kg
    assert json.loads(result.write(tmp_path, [])[0].read_text()) == result.to_dict()
    with pytest.raises(KeyError, match="did you mean members"):
        result["member"]
    with pytest.raises(AttributeError):
        result.verdict = "fail"
