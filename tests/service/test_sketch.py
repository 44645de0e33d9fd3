import sys
from dataclasses import replace
from types import SimpleNamespace

from builders import shipped

from structcheck.report.sketch import sketch


def test_a_mechanism_is_drawn_at_the_ends_of_its_travel():
    svg = sketch(shipped("lift_table", {"scissor.angle": ["23 deg", "57 deg"]})).svg
    assert "23°" in svg
    assert "57°" in svg


def test_a_further_model_is_drawn_only_if_its_pages_know_how(monkeypatch):
    case, pages = shipped("servo_arm"), SimpleNamespace()
    model = type("Novel", (), {"__module__": "structcheck.model.novel"})()
    case = replace(case, design=replace(case.design, model=model))
    monkeypatch.setitem(sys.modules, "structcheck.report.pages.novel", pages)
    assert sketch(case) is None
    pages.sketch = lambda model, rules: (model, rules)
    assert sketch(case) == (model, case.design.rules)
