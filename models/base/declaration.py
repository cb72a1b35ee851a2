"""How a model declares its inputs and outputs. Studies, the search, tables and the report work from this alone."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from numpy.typing import NDArray

from models.base.drawing import View
from models.base.sheets import Sheet
from models.base.tables import Outlines, Table

Array = NDArray[Any]
Value = float | int | str  # of one input in one design
Inputs = Mapping[str, Any]  # by name: an array with an entry for each design, or `Records`
Outputs = Mapping[str, Array]  # by name: an array with an entry for each design
Conditions = Mapping[str, Mapping[str, Value]]  # by each condition's name: the inputs that it sets
# Pairs of a choice and one of its options, such as ("method", "icd"). A design matches if it has any one of them.
# With no pairs at all, every design matches.
Cases = Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Input:
    """Declare one input of a model. It is a real number unless `integer`, `options` or `catalogue` says otherwise.

    Parameters
    ----------
    name : str
        The name that studies use. By convention it ends in the unit, as `length_m` does.
    unit : str, optional
        The unit, such as "m" or "W/(m·K)". A study may give a value in any other unit of the same kind.
    meaning : str, optional
        What the input is, in a few words, for `optim models` and the report.
    default : float, int or str, optional
        The value in a study that leaves the input out. Without a default, a study must fix or vary it.
    low, high : float, optional
        The range of valid values. A value outside it is refused.
    integer : bool, optional
        Whether it takes whole numbers only.
    options : sequence of str, optional
        The names among which it is a choice.
    catalogue : str, optional
        The kind of catalogue record that it names, such as "foils". The function then reads the record's fields as
        arrays, as in `inputs["foil"].density_kg_m3`.
    fit : str, optional
        With `catalogue`: a flag, such as "bonds", that a record must have to be included in a study's "all".
    follows : str, optional
        Another input, whose value this one takes unless it is given one of its own.
    assumed : str, optional
        Why the default is an assumption, if it is one. The report lists such defaults.
    source : str, optional
        Where the default comes from, if it is no assumption.
    used_when : sequence of (str, str), optional
        Pairs of a choice and an option, such as `("method", "icd")`. The input matters only in designs that have one
        of them. By default it matters in all.
    absent : str, optional
        With `catalogue`: the name that stands for no part at all, such as "none".
    likely : sequence of three floats, optional
        The low, typical and high values of an uncertain default. The report tries the low and the high one.
    sizes : bool, optional
        Whether it only enters the sizing, and so cannot change a design that is already built.
    seconds : float, optional
        What each new value of it costs to compute, beyond the cost of a design. The report's sensitivities leave
        out inputs that cost much.
    beyond : str, optional
        A sentence on why the valid range ends where it does, for the message about a value outside it.
    label : str, optional
        Its label in the report. By default, that is made from the name.

    Examples
    --------
    >>> import optim
    >>> length = optim.Input("length_m", "m", "Length of the wire", low=0.1, high=50)
    >>> alloy = optim.Input("alloy", options=["nichrome", "constantan"])
    >>> length.numeric, alloy.numeric
    (True, False)
    """

    name: str
    unit: str = ""
    meaning: str = ""
    _: KW_ONLY
    default: Value | None = None
    low: float = -math.inf
    high: float = math.inf
    integer: bool = False
    options: Sequence[str] = ()
    catalogue: str = ""
    fit: str = ""
    follows: str = ""
    assumed: str = ""
    source: str = ""
    used_when: Cases = ()
    absent: str = ""
    likely: Sequence[float] = ()
    sizes: bool = False
    seconds: float = 0.0
    beyond: str = ""
    label: str = ""

    @property
    def numeric(self) -> bool:
        """Whether the input is a number, and not a choice."""
        return not (self.options or self.catalogue)


@dataclass(frozen=True)
class Floor:
    """A value below which an output means something else, such as 0 °C for a skin that is to stay free of ice.

    Advice on relaxing a limit avoids going below it. Where it must, it says what happens there.
    """

    value: float
    below: str  # what happens below the value


@dataclass(frozen=True)
class Output:
    """Declare one quantity that a model computes.

    Parameters
    ----------
    name : str
        The key under which the model's function returns it, and the name that studies use.
    unit : str, optional
        The unit, such as "kW". A limit in a study may be given in any other unit of the same kind.
    meaning : str, optional
        What the output is, in a few words, for `optim models` and the report.
    integer : bool, optional
        Whether it is a whole number.
    caveat : str, optional
        A sentence that is shown wherever the value is.
    worst : {"low", "high"}, optional
        Which extreme to report over several conditions. A study may have conditions only if every output has this.
    probability : bool, optional
        Whether it is a probability, as `reliability` is.
    floor : Floor, optional
        For the built-in models: a value below which the output means something else, such as a freezing skin.
    used_when : sequence of (str, str), optional
        Pairs of a choice and an option, such as `("method", "icd")`. In a design that has none of them, the output is
        0 and limits on it do not apply.
    label : str, optional
        Its label in the report. By default, that is made from the name.
    yields_to_formula : bool, optional
        For the built-in models: whether a study's formula of the same name replaces it. That keeps a study working
        that was written before the model had this output.
    extreme_of : str, optional
        Set by `optim` alone: the quantity of which this output is the lowest or highest value over the conditions.

    Examples
    --------
    >>> import optim
    >>> skin = optim.Output("skin_c", "°C", "Temperature of the skin", worst="low")
    >>> skin.unit
    '°C'
    """

    name: str
    unit: str = ""
    meaning: str = ""
    _: KW_ONLY
    integer: bool = False
    caveat: str = ""
    worst: str = ""
    probability: bool = False
    floor: Floor | None = None
    used_when: Cases = ()
    label: str = ""
    yields_to_formula: bool = False
    extreme_of: str = ""


@dataclass(frozen=True)
class Rule:
    """A relation between inputs that a design must keep to make physical sense."""

    name: str  # the input that a message points to
    message: str  # what is wrong with it
    broken: Callable[[Inputs], Array]  # true for each design that breaks the rule


@dataclass(frozen=True)
class Check:
    """A slower and more accurate way to compute some of a model's quantities. A run tries it on part of its front."""

    meaning: str  # what is checked against what
    # Takes designs with their outputs, and returns its own values, with NaN where it has nothing to check.
    function: Callable[[Inputs], Outputs]
    tolerance: float  # a larger difference gets a warning
    unit: str  # of the tolerance; "%" makes it relative


