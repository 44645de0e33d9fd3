"""The verdict and the headline figures in words, for the top of the report and the terminal."""

from collections.abc import Mapping
from typing import Any

from structcheck.report.blocks import place_words
from structcheck.verification.rating import number

MOST_REASONS = 6
MOST_LOAD_CASES = 12
Result = Mapping[str, Any]


def headline(result: Result) -> str:
    worst = result["governing"]
    if worst is None:
        return "No design check governs."
    place, unit = place_words(worst), f" {worst['unit']}" if worst["unit"] else ""
    return (
        f"Governing: {worst['member']}, {worst['id']}, {number(worst['demand'])} against"
        f" {number(worst['capacity'])}{unit}{f' ({place})' if place else ''}, utilization"
        f" {worst['utilization']:.2f}.{_worse(result)}"
    )


def most_utilized(result: Result) -> Result:
    """The governing member need not hold the most utilized check: a pin or the drive may."""
    rows: list[Result] = [result["governing"], *result["checks"]]
    return max((row for row in rows if row["id"] != "expect"), key=lambda row: row["utilization"])


def _worse(result: Result) -> str:
    if (worst := most_utilized(result)) is result["governing"]:
        return ""
    return (
        f" Worse still: {worst['member']}, {worst['id']}, utilization"
        f" {min(worst['utilization'], 999):.2f}."
    )


def reasons(result: Result) -> list[str]:
    """The first few; the table of checks has the rest."""
    listed = list(result["reasons"])
    more = len(listed) - MOST_REASONS
    return (
        listed
        if more <= 1
        else [
            *listed[:MOST_REASONS],
            f"And {more} more; see the checks and the comparison in the report.",
        ]
    )


def load_cases_line(result: Result) -> str:
    """Naming two loads is enough to keep them apart, which their author may not have meant."""
    cases = result.get("load_cases", {})
    if len(cases) < 2:
        return ""
    named = [
        f'"{name}"'
        + (f" ({number(total / 1e3)} kN down)" if (total := case.get("total_load_N")) else "")
        for name, case in cases.items()
    ]
    more = len(named) - MOST_LOAD_CASES
    listed = ", ".join(named[:MOST_LOAD_CASES]) + f" and {more} more" * (more > 0)
    return (
        f"Each of the {len(named)} load cases acts by itself: {listed}. Loads act together only if"
        " they have the same name."
    )


def _largest_load(load: Mapping[str, Any], cases: Mapping[str, Any]) -> str:
    """The mass is that of the heaviest case, and the factor holds for them all."""
    factor = f"{load['factor']:g} × " + ("each load case" if len(cases) > 1 else "the given")
    if load.get("mass_kg", 0) < 1:
        return factor
    heaviest = max(cases, key=lambda name: cases[name]["total_load_N"])
    where = f' in "{heaviest}"' * (len(cases) > 1)
    return f"{int(load['mass_kg'] + 1e-9)} kg{where}, {factor}"


def key_figures(result: Result) -> dict[str, str]:
    figures = {"Mass": f"{number(result['mass_kg'])} kg"} if result["mass_kg"] else {}
    members = result.get("members", {})
    for label, method, key in (
        ("Nominal stress", "analytic", "stress_MPa"),
        ("Peak stress", "plane_stress", "peak_MPa"),
    ):
        found = [
            (member[method][key], name)
            for name, member in members.items()
            if key in member.get(method, {})
        ]
        if found:
            stress, name = max(found)
            singular = members[name][method].get("singular")
            figures[label] = f"{'over ' * bool(singular)}{number(stress)} MPa" + f" in {name}" * (
                len(members) > 1
            )
    if largest := result.get("deflection", {}).get("largest_mm"):
        figures["Deflection"] = f"{number(largest)} mm"
    if force := result.get("drive", {}).get("force_N"):
        figures["Actuator force"] = f"{number(force / 1e3)} kN"
    if load := result.get("largest_load"):
        figures["Largest load that passes"] = _largest_load(load, result.get("load_cases", {}))
    if [(row["quantity"], row["agrees"]) for row in result["comparisons"]] == [
        ("support reaction", True)
    ]:
        figures["Methods"] = "plane stress alone"
    elif comparisons := result["comparisons"]:
        figures["Methods"] = (
            f"{sum(c['agrees'] for c in comparisons)} of {len(comparisons)} comparisons agree"
        )
    return figures


def saving(result: Result) -> str:
    """What an optimization achieved."""
    search = result["optimization"]
    if not search["feasible"]:
        return "No design that passes was found, so there is no optimum."
    before, after, unit = search["before"]["mass_kg"], result["mass_kg"], "kg"
    if search["objective"] == "force":
        before, after, unit = search["before"]["force_N"], result["drive"]["force_N"], "N"
    failed = ", which did not pass" * (search["before"]["verdict"] != "pass")
    stopped = " The search was stopped early." * search["interrupted"]
    change = f" ({100 * (after / before - 1):+.1f} %)" if before else ""
    return (
        f"Optimized by {search['method']}: {number(after)} {unit}{change}, from {number(before)}"
        f" {unit}{failed}.{stopped}"
    )


def not_checked_line(result: Result) -> str:
    words = dict.fromkeys(_omitted(row) for row in result["not_checked"])
    return f"Not checked: {', '.join(words)}.".replace("_", " ") if words else ""


def _omitted(row: Mapping[str, Any]) -> str:
    if (count := row["id"].count(",") + 1) > 4:
        return f"{count} excluded checks"
    what, members = str(row["id"]), row["member"]
    if what not in ("strength", "fatigue", "pins") or not members:
        return what
    return f"{what} ({members})" if what == "pins" or "," in members else f"{what} of {members}"
