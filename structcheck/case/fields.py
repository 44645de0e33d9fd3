"""The types of a case's values. Each reads what a user typed, and gives the model's units."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Union

import numpy as np
from pydantic import BeforeValidator, Field, PlainValidator, ValidationInfo

from structcheck.case import units
from structcheck.case.table import Table, fold, nearest, printable
from structcheck.errors import CaseError, located
from structcheck.model.numbers import Array, require

SHORTEST, LONGEST = 1e-3, 1e6  # mm


@dataclass(frozen=True)
class Population:
    """In place of one quantity, its number in many designs. Reading it gives an array."""

    numbers: Array
    unit: str


def read(value: Any, dimension: units.Dimension, info: ValidationInfo) -> Any:
    if isinstance(value, Population):
        return value.numbers * read(f"1 {value.unit}", dimension, info)
    return units.read_quantity(value, dimension, (info.context or {}).get(dimension.name, ""))


def quantity(
    dimension: units.Dimension,
    low: float = -np.inf,
    high: float = np.inf,
    words: str = "",
) -> PlainValidator:
    """A quantity from `low` to `high`, which `words` name for the message."""

    def check(value: Any, info: ValidationInfo) -> Any:
        number = read(value, dimension, info)
        require(
            (number >= low) & (number <= high),
            "",
            "{value} is out of range; " + f"make it {words}",
            value=value,
        )
        return number

    return PlainValidator(check, json_schema_input_type=str | float)


def positive(dimension: units.Dimension) -> PlainValidator:
    return quantity(dimension, 1e-30, words="greater than zero")


def not_negative(dimension: units.Dimension) -> PlainValidator:
    return quantity(dimension, 0, words="zero or more")


def between(low: float, high: float) -> PlainValidator:
    return quantity(units.RATIO, low, high, f"{low:g} to {high:g}")


def whole(low: int, high: int) -> PlainValidator:
    def check(value: Any) -> int:
        number = units.read_quantity(value, units.RATIO)
        if number != int(number) or not low <= number <= high:
            raise CaseError(f"{value} is out of range; give a whole number from {low} to {high}")
        return int(number)

    return PlainValidator(check, json_schema_input_type=int)


def choose(value: Any, choices: Any) -> str:
    """The choice that `value` names, in any letter case."""
    for choice in choices:
        if fold(choice) == fold(str(value)):
            return str(choice)
    raise CaseError(f'"{str(value)[:60]}" is not known here; {nearest(str(value), choices)}')


def one_of(*choices: str) -> PlainValidator:
    schema: Any = Literal[choices]
    return PlainValidator(lambda value: choose(value, choices), json_schema_input_type=schema)


def tagged(
    key: str, tables: Mapping[str, type[Table]], named: Callable[[str], Any] | None = None
) -> PlainValidator:
    """One of `tables`, picked by its `key`; or text, which `named` looks up."""

    def pick(value: Any, info: ValidationInfo) -> Any:
        if isinstance(value, Table):  # validated already
            return value
        if named and isinstance(value, str):
            return named(value)
        tags = [v for k, v in value.items() if fold(k) == key] if isinstance(value, Mapping) else []
        if not tags:
            raise CaseError(f"expected a table with a {key}, one of {', '.join(tables)}")
        with located(under=key):
            table = tables[choose(tags[0], tables)]
        return table.model_validate(value, context=info.context)

    schema: Any = Union[(*tables.values(), *([str] if named else []))]
    return PlainValidator(pick, json_schema_input_type=schema)


def vector(
    dimension: units.Dimension, single: Callable[[Any], Any] | None = None
) -> PlainValidator:
    """[x, y] as a complex number. `single` gives the meaning of a lone quantity, if it has one."""

    def check(value: Any, info: ValidationInfo) -> Any:
        if single and not isinstance(value, list):
            return single(read(value, dimension, info))
        if not isinstance(value, list) or len(value) != 2:
            raise CaseError(
                f'expected [x, y], as in ["{dimension.example}", "{dimension.example}"]'
            )
        parts = []
        for index, part in enumerate(value):
            with located(under=str(index)):
                parts.append(read(part, dimension, info))
        return parts[0] + 1j * parts[1]

    pair = tuple[str | float, str | float]
    return PlainValidator(check, json_schema_input_type=pair | str | float if single else pair)


def _text(value: Any) -> str:
    if isinstance(value, list | dict) or not 0 < len(str(value).strip()) <= 300:
        raise CaseError("expected text in quotes, of 1 to 300 characters")
    return printable(str(value))


def _downward(force: Any) -> Any:
    require(
        force >= 0, "", "a single force acts downward and is positive; for any other, write [x, y]"
    )
    return -1j * force


def _example(dimension: units.Dimension) -> Any:
    return Field(examples=[dimension.example])


Text = Annotated[str, PlainValidator(_text, json_schema_input_type=str)]
Size = Annotated[
    float, quantity(units.LENGTH, SHORTEST, LONGEST, "0.001 mm to 1 km"), _example(units.LENGTH)
]
Distance = Annotated[float, quantity(units.LENGTH, 0, LONGEST, "0 to 1 km"), _example(units.LENGTH)]
Position = Annotated[
    float, quantity(units.LENGTH, -LONGEST, LONGEST, "within 1 km of 0"), _example(units.LENGTH)
]
Location = Annotated[complex, vector(units.LENGTH)]
Angle = Annotated[float, quantity(units.ANGLE), _example(units.ANGLE)]
Mass = Annotated[float, not_negative(units.MASS), _example(units.MASS)]
Inertia = Annotated[float, not_negative(units.INERTIA), _example(units.INERTIA)]
Force = Annotated[float, positive(units.FORCE), _example(units.FORCE)]
LoadForce = Annotated[complex, vector(units.FORCE, single=_downward)]
Torque = Annotated[float, positive(units.MOMENT), _example(units.MOMENT)]
Stress = Annotated[float, positive(units.STRESS), _example(units.STRESS)]
Speed = Annotated[float, not_negative(units.SPEED), _example(units.SPEED)]
Efficiency = Annotated[float, between(0.01, 1)]
Factor = Annotated[float, between(1, 100)]
# One table where a list of them is meant, as with [loads] for [[loads]].
ListOrOne = BeforeValidator(lambda value: value if isinstance(value, list) else [value])