class Curve(NamedTuple):
    """One column of the table that `optim simulate` writes. The first curve of a list is the axis of the others."""

    name: str
    unit: str
    panel: str  # curves with the same panel are drawn together, under this title; an axis has its own title here
    values: Array
    axis: bool = False  # whether it is a further axis, for the curves after it
    focus: Sequence[float] = ()  # of an axis: the range that a plot shows at first


@dataclass(frozen=True)
class Model:
    """Declare a model: a vectorized function with its inputs and outputs.

    Pass it to `optim.load`, and it gets the same search, CSV files and report as a built-in model. Most models need
    only the first four parameters. Those from `rules` on serve the built-in models, and their records are defined in
    `models/base/`.

    Parameters
    ----------
    name : str
        The model's name, for messages and the report.
    inputs : sequence of Input
        Its inputs.
    outputs : sequence of Output
        Its outputs.
    function : callable
        Takes a dictionary with a read-only array for each input, which has one entry for each design. It returns a
        dictionary with such an array for each output, failure and warning. A design's result must not depend on the
        other designs. A design with a NaN or an infinity among its outputs is infeasible.
    summary : str, optional
        One line on what the model computes.
    failures : mapping of str to str, optional
        The names of Boolean arrays that `function` also returns, and what each means. A flagged design is infeasible.
    warnings : mapping of str to str, optional
        Likewise, for a result that is outside the model's range but still means something. The design stays feasible.
    warning_figures : mapping of str to sequence of str, optional
        For a warning, the inputs and outputs to quote with it, which show how far a design is off.
    seconds_per_design : float or callable, optional
        The rough cost of one design, or a function of the values that a study gives each input. It sets the effort of
        the search. If it is left out, the model is timed, and a seed may then not repeat on another machine.
    comparison : str, optional
        A sentence for the report that sets a design against today's practice, with `{names}` for its values.
    decisions : sequence of str, optional
        The inputs and outputs that say what to build. `optim pick` states them first.
    rules : sequence of Rule, optional
        Relations between inputs that a design must keep to make physical sense.
    texts : mapping of str to callable, optional
        The inputs that take any text, each with a function that raises ValueError for text that is wrong.
    tables : sequence of Table or Outlines, optional
        The study tables that the model has of its own, such as an airfoil's `[zones]`.
    shaped : callable, optional
        Returns the model for one study's tables, since each zone, say, adds inputs and outputs. It takes what each
        table has built, by table and then by entry. An entry that was wrong is None.
    across : callable, optional
        For a model that sizes its hardware over all conditions at once, as `wing` does. It takes the names of the
        inputs that a study gives and the study's conditions, and returns the model for them.
    rivals : sequence of str, optional
        The name of a choice between methods, followed by the outputs on which a run compares each method's best design.
    decisive : str, optional
        The output whose worst condition is the one to draw and to simulate.
    as_built : callable, optional
        For a model that sizes hardware: like `function`, but the hardware is given, as a `Design` under the key
        "design". It may also return inputs that have become results. Sweeps and scatter use it.
    governing : callable, optional
        Like `function`, but returns the name of the condition that is worst for each output.
    check : Check, optional
        A slower and more accurate calculation, with which a run checks its front.
    detail : callable, optional
        Takes one design with its outputs, and returns the `Curve`s that `optim simulate` writes.
    drawing : callable, optional
        Takes one design with its outputs, and returns the `View`s that the report draws.
    sheets : sequence of Sheet, optional
        The tables about one design, such as its parts list.

    Examples
    --------
    >>> import optim
    >>> def heater(inputs):
    ...     return {"power_w": inputs["voltage_v"] ** 2 / inputs["resistance_ohm"]}
    >>> model = optim.Model(
    ...     "heater",
    ...     inputs=[optim.Input("voltage_v", "V", default=28), optim.Input("resistance_ohm", "Ω", low=0.1)],
    ...     outputs=[optim.Output("power_w", "W")],
    ...     function=heater,
    ... )
    >>> study = optim.load({"variables": {"resistance_ohm": {"min": 1, "max": 10}}}, model=model)
    >>> optim.evaluate(study, {"resistance_ohm": [2, 4]}).power_w.tolist()
    [392.0, 196.0]
    """

    name: str
    inputs: Sequence[Input]
    outputs: Sequence[Output]
    function: Callable[[Inputs], Outputs]
    _: KW_ONLY
    summary: str = ""
    failures: Mapping[str, str] = field(default_factory=dict)
    warnings: Mapping[str, str] = field(default_factory=dict)
    warning_figures: Mapping[str, Sequence[str]] = field(default_factory=dict)
    seconds_per_design: float | Callable[[Mapping[str, Any]], float] | None = None
    comparison: str = ""
    decisions: Sequence[str] = ()
    rules: Sequence[Rule] = ()
    texts: Mapping[str, Callable[[str], Any]] = field(default_factory=dict)
    tables: Sequence[Table | Outlines] = ()
    shaped: Callable[[Mapping[str, Mapping[str, Any]]], "Model"] | None = None
    across: Callable[[Collection[str], Conditions], "Model"] | None = None
    rivals: Sequence[str] = ()
    decisive: str = ""
    as_built: Callable[[Inputs], Outputs] | None = None
    governing: Callable[[Inputs], Outputs] | None = None
    check: Check | None = None
    detail: Callable[[Inputs], list[Curve]] | None = None
    drawing: Callable[[Inputs], list[View]] | None = None
    sheets: Sequence[Sheet] = ()

    def input(self, name: str) -> Input:
        """Return the declaration of the input of that name."""
        return next(item for item in self.inputs if item.name == name)

    @property
    def open_inputs(self) -> list[str]:
        """The choices that have no fixed list of options, such as an airfoil: a study or a table may name any."""
        outlines = [table for table in self.tables if isinstance(table, Outlines)]
        return [*(table.input for table in outlines if not table.within), *self.texts]

    @cached_property
    def quantities(self) -> dict[str, Input | Output]:
        """The declaration of every input and output, by name."""
        return {item.name: item for group in (self.inputs, self.outputs) for item in group}
