"""The result of a run. It holds what the run folder holds, so everything that shows a run works without its model."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from models.base.declaration import Model
from optim.analysis.record import Alternative, BindingLimit, DeclaredQuantity, Recheck, Relaxation, RunRecord
from optim.errors import InputError, unknown_name
from optim.search import fronts
from optim.search.outcome import UNFINISHED
from optim.study.checked import RELIABILITY, Limit, Objective
from optim.study.sides import SUPERLATIVES, WORST_FOR

NOTHING_FEASIBLE = "this run found no feasible design. See its closest.csv, and its advice."
FEWEST_ID_DIGITS = 3  # as in D001


def to_json_types(value: Any) -> Any:
    """Return `value` in the types of strict JSON, which has no NaN or infinity.

    >>> to_json_types({"mass_kg": np.array([1.5, np.nan]), "count": np.int64(3)})
    {'mass_kg': [1.5, None], 'count': 3}
    """
    # Nearly all values need no change, so the quickest test for those comes first.
    kind = type(value)
    if kind is str or kind is int or (kind is float and math.isfinite(value)):
        return value

    if isinstance(value, dict):
        return {key: to_json_types(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [to_json_types(entry) for entry in value]
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def front_columns(run: RunRecord) -> list[str]:
    """Return the columns of `front.csv`, but for "warnings", which only some fronts have."""
    formulas = run.study.get("formulas", ())
    inputs_from_formulas = [item.name for item in run.model.inputs if item.name in formulas]
    outputs = [item.name for item in run.model.outputs]
    return ["design", *run.study["variables"], *inputs_from_formulas, *outputs]


def design_ids(letter: str, count: int, taken: Collection[str] = ()) -> list[str]:
    """Return `count` numbered IDs of one length that start with `letter`. Those that are `taken` are passed over.

    >>> design_ids("A", 2, taken={"A001"})
    ['A002', 'A003']
    """
    digits = max(FEWEST_ID_DIGITS, len(str(count)))
    candidates = (f"{letter}{number:0{digits}}" for number in range(1, count + len(taken) + 1))
    return [name for name in candidates if name not in taken][:count]


@dataclass(frozen=True)
class Result:
    """The tables and the record of one run, as its run folder holds them.

    `optim.run` and `optim.read_run` return this, with the methods `pick` and `plot` added.

    Attributes
    ----------
    front : pandas.DataFrame
        The Pareto front, as in `front.csv`. Each row is a design, with its ID under `design`, its variables and every
        output. It is empty if no design is feasible.
    choices : pandas.DataFrame
        A row for each option of each choice, with its `verdict` and the `reason` for that, as in `choices.csv`.
    alternatives : pandas.DataFrame
        The best designs of the options that are not on the front, as in `alternatives.csv`.
    closest : pandas.DataFrame
        The designs that come closest to meeting the limits, as in `closest.csv`. It is empty if there is a front.
    record : dict
        The contents of `run.json`.

    Examples
    --------
    >>> import optim
    >>> study = {
    ...     "model": "handbook",
    ...     "variables": {"heat_on_s": [2, 4, 8]},
    ...     "objectives": {"minimize": ["heat_on_s", "cyclic_flux_kw_m2"]},
    ...     "constraints": {"cyclic_flux_kw_m2": {"max": 100}},
    ... }
    >>> result = optim.run(study)
    >>> print(result.front[["design", "heat_on_s", "cyclic_flux_kw_m2"]].round(1))
      design  heat_on_s  cyclic_flux_kw_m2
    0   D001        4.0               61.5
    1   D002        8.0               30.7
    >>> result.choices.verdict.tolist()
    ['infeasible', 'on_front', 'on_front']
    """

    front: pd.DataFrame
    run: RunRecord  # `run.json` as typed values, which is what the code reads
    choices: pd.DataFrame = field(default_factory=pd.DataFrame)
    closest: pd.DataFrame = field(default_factory=pd.DataFrame)
    details: dict[str, Any] = field(default_factory=dict)  # `details.json`: what the report needs from the model itself
    alternatives: pd.DataFrame = field(default_factory=pd.DataFrame)
    own_model: Model | None = None  # the user's own model, which no run folder can hold

    @cached_property
    def record(self) -> dict[str, Any]:
        """The contents of `run.json`, as a dictionary for your own programs.

        Returns
        -------
        dict
            Among its keys are `study`, with every default written out; `seed`; `evaluations`; `stopped`, which says why
            the search ended; and `constraints`, which says how much of the front each limit binds. Later releases may
            add keys, but never rename or remove one.

        Examples
        --------
        >>> import optim
        >>> study = {"model": "handbook", "variables": {"heat_on_s": [2, 4]}, "objectives": {"minimize": ["heat_on_s"]}}
        >>> optim.run(study).record["stopped"]
        'every design evaluated'
        """
        return self.run.document()

    # What was asked: the study and its model's quantities.

    @property
    def study(self) -> dict[str, Any]:
        """The run's study, as a dictionary in the layout of a study file."""
        return dict(self.run.study)

    @cached_property
    def quantities(self) -> dict[str, DeclaredQuantity]:
        """The declaration of each input and output, by name."""
        return {item.name: item for item in (*self.run.model.inputs, *self.run.model.outputs)}

    def require(self, name: str, place: str) -> DeclaredQuantity:
        """Return the declaration of a quantity that the user has named at this `place`. An unknown name is refused."""
        if name not in self.quantities:
            raise InputError(f"{place}: {unknown_name('output or input', name, self.quantities)}")
        return self.quantities[name]

    @property
    def objectives(self) -> list[Objective]:
        """The study's objectives: first those to minimize, and then those to maximize."""
        names = self.study["objectives"]
        to_minimize = [Objective(name, maximize=False) for name in names["minimize"]]
        to_maximize = [Objective(name, maximize=True) for name in names["maximize"]]
        return to_minimize + to_maximize

    @cached_property
    def limits(self) -> list[Limit]:
        """The study's limits, each on the column that it is judged by.

        Over several flight conditions, an upper limit is judged by the highest value and a lower one by the lowest.
        """
        limits = []
        for stated_name, bounds in self.study["constraints"].items():
            for side, bound in bounds.items():
                column = self.extreme_of(stated_name, WORST_FOR[side]) or stated_name
                limits.append(Limit(column, side, bound, self.quantities[column].used_when, stated_on=stated_name))
        return limits

    def extreme_of(self, name: str, worst: str) -> str | None:
        """Return the name of the extra column that has one extreme of a quantity over the flight conditions, or None.

        A quantity's own column has one extreme. A run has an extra column only if its study needed the other too.
        `worst` is "low" for the lowest value, and "high" for the highest.
        """
        for output in self.run.model.outputs:
            if output.extreme_of == name and output.worst == worst:
                return output.name
        return None

    # What was found: the designs.

    @cached_property
    def table(self) -> pd.DataFrame:
        """The front with every input, the fixed ones too, in the order of the model's declaration."""
        return self.with_inputs(self.front)

    def with_inputs(self, designs: pd.DataFrame) -> pd.DataFrame:
        """Return a table of designs that has the front's columns, with every input added as in `table`.

        An input that is neither a column nor fixed takes the values of the input that it follows.
        """
        columns = {**self.study["fixed"], **designs}
        for name, item in self.quantities.items():
            if name not in columns:
                columns[name] = columns[item.follows]

        names = ["design", *self.quantities]
        if "warnings" in designs:
            names.append("warnings")
        return pd.DataFrame({name: columns[name] for name in names}, index=designs.index)

    @cached_property
    def alternative_rows(self) -> list[dict[str, Any]]:
        """Each alternative with every input, the options that it `stands_for`, and `why` it is infeasible, if it is."""
        if self.alternatives.empty:
            return []
        recorded = self.run.alternatives or {}
        rows = []
        for row in self.with_inputs(self.alternatives).to_dict("records"):
            alternative = recorded.get(row["design"], Alternative())
            rows.append(to_json_types(row | alternative.model_dump()))
        return rows

    def scores(self, table: pd.DataFrame | None = None) -> np.ndarray:
        """Return the objectives of the front, or of another table's designs, shaped (designs, objectives).

        An objective to maximize is negated, so that lower is better in every column.
        """
        table = self.table if table is None else table
        columns = [objective.sign * table[objective.name].to_numpy(dtype=float) for objective in self.objectives]
        return np.stack(columns, axis=1)

    def highlights(self) -> dict[str, int]:
        """Return the rows of the front that are worth a look, by what makes them so. The suggested one comes first.

        The keys are "knee", if there are several objectives, and one such as "lowest system_mass_kg" for each of those.
        """
        scores = self.scores()
        best_rows = {}
        for column, objective in enumerate(self.objectives):
            # The last key sorts first, so the other objectives only break ties.
            best_first = np.lexsort((*scores.T, scores[:, column]))
            superlative = "highest" if objective.maximize else "lowest"
            best_rows[f"{superlative} {objective.name}"] = int(best_first[0])
        if len(best_rows) > 1:
            return {"knee": fronts.knee(scores), **best_rows}
        return best_rows

    @property
    def suggested(self) -> int:
        """The row of the suggested design: the knee or, with one objective, the best design."""
        return next(iter(self.highlights().values()))

    def relaxed_limits(self) -> list[tuple[BindingLimit, Relaxation]]:
        """Return each limit that was loosened, with what that gains.

        Those that were loosened at the suggested design come first. Within each group, the limit that gains the largest
        share of any objective comes first.
        """
        suggested = self.table.iloc[self.suggested]

        def rank(relaxed: Relaxation) -> tuple[bool, float]:
            is_elsewhere = relaxed.design != suggested.design
            shares = [(gain or 0) / (abs(suggested[name]) or 1) for name, gain in relaxed.gains.items()]
            return is_elsewhere, -max(shares)

        loosened = [(limit, limit.relaxed) for limit in self.run.constraints if limit.relaxed]
        return sorted(loosened, key=lambda pair: rank(pair[1]))

    # How far it can be trusted.

    @property
    def checks(self) -> list[Recheck]:
        """The checks that the run made of its front: by the reference solver, and by sampling."""
        return [check for check in (self.run.check, self.run.reliability_check) if check]

    def cautions(self, already_said: Collection[str] = ()) -> list[str]:
        """Return the warnings about the run as a whole, which the command, the Python API and the report all give.

        `already_said` names those of the model's warnings that are to be left out.
        """
        cautions = self._cautions_on_search()
        cautions += [f"Warning: {text}" for text in self.wrong_extreme_warnings()]
        cautions += [check.summary for check in self.checks if not check.passed]
        for name, meaning in self.run.model.warnings.items():
            count = 0 if name in already_said else self.warning_count(name)
            if count:
                cautions.append(f"Warning: in {count:,} of the {len(self.front):,} designs, {meaning}.")
        return cautions

    def _cautions_on_search(self) -> list[str]:
        """Return the reasons for which the search may have missed a part of the front."""
        cautions = []
        stopped = self.run.stopped
        if stopped.endswith("limit"):
            cautions.append(f"The search ended at its {stopped}: the front may be incomplete. See [search].")
        elif stopped in UNFINISHED:
            cautions.append(f"The search ended early ({stopped}): the front is incomplete.")

        algorithm = self.run.algorithm
        if algorithm != "auto" and len(self.choices):
            cautions.append(f"pymoo's {algorithm} does not examine every option: the default may find a better front.")
        return cautions

    def wrong_extreme_warnings(self) -> list[str]:
        """Return a warning for each limit or objective that this run judged by the wrong extreme over its conditions.

        Earlier releases judged an output by the one extreme that its model declares, whichever side was asked for.
        """
        is_of_earlier_release = self.run.model.settings is None
        if not is_of_earlier_release or len(self.study.get("conditions", ())) < 2:
            return []

        needed_extremes = [(limit.name, WORST_FOR[limit.side]) for limit in self.limits]
        needed_extremes += [(objective.name, objective.worst) for objective in self.objectives]
        warnings = []
        for name, needed in dict.fromkeys(needed_extremes):
            judged_by = self.quantities[name].worst
            if judged_by and judged_by != needed and name != RELIABILITY:
                warnings.append(
                    f"this run, of an earlier release, did not judge {name} by its {SUPERLATIVES[needed]} value over "
                    "the conditions. Run it again."
                )
        return warnings

    def warning_count(self, name: str) -> int:
        """Return how many designs of the front have the model's warning of this name."""
        return sum(name in str(cell).split() for cell in self.front.get("warnings", ()))

    def warnings_of(self, design: Mapping[str, Any]) -> dict[str, str]:
        """Return the meaning of each of a design's warnings, by name."""
        names = str(design.get("warnings")).split()
        return {name: meaning for name, meaning in self.run.model.warnings.items() if name in names}

    def caveats(self, names: list[str]) -> list[str]:
        """Return what must be said when these quantities are shown, with each sentence once."""
        caveats = (self.quantities[name].caveat for name in names)
        return list(dict.fromkeys(caveat for caveat in caveats if caveat))
