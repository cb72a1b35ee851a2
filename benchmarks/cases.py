"""The first 787 study at `energy_balance`, variants of it, and their reference fronts."""

import hashlib
import json
import tempfile
from pathlib import Path

import numpy as np
from brute_force import GRID, reference_front

import optim
from optim.study.reader import read_study

STUDY = Path(__file__).parents[1] / "studies" / "b787_parting_strip.toml"
RELEASED = STUDY.parents[1] / "tests/release/f76248d/studies" / STUDY.name  # few ranges, for brute force
PERTURBED = ("density_kg_m3", "specific_heat_j_kg_k", "conductivity_w_m_k", "expansion_per_k", "modulus_gpa")
PERTURBED += ("strength_mpa", "resistivity_ohm_m", "capacitance_mf", "esr_mohm", "mass_kg")


def variant(seed=None, velocity=None):
    """Return the 787 study on the bench circuit.

    With a `seed`, its material values and limits are perturbed at random. `velocity` is the objective that ice velocity
    replaces, or "" to add ice velocity as a further one.
    """
    study = optim.load(RELEASED).document()
    kept = ("foil", "adhesive", "capacitor", *GRID)
    study["variables"] = {name: study["variables"][name] for name in kept}
    study["fixed"] = {"air_temperature_c": -17.78}
    study["baselines"] = {}
    study["search"] = {"front_size": 2000}
    if seed is not None:
        rng = np.random.default_rng(seed)
        for record in (r for kind in ("foils", "adhesives", "capacitors") for r in study[kind].values()):
            record.update({key: record[key] * rng.uniform(0.75, 1.25) for key in PERTURBED if key in record})
        for bounds in study["constraints"].values():
            bounds.update({side: bound * rng.uniform(0.8, 1.2) for side, bound in bounds.items()})
    if velocity is not None:
        study["objectives"]["minimize"] = [name for name in study["objectives"]["minimize"] if name != velocity]
        study["objectives"]["maximize"] = ["ice_velocity_m_s"]
    return read_study(study, "benchmark")


CASES = {
    "787": {},
    "787, velocity too": {"velocity": ""},
    "perturbed 1": {"seed": 1},
    "perturbed 2, velocity for mass": {"seed": 2, "velocity": "system_mass_kg"},
    "perturbed 3, velocity too": {"seed": 3, "velocity": ""},
}


def reference(study):
    """Return the brute-force front, and the family of each of its rows.

    That takes a minute, so it is kept on disk, under a hash of the study and of the code that it depends on.
    """
    sources = [Path(__file__).with_name("brute_force.py"), *sorted((STUDY.parents[1] / "models/icd").glob("*.py"))]
    digest = hashlib.sha256(json.dumps(study.document()).encode() + b"".join(p.read_bytes() for p in sources))
    path = Path(tempfile.gettempdir(), f"optim-reference-{digest.hexdigest()[:16]}.npz")
    if not path.exists():
        points, families = reference_front(study)
        np.savez(path, points=points, families=np.array(families))
    with np.load(path) as saved:
        return saved["points"], saved["families"]
