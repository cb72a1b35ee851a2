"""Chooses between the two ways to compute a pulse, which the input `fidelity` names."""

from collections.abc import Callable
from importlib import import_module
from typing import Protocol, cast

import numpy as np

from models.base.batch import take
from models.base.declaration import Array, Inputs, Outputs
from models.icd.parts import DryResponse, Hardware, IcedPulse

# The module for each fidelity. It is imported on first use, because the second needs numba, which is slow to import.
FIDELITIES = {"energy_balance": "models.icd.balance", "transient": "models.icd.transient"}


class PulseSolver(Protocol):
    """The functions that the module of each fidelity has. Temperatures are in °C, and energies in J/m²."""

    def size(self, hardware: Hardware, start: Array, iced: Array) -> IcedPulse:
        """Return the pulse that takes a foil under ice from `start` to `iced`."""

    def fire_iced(
        self, hardware: Hardware, start: Array, energy_per_area: Array, guess: Array
    ) -> tuple[Array, IcedPulse]:
        """Return the iced temperature that a stored energy gives, which should be near `guess`, and that pulse."""

    def fire_dry(self, hardware: Hardware, start: Array, energy_per_area: Array) -> DryResponse:
        """Return what a stored energy does to a foil without ice."""


def pulse_solver(fidelity: str) -> PulseSolver:
    """Return the module that computes pulses at this fidelity."""
    return cast(PulseSolver, import_module(FIDELITIES[fidelity]))


def by_fidelity(inputs: Inputs, evaluate: Callable[[Inputs, str], Outputs]) -> Outputs:
    """Call `evaluate(inputs, fidelity)` on the designs of each fidelity, and merge the outputs in batch order."""
    is_transient = inputs["fidelity"] == "transient"
    if not is_transient.any():
        return evaluate(inputs, "energy_balance")
    if is_transient.all():
        return evaluate(inputs, "transient")

    balance = evaluate(take(inputs, ~is_transient), "energy_balance")
    transient = evaluate(take(inputs, is_transient), "transient")
    grouped_order = np.argsort(is_transient, kind="stable")
    batch_order = np.argsort(grouped_order)
    # The designs lie along the last axis, since an output's components have an axis before it.
    return {name: np.concatenate([balance[name], transient[name]], axis=-1)[..., batch_order] for name in balance}
