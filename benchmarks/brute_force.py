"""A reference front that shares no code with the search: a grid, and then finer grids around its best points.

A *family* is one option for each of a study's choices. Each family gets grids of its own.
"""

import itertools

import moocore
import numpy as np
import pandas as pd

import optim

GRID = {"foil_thickness_um": 36, "aspect_ratio": 56, "iced_temperature_c": 9}
ZOOMS = 5
KEPT = 150  # points of one family that each zoom starts from


def scores(study, table):
    """Return the objectives of a table of designs, all to be minimized, shaped (designs, objectives)."""
    return np.stack([o.sign * table[o.name].to_numpy(float) for o in study.objectives], axis=1)


def shortfall(study, table):
    """Return by how much each design misses its limits, each as a share of its bound. A feasible design has 0."""
    parts = [
        np.maximum(lim.excess(table[lim.name].to_numpy(float)), 0) / (abs(lim.bound) or 50) for lim in study.limits
    ]
    return np.sum(parts, axis=0)


def decode(study, unit):
    """Return the gridded variables' values for points of the unit cube."""
    columns = {}
    for name, u in zip(GRID, unit.T, strict=True):
        span = study.variables[name]
        value = span.min * (span.max / span.min) ** u if span.log else span.min + (span.max - span.min) * u
        columns[name] = np.clip(value, span.min, span.max)
    return columns


def family_front(study, family, rng):
    """Return the front of one family, which is one option for each choice."""
    step = 1 / (np.array(list(GRID.values())) - 1)
    unit = np.array(np.meshgrid(*(np.linspace(0, 1, n) for n in GRID.values()))).reshape(len(GRID), -1).T
    around = np.array(list(itertools.product((-1, 0, 1), repeat=len(GRID))))
    points = np.empty((0, len(GRID)))
    found = np.empty((0, len(study.objectives)))
    for _ in range(ZOOMS + 1):
        names = {name: pd.Categorical.from_codes(np.zeros(len(unit), int), [v]) for name, v in family.items()}
        table = optim.evaluate(study, pd.DataFrame(decode(study, unit) | names))
        feasible = table.feasible.to_numpy()
        points = np.vstack([points, unit[feasible]])
        found = np.vstack([found, scores(study, table)[feasible]])
        if len(found):
            best = moocore.is_nondominated(found)
            points = points[best]
            found = found[best]
            centres = points[np.concatenate([found.argmin(axis=0), rng.permutation(len(points))[:KEPT]])]
        else:
            centres = unit[np.argsort(shortfall(study, table))[:30]]
        step = step / 2
        unit = np.unique(np.clip(centres[:, None] + around * step, 0, 1).reshape(-1, len(GRID)), axis=0)
    return found


def reference_front(study):
    """Return the front's objectives, to be minimized, and the family of each row."""
    choices = {name: options for name, options in study.variables.items() if name not in GRID}
    families = list(itertools.product(*choices.values()))
    rng = np.random.default_rng(0)
    fronts = [family_front(study, dict(zip(choices, family, strict=True)), rng) for family in families]
    owner = np.repeat(np.arange(len(families)), [len(front) for front in fronts])
    points = np.vstack(fronts)
    best = moocore.is_nondominated(points)
    return points[best], [families[i] for i in owner[best]]


def hypervolume(points, reference):
    """Return the exact hypervolume, with objectives scaled to the reference front and the reference point at 1.1."""
    if not len(points):
        return 0.0
    return moocore.hypervolume(
        (points - reference.min(axis=0)) / np.ptp(reference, axis=0), ref=[1.1] * points.shape[1]
    )
