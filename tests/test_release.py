"""What a release has promised stays: names, flags, check ids, and the keys of cases and results.

`released.toml` was written down from the first release. Add to it, and never take from it.
"""

import inspect
import tomllib
from importlib import import_module
from pathlib import Path

import pytest
import typer
from builders import result_of, shipped

import structcheck
from structcheck.cli.app import app
from structcheck.machines.kinds import table_of

RELEASED = tomllib.loads(Path(__file__).with_name("released.toml").read_text("utf-8"))
# The tables of a result whose keys are the case's own names.
NAMED = {"load_cases", "members", "points", "holes", "probes", "reactions"}


def lost(part, name, present):
    return sorted(set(RELEASED[part][name].split()) - set(present))


def result_keys(value, path=""):
    """Dotted paths, with * for a name from the case, and nothing for a place in a list."""
    if isinstance(value, list):
        for item in value:
            yield from result_keys(item, path)
    elif isinstance(value, dict):
        named = path.rpartition(".")[2] in NAMED or "pin_forces_N" in path
        for key, item in value.items():
            inner = f"{path}.{'*' if named else key}".lstrip(".")
            yield inner
            yield from result_keys(item, inner)


def case_keys(node, tables, path=""):
    """The same from a JSON schema, whose references point into `tables`."""
    if "$ref" in node:
        node = tables[node["$ref"].rpartition("/")[2]]
    inside = dict(node.get("properties", {}))
    if isinstance(node.get("additionalProperties"), dict):
        inside["*"] = node["additionalProperties"]
    for key, child in inside.items():
        yield (inner := f"{path}.{key}".lstrip("."))
        yield from case_keys(child, tables, inner)
    for child in (*node.get("anyOf", ()), *filter(None, [node.get("items")])):
        yield from case_keys(child, tables, path)


@pytest.mark.parametrize(
    ("name", "signature"),
    [
        ("load_case", "(path, overrides=None)"),
        ("verify", "(case)"),
        ("optimize", "(case)"),
        ("Result.write", "(self, folder, formats=('html',))"),
        ("Result.to_dict", "(self)"),
        ("Result.__getitem__", "(self, path)"),
    ],
)
def test_the_public_functions_keep_their_arguments(name, signature):
    function = structcheck
    for part in name.split("."):
        function = getattr(function, part)
    plain = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    assert str(inspect.Signature(plain)) == signature


def test_the_public_classes_keep_their_attributes():
    result = structcheck.verify(shipped("jack"))
    for name in ("name", "verdict", "mass_kg", "utilization"):
        assert getattr(result, name) == result[name]
    error = structcheck.CaseError("is missing", "material", "lift.toml")
    assert (error.message, error.key, error.file) == ("is missing", "material", "lift.toml")
    assert isinstance(error, ValueError)


@pytest.mark.parametrize("name", RELEASED["flags"])
def test_a_command_keeps_its_flags(name):
    group = typer.main.get_command(app)
    options = (group if name == "structcheck" else group.commands[name]).params
    flags = [flag for option in options for flag in (*option.opts, *option.secondary_opts)]
    assert lost("flags", name, flags) == []


@pytest.mark.parametrize("study", RELEASED["checks"])
def test_the_checks_keep_their_ids(study):
    rules = import_module(f"structcheck.studies.{study}").RULES
    assert lost("checks", study, (rule.__name__ for rule in rules)) == []


@pytest.mark.parametrize("kind", RELEASED["cases"])
def test_a_kind_of_case_keeps_its_keys(kind):
    schema = table_of(kind).model_json_schema()
    assert lost("cases", kind, case_keys(schema, schema["$defs"])) == []


@pytest.mark.parametrize("name", RELEASED["results"])
def test_a_result_keeps_its_keys(name):
    assert lost("results", name, result_keys(result_of(shipped(name)))) == []
