"""The ice cavitation deicer (ICD) of Petrenko (2026), and the model `icd`, which sizes a system of them.

A capacitor discharges through a thin metal foil in a fraction of a millisecond. The film of melt under the ice flashes
to steam, which throws the ice off. docs/models/icd.md gives the equations.

Terms
-----
parting strips
    The narrow bands of a wing's skin that are kept clear, so that the ice is cut into pieces that the air can take.
section
    One rectangle of foil, glued to the skin, that is fired by itself. Many sections cover the parting strips. The
    *bond* is its layer of adhesive.
bank
    Capacitors in parallel, with their charger. A bank fires its sections one after another, through a cable.
farthest, nearest
    The sections at the two *ends* of a bank's cable. The nearest loses nothing in the cable, so its voltage is scaled
    by the *trim* to reach the same temperature. The *bench* is the paper's circuit, which has no cable.
shot
    One firing of a section, given by its hardware, its start temperature and its voltage.
iced, dry
    With ice on the foil, or without. The *iced temperature* is the peak of the foil's face under the ice. A dry pulse
    runs hotter, so it sets the loads.
weak, nominal, strong
    A pulse that stores `energy_tolerance` less than it should, what it should, or that much more.
cold day, warm day
    `air_temperature_c` and `warm_air_temperature_c`. Before a pulse, the skin is at the air's temperature.
under control
    With a charging voltage that is set from the skin's measured temperature, and is not fixed.
sizing, as built
    Sizing chooses the sections and the inductors for a design's inputs. A system as built keeps those, while its
    inputs change or *scatter*, which is to differ at random from their specified values.
reference solver, surrogate
    The accurate solution of conduction with melting, and the fast approximation to it that a search uses.
search, smooth components
    The search is the optimizer that calls the model. Where an output has kinks or steps, the model also returns
    smooth parts of it for the search to follow. `components_key` in `base/batch.py` explains them.

Files, in reading order
-----------------------
One pulse:

- `parts.py` has the records that the other files pass around.
- `circuit.py` solves the discharge at a constant resistance.
- `balance.py` heats the foil by the paper's energy balance.
- `transient.py` does the same by the surrogate. Its compiled kernel is `block.py` (the data), `ladder.py` (the
  conduction) and `marching.py` (the circuit and the time loop).
- `reference.py` does the same by the reference solver.
- `fidelity.py` chooses between the energy balance and the surrogate.

What a pulse does:

- `cavitation.py` gives the steam's pressure and the ice's speed.
- `stress.py` and `fatigue.py` give the stresses in the foil and its bond, and the foil's life.
- `switching.py` rates the thyristors, and sizes the inductor that protects them.
- `loads.py` takes the worst of those loads over a design's dry pulses.

A whole system:

- `control.py` and `harness.py` give the start temperatures and the cable, and `shots.py` makes shots of them.
- `system.py` sizes a system. **It is the model's function, and the place to start for an overview.**
- `built.py` operates a sized system on another day, or with parts that scatter.
- `results.py` computes the outputs for both.
- `verification.py` fires a sized system again under the reference solver.
- `quantities.py` declares the inputs, outputs and warnings.

Building one:

- `section.py` is a second model, `icd_section`: one section of given size, with no sizing.
- `charge_voltage.py` finds the voltage at which to fire a given section.
- `parts_list.py`, `firing.py` and `coupon.py` fill in a design's *sheets*: what to order, the voltages for its
  controller, and how to test one section on a bench.
- `drawing.py` draws the design.
"""

from collections.abc import Mapping
from typing import Any

from models.base.declaration import Check, Model, Rule
from models.base.sheets import parts_sheet
from models.icd import built, coupon, drawing, firing, parts_list, system, verification
from models.icd.quantities import DECISIONS, INPUTS, OUTPUTS, WARNING_FIGURES, WARNINGS

__all__ = ["DECISIONS", "INPUTS", "MODEL", "OUTPUTS", "WARNING_FIGURES"]


def _seconds_per_design(options: Mapping[str, Any]) -> float:
    """Return the rough cost in s of one design, given the options that a study allows for each choice."""
    return 2e-5 if "transient" in options["fidelity"] else 5e-7


MODEL = Model(
    "icd",
    INPUTS,
    OUTPUTS,
    system.evaluate,
    summary="Ice cavitation deicer, with its sections sized for a set of parting strips (Petrenko 2026)",
    comparison=(
        "It averages {average_power_kw} kW. Heating the same strips continuously takes {antiice_power_kw} kW, "
        "{power_saving} times as much."
    ),
    rules=(
        Rule(
            "warm_air_temperature_c",
            "must not be below air_temperature_c",
            broken=lambda inputs: inputs["warm_air_temperature_c"] < inputs["air_temperature_c"],
        ),
    ),
    failures={"pulse_not_solved": "the transient surrogate found no section that reaches the iced temperature"},
    warnings=WARNINGS,
    warning_figures=WARNING_FIGURES,
    as_built=built.evaluate,
    check=Check("the transient surrogate against the reference solver", verification.recheck, tolerance=2.0, unit="K"),
    detail=verification.detail,
    drawing=drawing.system,
    decisions=DECISIONS,
    sheets=(parts_sheet(parts_list.parts), firing.SHEET, coupon.SHEET),
    seconds_per_design=_seconds_per_design,
)
