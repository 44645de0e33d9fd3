"""The `[optimize]` table."""

from typing import Annotated, Any

from structcheck.case.fields import Size, between, one_of, whole
from structcheck.case.table import Table


class OptimizeTable(Table):
    method: Annotated[str, one_of("sizing", "holes", "topology")] = "sizing"
    seed: Annotated[int, whole(0, 2**32 - 1)] = 1
    step: Size = 0.1  # lengths are rounded to this

    # Sizing
    vary: dict[str, Any] = {}
    objective: Annotated[str, one_of("mass", "force")] = "mass"
    algorithm: Annotated[str, one_of("harris_hawks", "differential_evolution")] = "harris_hawks"
    population: Annotated[int, whole(5, 1000)] | None = None
    iterations: Annotated[int, whole(1, 100_000)] | None = None
    max_aspect: Annotated[float, between(1, 1000)] | None = None

    # Holes and topology
    min_ligament: Size | None = None  # also the least member size, and the ring around a bore
    min_radius: Size | None = None  # of what is cut
