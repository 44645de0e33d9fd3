"""Text such as "0,42 m" to a number in the model's units."""

import difflib
import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from structcheck.errors import CaseError


@dataclass(frozen=True)
class Dimension:
    """`name` is its key in `[units]`, and `unit` the model's unit for it."""

    name: str
    unit: str
    example: str

    @property
    def words(self) -> str:
        name = self.name.replace("_", " ")
        return f"an {name}" if name[0] in "aei" else f"a {name}"


LENGTH = Dimension("length", "mm", "120 mm")
ANGLE = Dimension("angle", "rad", "20 deg")
MASS = Dimension("mass", "kg", "500 kg")
FORCE = Dimension("force", "N", "5000 N")
MOMENT = Dimension("moment", "N*mm", "200 N*m")
STRESS = Dimension("stress", "MPa", "160 MPa")
DENSITY = Dimension("density", "kg/mm^3", "7850 kg/m^3")
INERTIA = Dimension("inertia", "kg*mm^2", "0.01 kg*m^2")
SPEED = Dimension("speed", "mm/s", "0.05 m/s")
ACCELERATION = Dimension("acceleration", "mm/s^2", "0.2 m/s^2")
ROTATION = Dimension("rotational_speed", "rad/s", "3000 rpm")
ANGULAR_ACCELERATION = Dimension("angular_acceleration", "rad/s^2", "0.5 rad/s^2")
TIME = Dimension("time", "s", "5 s")
FLOW = Dimension("flow", "mm^3/s", "20 L/min")
POWER = Dimension("power", "N*mm/s", "1.5 kW")
RATIO = Dimension("ratio", "", "0.1")
DIMENSIONS = (
    *(LENGTH, ANGLE, MASS, FORCE, MOMENT, STRESS, DENSITY, INERTIA),
    *(SPEED, ACCELERATION, ROTATION, ANGULAR_ACCELERATION, TIME, FLOW, POWER),
)

LARGEST = 1e15
_NUMBER = re.compile(
    r"([+-]?)\s*((?:\d|[.,]\d)(?:[\d.,]|[ '’](?=\d{3}(?!\d)))*)(e[+-]?\d+)?\s*(.*)", re.I | re.S
)
_FRACTION = re.compile(r"([+-]?)\s*(?:(\d{1,6})(?:\s+|-))?(\d{1,3})[/⁄](\d{1,3})\s*(.*)", re.S)
_INCH = re.compile(r"in\.?|inch|inches", re.I)
_FACTOR = re.compile(r"([*/]?)([A-Za-z]+)(?:\^?(-?[1-4]))?")
_SIGNS = {
    "°": "deg",
    "º": "deg",
    "˚": "deg",
    "″": "in",
    '"': "in",
    "%": "percent",
    "−": "-",
    "–": "-",
}


def read_quantity(value: Any, dimension: Dimension, default_unit: str = "") -> float:
    """`default_unit` serves a bare number."""
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise CaseError(f'expected {dimension.words}, such as "{dimension.example}"')
    return _read(str(value), dimension, default_unit)


@lru_cache(maxsize=4096)
def _read(text: str, dimension: Dimension, default_unit: str) -> float:
    number, unit = split_quantity(text, dimension.example, default_unit)
    if not unit and dimension is not RATIO:
        if not default_unit and number != 0:
            usual = dimension.example.split(" ", 1)[1]
            raise CaseError(
                f'{text} has no unit; write "{text} {usual}", '
                f'or set {dimension.name} = "{usual}" under [units]'
            )
        unit = default_unit or dimension.unit
    quantity = number * unit_factor(unit, dimension, text)
    if abs(quantity) > LARGEST:
        raise CaseError(f'"{text}" is beyond any real machine; check the number and its unit')
    return quantity


def split_quantity(
    text: str, example: str = LENGTH.example, default_unit: str = ""
) -> tuple[float, str]:
    """The number, and the text of the unit after it. Inches alone may come as a fraction."""
    plain = "".join(_SIGNS.get(sign, sign) for sign in text)
    # Raised digits are powers: they must not run into the number before them.
    plain = re.sub("(?<=\\d)(?=[⁰¹²³⁴-⁹])", "^", plain)
    plain = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", plain)  # nor must 1½ become 11/2
    plain, shown = unicodedata.normalize("NFKC", plain).replace("−", "-").strip(), text[:60]
    if (fraction := _FRACTION.fullmatch(plain)) and _INCH.fullmatch(fraction[5] or default_unit):
        return _inches(fraction, shown), fraction[5]
    if not (found := _NUMBER.fullmatch(plain)):
        raise CaseError(f'"{shown}" is not a finite number; write one such as "{example}"')
    sign, digits, exponent, unit = found.groups()
    if re.match(r"[\d*/⁄+^(×-]|x\s*\d", unit) or re.search(
        r"[*/+×-]\s*\d{2}|[+×]|[*/]\s*\d", unit.replace("**", "^")
    ):
        raise CaseError(
            f'"{shown}" is an expression; work it out and write one number, as in "{example}"'
        )
    number = float(sign + _decimal(digits, shown) + (exponent or ""))
    if not math.isfinite(number):
        raise CaseError(f'"{shown}" is not a finite number; write one such as "{example}"')
    return number, unit


