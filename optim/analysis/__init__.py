"""A run's result, and the questions that can be asked of its front or of one of its designs.

Nothing here prints, or writes a file. `optim/runs/` calls these modules after a search, and the commands call them on a
run that was stored. The terms that they use are defined at the end.

The result:

- `record.py` is `run.json` as typed values.
- `result.py` is the whole result: that record, and the run folder's tables.
- `stored.py` gets the study back from a stored result, so that its model can compute more.

What a run adds to its result after the search:

- `findings.py` says why a design is infeasible, and how each method's best design fares against the front.
- `verdicts.py` says why each option wins or loses (`choices.csv`).
- `alternatives.py` lists the best designs of the options that lose (`alternatives.csv`).
- `relaxing.py` finds the limits that bind the front, and `limit_gains.py` what loosening each would gain.
- `inspection.py` computes designs of a run again, and checks some of them with the model's reference solver.
- `reliability_check.py` checks the estimated reliability by sampling.
- `advice.py` says which limits to loosen if no design is feasible.

What the report shows of single designs:

- `details.py` collects all of it (`details.json`), with the help of the files that follow.
- `sensitivities.py` finds the inputs that move each objective most.
- `assumptions.py` finds the assumed values that matter most to the suggested design.
- `drawings.py` turns a model's drawings into SVG paths.
- `sheets.py` fills in a model's sheets, such as its parts list.
- `pooling.py` stores once what the drawings or the sheets of many designs have in common.

Picking one design (`optim pick`):

- `conditions.py` reads and applies the conditions of `--where`.
- `worst_side.py` finds the column by which to judge them, in a study with several flight conditions.
- `picking.py` chooses the design.
- `picked.py` holds the chosen design, and computes its sheets.
- `refining.py` searches on from it (`--refine`), and `holding.py` does so with some variables held (`--set`).

One design as built (`optim sweep` and `optim scatter`):

- `sweeping.py` builds the design, and evaluates it over a line or a grid of inputs.
- `scattering.py` samples it under the study's scatter.
- `samples.py` draws and stores the samples, and `scatter_tables.py` sums them up.
- `sobol.py` estimates Sobol's sensitivity indices.

These terms recur. `optim/search/__init__.py` defines those of the search itself, such as *violation*.

- The *front* is the Pareto front: the feasible designs that no other beats in every objective.
- A *quantity* is an input or an output of the model. A *variable* is an input that the search sets.
- A *choice* is a variable with a list of *options*, such as the foil. A *method* is an option of the choice that the
  model names in its `rivals`, such as the way of de-icing. Some quantities are *used* by certain options only.
- A *leader* is the best design that has a given option, for one objective, or its least infeasible design.
- A study's *conditions* are the flight conditions that a design must meet. An output's column has its highest or its
  lowest value over them, which is its *extreme*. The conditions of `--where` are something else: tests on a design.
- The *knee* is the design of the front nearest to the ideal point, which has the best value of every objective.
- The *suggested* design is the knee or, with one objective, the best design.
- The *highlights* are the suggested design, and the best design in each objective.
- A *baseline* is a design that the study names for comparison.
- An *alternative* is one of the best designs of an option that is not on the front.
- The *closest* design is the least infeasible one, where none is feasible.
- A *limit* is one side of a constraint, and its *bound* is its number. A design's *excess* is how far it is past that.
- A limit's *scale* is the size of its bound or, for a bound of 0, the typical distance of designs from it.
- A *physical* limit is any limit but those on reliability.
- A *floor* is a value below which an output means something else, such as 0 °C for a skin that is to stay free of ice.
  Advice that moves a limit past it must say so.
- A *failure* of the model is a named way in which it cannot solve a design. An evaluated design's column `violated`
  names the limits that it misses and its failures, and `warnings` names the model's warnings, with spaces between them.
- To *size* a design is to let the model work out the hardware that its inputs call for.
- A design *as built* keeps the hardware that was sized for it, while its parts' properties or its weather change.
- *Scatter* is the random variation of inputs as built. *Reliability* is the share of units that still meets all limits.
- A model's *declared cost* is the time that it says one design takes. Work is budgeted in it, and not by the clock, so
  that a result is the same on any machine.
"""
