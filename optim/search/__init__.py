"""Finds the Pareto front of a study: the feasible designs that no other design beats in every objective.

A search has three parts, which `loop.Search` joins:

- The *problem* is a pymoo `Problem`. It turns vectors into designs, evaluates them, counts them against the budget and
  keeps the good ones in an archive. It does not know which algorithm asks.
- An *algorithm* proposes designs and learns from the results. It is one of pymoo's, or the default, which
  `algorithms/hybrid.py` describes.
- The *outcome* is a frozen record of what was found. It does not know how.

The files, in reading order:

- `designs.py` holds batches of designs as arrays, before and after they are evaluated.
- `space.py` converts between those arrays and a study's variables.
- `scaling.py` turns limits of different units into comparable constraints.
- `problem.py` presents a study as a pymoo problem.
- `fronts.py` measures and thins a set of objective vectors.
- `archive.py` keeps the designs that are worth keeping, and `history.py` the front as it grows.
- `effort.py` sets the sizes, tolerances and budget of a search from the cost of the model.
- `budget.py` adds the budget, the archive and the history to the problem.
- `loop.py` runs an algorithm on that problem, and `outcome.py` is what it returns.
- `state.py` lets each part declare what a checkpoint must store.
- `margins.py` approximates the limit on reliability near one design, for the local solver.
- `local/` is the gradient-based local solver, and `algorithms/` has the algorithms.

These terms recur:

- A *choice* is a variable with a list of options. An option's *code* is its index in that list.
- A *range* is a variable with two ends. It is continuous, or takes only whole numbers. A design's position in each of
  its ranges is a number from 0 to 1, and an array of such *unit coordinates* is named `unit`.
- A *combination* is one option for each choice, such as a foil with an adhesive.
- An *assignment* is a combination together with a value for each range that has only a few whole numbers.
- A *limit* is one side of a study's constraint, in its own unit. A *constraint* here is that limit scaled so that it is
  met at 0 or less. A design's *violation* is the sum of the constraints that it misses.
- A *physical* limit is one that does not depend on reliability. A *nominal* evaluation leaves reliability out.
- A *component* is one of the smooth functions that an output is the worst of, such as the stress in each pulse.
- A design's *margins* say how its reliability would change with its distances from the physical limits. They are an
  array that `margins.py` describes, and not those distances themselves.
- A *leader* is the best design that uses a given option, for one objective. Until a design with that option is
  feasible, it is the least infeasible one.
- The *span* of an objective is the difference between its worst and its best value on the front.
- A *round* is one `step` of an algorithm. A search can stop, or save a checkpoint, between any two rounds.
- In a *generation*, a round evaluates one batch from an evolutionary algorithm. In a *wave*, it runs the local solver
  from many starts at once.
- `X`, `F` and `G` are pymoo's names for the variables, objectives and constraints, with a row for each design.

All objectives are minimized. One that the study maximizes is negated.
"""