def _inches(fraction: re.Match[str], text: str) -> float:
    """Only as a rule is divided: 11/2 is more likely a slip for 1 1/2 than 5.5."""
    whole, above, below = (int(part or 0) for part in fraction.group(2, 3, 4))
    if below not in (2, 4, 8, 16, 32, 64, 128) or not 0 < above < below:
        raise CaseError(
            f'"{text}" is not a usual fraction of an inch; write one such as "3/16 in" or'
            ' "1 1/2 in", or a decimal'
        )
    return (whole + above / below) * (-1 if fraction[1] == "-" else 1)


def _decimal(digits: str, text: str) -> str:
    """The digits with a decimal point and no grouping."""
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        raise CaseError(
            f'"{text}" is ambiguous: the comma may group thousands or mark decimals; '
            f"write {digits.replace(',', '')} or {digits.replace(',', '.')}"
        )
    if re.fullmatch(r"\d*[.,]?\d*", digits):
        return digits.replace(",", ".")
    grouped = re.fullmatch(r"([1-9]\d{0,2}([., '’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?", digits)
    if not grouped:
        raise CaseError(f'"{text}" is not one number; write it with digits and one decimal point')
    return f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"


def unit_factor(unit: str, dimension: Dimension, text: str = "") -> float:
    """What one `unit` is in the model's unit of the dimension."""
    given = _parse_unit(unit)
    if given.dimensionality == (wanted := _parse_unit(dimension.unit)).dimensionality:
        return float(f"{_registry().convert(1.0, given, wanted):.15g}")
    actual = dimension_of(unit)
    hint = f'such as "{dimension.example}"'
    if dimension is FORCE and actual is MASS:
        hint += " or in lbf or kgf"
    raise CaseError(
        f'"{text or unit}" is {"in other units" if actual is RATIO else actual.words}, '
        f"but {dimension.words} belongs here; write one {hint}"
    )


def dimension_of(unit: str) -> Dimension:
    given = _parse_unit(unit).dimensionality
    return next((d for d in DIMENSIONS if _parse_unit(d.unit).dimensionality == given), RATIO)


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(Path(__file__).with_name("units.txt"))


@cache
def _names() -> dict[str, str]:
    """Letter case does not matter: no two units differ by it alone."""
    return {name.lower(): name for name in _registry()}


def _parse_unit(text: str) -> Any:
    """Only products of known names reach pint, whose own parser evaluates expressions."""
    plain = re.sub(r"\s*([*/^])\s*", r"\1", text.replace("**", "^").strip().rstrip("."))
    plain = re.sub(r"[\s·⋅.]+|-(?=[A-Za-z])", "*", plain.replace("μ", "u").replace("µ", "u"))
    plain = re.sub(r"(?i)^kg(?=[cm]?m\^?2$)", "kg*", plain)  # kgm², as data sheets print it
    factors = _FACTOR.findall(plain)
    if _FACTOR.sub("", plain) or len(factors) > 6 or re.search(r"/.*\*", plain):
        raise CaseError(f'"{text[:60]}" is not a unit; write one such as mm, kN, N/mm2 or kg*m^2')
    unit = _registry().Unit("")
    for operator, name, power in factors:
        unit *= _registry().Unit(_known(name)) ** (int(power or 1) * (-1 if operator == "/" else 1))
    return unit


def _known(name: str) -> str:
    if name.lower() in ("ton", "tons"):
        raise CaseError(
            f'"{name}" is ambiguous: a metric, a short and a long ton differ; write t, kg or lb'
        )
    if name.lower() == "mn" and name != "MN":
        raise CaseError(f'"{name}" is ambiguous between millinewton and meganewton; write N or kN')
    if name.lower() not in _names():
        near = difflib.get_close_matches(name.lower(), _names(), n=1, cutoff=0.75)
        cure = (
            f"did you mean {_names()[near[0]]}?"
            if near
            else "use one such as mm, in, kg, lb, N, lbf, MPa, ksi or mm/s"
        )
        raise CaseError(f'"{name[:60]}" is not a known unit; {cure}')
    return _names()[name.lower()]
