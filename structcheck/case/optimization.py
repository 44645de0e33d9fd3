"""The `[optimize]` table."""

from typing import Annotated, Any

from structcheck.case.fields import Size, between, one_of, whole
from structcheck.case.table import Table


class OptimizeTable(Table):
    method: Annotated[str, one_of("sizing", "holes", "topology")] = "sizing"
    seed: Annotated[int, whole(0, 2**32 - 1)] = 1
    max_aspect: Annotated[float, between(1, 1000)] | None = None
    min_ligament: Size | None = None
    vary: dict[str, Any] = {}
