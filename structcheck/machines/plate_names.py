"""What `on` can name in a plate."""

from collections.abc import Mapping
from dataclasses import dataclass

from structcheck.case.table import fold, nearest
from structcheck.errors import CaseError
from structcheck.exchange.shape import place
from structcheck.model.part import Part

MOST_LISTED = 20  # of the edges, and of the holes


@dataclass(frozen=True)
class Names:
    """Each of the `aliases` stands for one or more of the part's own names."""

    part: Part
    aliases: Mapping[str, tuple[str, ...]]

    def find(self, given: str) -> tuple[str, ...]:
        known = {name: (name,) for name in self.part.names} | dict(self.aliases)
        if matches := [given] if given in known else [n for n in known if fold(n) == fold(given)]:
            return known[matches[0]]
        guess = nearest(given, known)
        guess = f"{guess} The" if guess.endswith("?") else "the"
        raise CaseError(
            f'"{given[:60]}" is not known here; {guess} names are:\n{self._listing()}', "on"
        )

    def _listing(self) -> str:
        """Each name with where it is, since a drawing does not show them."""
        edges = []
        for name in dict.fromkeys(curve.name for curve in self.part.outline):
            own = [curve for curve in self.part.outline if curve.name == name]
            edges.append(
                f"{name}, from {place(own[0].at(0.0))} to {place(own[0].at(1.0))}"
                + f" and {len(own) - 1} more" * (len(own) > 1)
            )
        holes = [
            f"{name}, at {place(hole.center)}"
            + (f", {2 * hole.circle.radius:.4g} mm across" if hole.circle else "")
            for hole in self.part.holes
            for name in dict.fromkeys(curve.name for curve in hole.loop)
        ]
        lines = []
        for entries in (holes, edges):
            lines += entries[:MOST_LISTED]
            lines += [f"and {len(entries) - MOST_LISTED} more"] * (len(entries) > MOST_LISTED)
        return "\n".join(f"  {line}" for line in lines)
