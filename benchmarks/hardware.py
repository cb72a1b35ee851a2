"""From a picked 787 design to hardware: `--set` beside a whole new run, and the sheets beside the reference solver.

Run: python benchmarks/hardware.py
"""

import time
import tomllib
import warnings

import numpy as np
import pandas as pd
from cases import STUDY

import optim

OBJECTIVES = ["average_power_kw", "system_mass_kg"]
STOCK = (
    {"foil_thickness_um": 50.8, "cable_area_mm2": 25},
    {"foil_thickness_um": 76.2, "cable_area_mm2": 10},
    {"foil_thickness_um": 63.5, "cable_area_mm2": 35, "adhesive_thickness_mm": 0.5},
    {"switch": "ween_bt158w"},
)
RANDOM_DESIGNS = 300
COPPER_MOHM_MM2_M = 16.8


def timed(function, *args, **options):
    """Return a call's result, and the seconds that it took."""
    start = time.perf_counter()
    return function(*args, **options), time.perf_counter() - start


def holding(result):
    """Time `--set` for each set of stock values, beside a new run of the study with those values under [fixed]."""
    study = tomllib.loads(STUDY.read_text(encoding="utf-8"))
    print("| held | --set, s | new run, s | kW | kg | the new run beats it in both by |\n|---|---|---|---|---|---|")
    for stock in STOCK:
        design, seconds = timed(result.pick, fixed=stock)
        variables = {name: values for name, values in study["variables"].items() if name not in stock}
        changed = study | {"fixed": study["fixed"] | stock, "variables": variables, "baselines": {}}
        again, run_seconds = timed(optim.run, changed)
        ours = design.values[OBJECTIVES].to_numpy(float)
        beaten = max((1 - again.front[OBJECTIVES].to_numpy() / ours).min(axis=1).max(), 0)
        print(f"| {stock} | {seconds:.1f} | {run_seconds:.1f} | {ours[0]:.3f} | {ours[1]:.1f} | {beaten:.2%} |")


def misses(design):
    """Return by how many K the firing table's worst row, and the coupon, miss the iced temperature in the solver."""
    values = design.values
    table = design.sheet("firing")
    coupon = tomllib.loads(design.export("coupon"))
    coil_mohm = values.added_inductance_uh**0.6
    cable_mohm = 2 * table.cable_length_m * COPPER_MOHM_MM2_M / values.cable_area_mm2
    cable_uh = values.cable_inductance_uh_m * table.cable_length_m
    rows = {
        "switch": "none",
        "inductor_uh": 0,
        "voltage_v": table.charge_voltage_v,
        "air_temperature_c": table.skin_temperature_c,
        "warm_air_temperature_c": table.skin_temperature_c,
        "lead_resistance_mohm": values.lead_resistance_mohm + coil_mohm + cable_mohm,
        "inductance_uh": values.inductance_uh + values.added_inductance_uh + cable_uh,
    }
    reached = (optim.evaluate(coupon, each).iced_temperature_c for each in (pd.DataFrame(rows), {}))
    return [np.abs(each - values.iced_temperature_c).max() for each in reached]


def random_designs():
    """Return random designs over the whole catalogue and both fidelities. They are picked as a run's baselines."""
    rng = np.random.default_rng(0)

    def between(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    baselines = {}
    for number in range(RANDOM_DESIGNS):
        kinds = {"foil": "foils", "adhesive": "adhesives", "capacitor": "capacitors", "switch": "switches"}
        design = {name: str(rng.choice(optim.catalogue(kind).index)) for name, kind in kinds.items()}
        design |= {"foil_thickness_um": between(8, 200), "aspect_ratio": between(1, 60), "banks": number % 8 + 1}
        design |= {"iced_temperature_c": between(300, 370), "cable_area_mm2": between(2.5, 50)}
        design |= {"air_temperature_c": -between(2, 40), "fidelity": ("transient", "energy_balance")[number % 2]}
        baselines[f"b{number}"] = design
    fixed = {name: value for name, value in baselines["b0"].items() if name != "banks"}
    study = {"model": "icd", "fixed": fixed | {"protected_span_m": 30, "warm_air_temperature_c": 0}}
    study |= {"variables": {"banks": [2]}, "objectives": {"minimize": ["system_mass_kg"]}, "baselines": baselines}
    result = optim.run(study)
    return [result.pick(row["design"]) for row in result.record["baselines"] if row["feasible"]]


def main():
    """Print the table of `--set`, and the table of the sheets' accuracy."""
    warnings.simplefilter("ignore")
    result = optim.run(STUDY)
    holding(result)
    print("\n| designs | count | worst row of a firing table, K | worst coupon, K |\n|---|---|---|---|")
    for name, designs in (
        ("the 787's front", list(map(result.pick, result.front.design))),
        ("random", random_designs()),
    ):
        worst = np.max([misses(design) for design in designs], axis=0)
        print(f"| {name} | {len(designs)} | {worst[0]:.2f} | {worst[1]:.2f} |")


if __name__ == "__main__":
    main()
