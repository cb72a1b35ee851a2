"""Finds the Pareto front of a study.

A search has three parts, which `loop.Search` joins:

- The problem (`problem.py`, `budget.py`) is a pymoo `Problem`. It turns vectors into designs, judges them, counts them
  against the budget and keeps the good ones in an archive. It does not know which algorithm asks.
- An algorithm (`algorithms/`) proposes designs and learns from the results. It is one of pymoo's, or the default,
  which `algorithms/hybrid.py` describes. The default calls the gradient-based solver in `local/`.
- The outcome (`outcome.py`) is a frozen record of what was found. It does not know how.

These words recur:

- A *choice* is a variable with a list of options, and a *range* one with two ends.
- A *combination* is one option for each choice, such as a foil with an adhesive.
- An *assignment* is a combination together with a value for each range that has only a few whole numbers.
- A *leader* is the best design that uses a given option, for one objective. Until one is feasible, it is the least
  infeasible.
- A *component* is one of the smooth functions that an output is the worst of, such as the stress in each pulse.
- A *round* is one `step` of an algorithm. In the default, it is mostly a *generation* of evolution or a *wave* of local
  solves. A *cycle* is one run of the local solver, followed by an estimate of reliability.
"""
