"""A run's outcome. It holds what the run folder holds, so everything that shows a run works without its model."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from models.base.declaration import Model
from optim.analysis.record import Alternative, BindingLimit, Declared, Recheck, Relaxation, RunRecord
from optim.errors import InputError, unknown
from optim.search import fronts
from optim.search.outcome import UNFINISHED
from optim.study.checked import RELIABILITY, Limit, Objective
from optim.study.sides import SUPERLATIVES, WORST_FOR

NOTHING_FEASIBLE = "this run found no feasible design. See its closest.csv, and its advice."


def plain(value: Any) -> Any:
    """`value` in the types of strict JSON, which has no NaN or infinity."""
    kind = type(value)
    if kind is str or kind is int or (kind is float and math.isfinite(value)):  # nearly all, and worth the haste
        return value
    if isinstance(value, dict):
        return {key: plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(entry) for entry in value]
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value


def front_columns(run: RunRecord) -> list[str]:
    """Those of `front.csv`, but for "warnings": the variables, the inputs that formulas give, and every output."""
    tied = [item.name for item in run.model.inputs if item.name in run.study.get("formulas", ())]
    return ["design", *run.study["variables"], *tied, *(item.name for item in run.model.outputs)]


def design_ids(letter: str, count: int, taken: Collection[str] = ()) -> list[str]:
    """Numbered names of one length. Those that are `taken` are passed over.

    >>> design_ids("A", 2, taken={"A001"})
    ['A002', 'A003']
    """
    width = max(3, len(str(count)))
    numbered = (f"{letter}{number:0{width}}" for number in range(1, count + len(taken) + 1))
    return [name for name in numbered if name not in taken][:count]


@dataclass(frozen=True)
class Result:
    """`run` is `run.json`, and each table is the CSV of its name. `front` is empty if no design is feasible."""

    front: pd.DataFrame
    run: RunRecord
    choices: pd.DataFrame = field(default_factory=pd.DataFrame)
    closest: pd.DataFrame = field(default_factory=pd.DataFrame)
    details: dict[str, Any] = field(default_factory=dict)  # what the report needs from the model itself
    alternatives: pd.DataFrame = field(default_factory=pd.DataFrame)
    own_model: Model | None = None  # the user's, which no run folder can hold

    @cached_property
    def record(self) -> dict[str, Any]:
        """`run.json` as a dictionary, for users' programs."""
        return self.run.document()

    @property
    def study(self) -> dict[str, Any]:
        return dict(self.run.study)

    @cached_property
    def quantities(self) -> dict[str, Declared]:
        """The declaration of each input and output, by name."""
        return {item.name: item for item in (*self.run.model.inputs, *self.run.model.outputs)}

    def require(self, name: str, place: str) -> Declared:
        """The declaration of a quantity that the user has named at this `place`. An unknown name is refused."""
        if name not in self.quantities:
            raise InputError(f"{place}: {unknown('output or input', name, self.quantities)}")
        return self.quantities[name]

    @property
    def objectives(self) -> list[Objective]:
        table = self.study["objectives"]
        return [Objective(name, key == "maximize") for key in ("minimize", "maximize") for name in table[key]]

    @cached_property
    def limits(self) -> list[Limit]:
        """The study's limits, each on the column that it is judged by."""
        found = []
        for key, sides in self.study["constraints"].items():
            for side, bound in sides.items():
                name = self.extreme_of(key, WORST_FOR[side]) or key
                found.append(Limit(name, side, bound, self.quantities[name].used_when, stated_on=key))
        return found

    def extreme_of(self, name: str, worst: str) -> str | None:
        """The further output that has a quantity's lowest or highest value over the conditions, if the run has one."""
        return next((o.name for o in self.run.model.outputs if (o.extreme_of, o.worst) == (name, worst)), None)

    @cached_property
    def table(self) -> pd.DataFrame:
        """The front with every input, the fixed ones too, in the order of the declaration."""
        return self.with_inputs(self.front)

    def with_inputs(self, designs: pd.DataFrame) -> pd.DataFrame:
        """As `table`, for any designs that have the front's columns."""
        columns = {**self.study["fixed"], **designs}
        for name, item in self.quantities.items():
            if name not in columns:
                columns[name] = columns[item.follows]
        names = ["design", *self.quantities, *["warnings"] * ("warnings" in designs)]
        return pd.DataFrame({name: columns[name] for name in names}, index=designs.index)

    @cached_property
    def alternative_rows(self) -> list[dict[str, Any]]:
        """Each alternative with every input, the options that it `stands_for`, and `why` it is infeasible, if it is."""
        if self.alternatives.empty:
            return []
        rows = self.with_inputs(self.alternatives).to_dict("records")
        about = self.run.alternatives or {}
        return [plain(row | about.get(row["design"], Alternative()).model_dump()) for row in rows]

    def scores(self, table: pd.DataFrame | None = None) -> np.ndarray:
        """The objectives of the front, or of another table's designs, all to be minimized."""
        table = self.table if table is None else table
        return np.stack([o.sign * table[o.name].to_numpy(dtype=float) for o in self.objectives], axis=1)

    def highlights(self) -> dict[str, int]:
        """The rows worth a look, by what makes them so: the knee, and the best for each objective."""
        scores = self.scores()
        best = {
            f"{'highest' if o.maximize else 'lowest'} {o.name}": int(np.lexsort((*scores.T, scores[:, j]))[0])
            for j, o in enumerate(self.objectives)
        }
        return {"knee": fronts.knee(scores), **best} if len(best) > 1 else best

    @property
    def suggested(self) -> int:
        """The row of the knee or, with one objective, of the best design."""
        return next(iter(self.highlights().values()))

    def worth_of_limits(self) -> list[tuple[BindingLimit, Relaxation]]:
        """The limits that were loosened: those on the suggested design first, and by the share gained."""
        suggested = self.table.iloc[self.suggested]

        def rank(relaxed: Relaxation) -> tuple[bool, float]:
            shares = ((gain or 0) / (abs(suggested[name]) or 1) for name, gain in relaxed.gains.items())
            return relaxed.design != suggested.design, -max(shares)

        loosened = [(limit, limit.relaxed) for limit in self.run.constraints if limit.relaxed]
        return sorted(loosened, key=lambda pair: rank(pair[1]))

    @property
    def checks(self) -> list[Recheck]:
        return [check for check in (self.run.check, self.run.reliability_check) if check]

    def cautions(self, already_said: Collection[str] = ()) -> list[str]:
        """What the command, Python and the report all warn of. `already_said` names warnings to leave out."""
        found, stopped = [], self.run.stopped
        if stopped.endswith("limit"):
            found.append(f"The search ended at its {stopped}: the front may be incomplete. See [search].")
        elif stopped in UNFINISHED:
            found.append(f"The search ended early ({stopped}): the front is incomplete.")
        algorithm = self.run.algorithm
        if algorithm != "auto" and len(self.choices):
            found.append(f"pymoo's {algorithm} does not examine every option: the default may find a better front.")
        found += [f"Warning: {text}" for text in self.misjudgements()]
        found += [check.summary for check in self.checks if not check.passed]
        for name, meaning in self.run.model.warnings.items():
            if name not in already_said and (count := self.warning_count(name)):
                found.append(f"Warning: in {count:,} of the {len(self.front):,} designs, {meaning}.")
        return found

    def misjudgements(self) -> list[str]:
        """Earlier releases judged an output by one extreme over the conditions, whichever side was asked for."""
        is_of_earlier_release = self.run.model.settings is None
        if not is_of_earlier_release or len(self.study.get("conditions", ())) < 2:
            return []
        asked = [(limit.name, WORST_FOR[limit.side]) for limit in self.limits]
        asked += [(goal.name, goal.worst) for goal in self.objectives]
        return [
            f"this run, of an earlier release, did not judge {name} by its {SUPERLATIVES[worst]} value over the "
            "conditions. Run it again."
            for name, worst in dict.fromkeys(asked)
            if self.quantities[name].worst not in ("", worst) and name != RELIABILITY
        ]

    def warning_count(self, name: str) -> int:
        """How many designs of the front have this warning."""
        return sum(name in str(cell).split() for cell in self.front.get("warnings", ()))

    def warnings_of(self, design: Mapping[str, Any]) -> dict[str, str]:
        """The name and the meaning of each of a design's warnings."""
        named = str(design.get("warnings")).split()
        return {name: meaning for name, meaning in self.run.model.warnings.items() if name in named}

    def caveats(self, names: list[str]) -> list[str]:
        """What must be said when these quantities are shown."""
        return list(dict.fromkeys(text for name in names if (text := self.quantities[name].caveat)))
