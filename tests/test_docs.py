"""The manual's commands run, and its links lead somewhere."""

import re
import shlex
import shutil

import pytest
from builders import CASES, ROOT, run_cli

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def test_the_readme_s_first_command_passes(tmp_path):
    shutil.copytree(CASES, tmp_path / "cases")
    python, script, *arguments = shlex.split(blocks(PAGES[0])[0][1].splitlines()[0], comments=True)
    assert (python, script) == ("python3", "run.py")
    done = run_cli(*arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout[:4]) == (0, "PASS"), done.stderr
    assert (tmp_path / "out" / "report.html").exists()


def test_the_tutorial_from_start_to_end(tmp_path):
    for language, text in blocks(ROOT / "docs" / "tutorial.md"):
        if language == "toml":
            with (tmp_path / "lift.toml").open("a", encoding="utf-8") as case:
                case.write(text)
            continue
        for line in text.splitlines():
            done = run_cli(*shlex.split(line, comments=True)[1:], cwd=tmp_path)
            assert done.returncode == (1 if "# exits 1" in line else 0), (
                line + done.stdout + done.stderr
            )
    assert "holes" in (tmp_path / "cut" / "optimized.toml").read_text(encoding="utf-8")
    assert (tmp_path / "cut" / "optimized_a1.dxf").exists()


def test_the_python_example(tmp_path, monkeypatch, capsys):
    shutil.copytree(CASES, tmp_path / "cases")
    monkeypatch.chdir(tmp_path)
    exec(dict(blocks(ROOT / "docs" / "results.md"))["python"], {})
    assert capsys.readouterr().out.startswith("pass")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w-]", "", title.lower().replace(" ", "-")) for title in titles
            ]
