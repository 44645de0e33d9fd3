"""The lightest vane joint against torque, at three pressures and for 3, 4 and 5 vanes.

Run `python benchmarks/vane_study.py`. It prints a table and writes docs/vane-study.svg.
"""

from itertools import product
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure

import structcheck

ROOT = Path(__file__).parents[1]
TORQUES = (3, 6, 9, 12, 15, 18, 22)  # kN·m
PRESSURES = {10: ":", 12.5: "--", 16: "-"}  # MPa
VANES = {3: "#1f5fa8", 4: "#d9730d", 5: "#2e8b57"}
KEYS = {
    "mass_kg": "mass, kg",
    "joint.bore_mm": "bore, mm",
    "joint.length_mm": "length, mm",
    "joint.rotor_mm": "rotor, mm",
}


def lightest(vanes: int, pressure: float, torque: float) -> list[float]:
    """The `KEYS` of the optimum, or NaN if no design passes. The inertia grows with the load."""
    overrides = {
        "joint.vanes": vanes,
        "hydraulics.pressure": f"{pressure} MPa",
        "loads.0.torque": f"{torque} kN*m",
        "loads.0.inertia": f"{4400 * torque / 18} kg*m^2",
        "optimize.vary": {
            "joint.bore": [100, 300],
            "joint.length": [80, 200],
            "joint.rotor": [40, 240],
        },
        "optimize.iterations": 60,
        "optimize.step": "0.001 mm",  # the trends are those of the unrounded optimum
    }
    result = structcheck.optimize(structcheck.load_case(ROOT / "cases/vane_joint.toml", overrides))
    values = [result[key] if result.verdict == "pass" else np.nan for key in KEYS]
    tight = dict.fromkeys(row["id"] for row in result["checks"] if row["utilization"] > 0.985)
    print(
        vanes,
        pressure,
        torque,
        *(f"{v:.1f}" for v in values),
        ", ".join(tight),
        sep="\t",
        flush=True,
    )
    return values


def main() -> None:
    print("vanes", "MPa", "kN·m", "kg", "bore", "length", "rotor", "at or over the limit", sep="\t")
    figure = Figure((7.5, 5.6), layout="constrained")
    panels = figure.subplots(2, 2, sharex=True).ravel()
    for vanes, pressure in product(VANES, PRESSURES):
        curves = np.transpose([lightest(vanes, pressure, torque) for torque in TORQUES])
        for axes, curve in zip(panels, curves, strict=True):
            label = f"{vanes} vanes, {pressure} MPa"
            axes.plot(
                TORQUES, curve, PRESSURES[pressure], color=VANES[vanes], marker=".", label=label
            )
    for axes, title in zip(panels, KEYS.values(), strict=True):
        axes.set(ylabel=title)
    for axes in panels[2:]:
        axes.set(xlabel="torque, kN·m")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "vanes"}):
        figure.savefig(ROOT / "docs/vane-study.svg", metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
