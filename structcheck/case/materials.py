"""Materials: a grade by name, or a table of properties."""

import re
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, PlainValidator, ValidationInfo

from structcheck.case import units
from structcheck.case.fields import Stress, Text, between, positive
from structcheck.case.table import Table, nearest
from structcheck.errors import CaseError
from structcheck.model.material import Material
from structcheck.model.numbers import Real, require

# EN 10025-2: the yield strength in MPa up to each thickness in mm, and the ultimate strength.
THICKNESSES = (16, 40, 63, 80, 100)
STEELS = {
    "S235": ((235, 225, 215, 215, 215), 360),
    "S275": ((275, 265, 255, 245, 235), 410),
    "S355": ((355, 345, 335, 325, 315), 470),
}
ALUMINUM = {"6061-T6": (240, None), "6082-T6": (250, 290)}
STEEL_MODULI = (190e3, 220e3)  # a custom material within these is taken for a steel

_STEEL = re.compile(r"(S\d{3})(?:JR|J0|JO|J2|K2)?(?:G[1-4])?H?(?:\+(?:N|AR|M))?")
_ALLOY = re.compile(r"(?:EN)?(?:AW|AA|AL)?(\d{4})(T6)")


@dataclass(frozen=True)
class Grade:
    name: str

    def build(self, thickness: Real) -> Material:
        if self.name in ALUMINUM:
            return Material(self.name, 70e3, 0.3, 2700e-9, *ALUMINUM[self.name], family="aluminum")
        yields, ultimate = STEELS[self.name]
        require(
            thickness <= THICKNESSES[-1],
            "material",
            f"{self.name} is tabulated up to {THICKNESSES[-1]} mm, and this is {{thickness:g}} mm "
            "thick; give the material as a table with its yield strength",
            thickness=thickness,
        )
        strength = np.array(yields, dtype=float)[np.searchsorted(THICKNESSES, thickness)]
        return Material(self.name, 210e3, 0.3, 7850e-9, strength, ultimate, "steel")


class CustomMaterial(Table):
    name: Text = "custom"
    E: Stress
    poisson: Annotated[float, between(0, 0.5), Field(examples=["0.3"])]
    density: Annotated[float, positive(units.DENSITY), Field(examples=[units.DENSITY.example])]
    yield_strength: Stress = Field(alias="yield")
    ultimate: Stress | None = None

    def oddities(self) -> list[str]:
        """Values that no structural material has, which point to a slip in the units."""
        usual = {
            f"E of {self.E:.4g} MPa": (self.E, 1e3, 5e5),
            f"density of {self.density * 1e9:.4g} kg/m³": (self.density * 1e9, 300, 2e4),
            f"yield strength of {self.yield_strength:.4g} MPa": (self.yield_strength, 10, 3e3),
        }
        odd = [words for words, (value, low, high) in usual.items() if not low <= value <= high]
        return [f"The material's {' and '.join(odd)} would be unusual; check the units."] * bool(
            odd
        )

    def build(self, thickness: Real) -> Material:
        if self.ultimate is not None and self.ultimate < self.yield_strength:
            raise CaseError(
                "is below the yield strength; swap or correct them", "material.ultimate"
            )
        steel = STEEL_MODULI[0] <= self.E <= STEEL_MODULI[1]
        family: Literal["steel", "other"] = "steel" if steel else "other"
        return Material(
            self.name,
            self.E,
            self.poisson,
            self.density,
            self.yield_strength,
            self.ultimate,
            family,
        )


def _read(value: Any, info: ValidationInfo) -> Grade | CustomMaterial:
    if isinstance(value, dict | CustomMaterial):
        return CustomMaterial.model_validate(value, context=info.context)
    plain = re.sub(r"[\s_-]", "", str(value)).upper()
    found = _STEEL.fullmatch(plain) or _ALLOY.fullmatch(plain)
    name = "-".join(found.groups()) if found else plain
    if name not in STEELS and name not in ALUMINUM:
        cure = nearest(name, [*STEELS, *ALUMINUM], count=3)
        raise CaseError(
            f'"{str(value)[:60]}" is not a known grade; {cure} '
            "(or give a table with E, poisson, density, yield and ultimate)"
        )
    return Grade(name)


MaterialEntry = Annotated[
    Grade | CustomMaterial,
    PlainValidator(_read, json_schema_input_type=str | CustomMaterial),
    Field(examples=["S235"]),
]
