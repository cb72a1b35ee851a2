"""Finds the Pareto front of a study.

A search has three parts, which `loop.Search` joins:

- The problem (`problem.py`, `budget.py`) is a pymoo `Problem`. It turns vectors into designs, judges them, counts them
  against the budget and keeps the good ones in an archive. It does not know which algorithm asks.
- An algorithm (`algorithms/`) proposes designs and learns from the results. It is one of pymoo's, or the default,
  which `algorithms/hybrid.py` describes. The default calls the gradient-based solver in `local/`.
- The outcome (`outcome.py`) is a frozen record of what was found. It does not know how.

Three words recur. A *combination* is one option for each of a study's choices, such as a foil with an adhesive. An
*assignment* is a combination together with values for the whole numbers. A *leader* is the best design that uses a
given option, for one objective: the least infeasible one, until one is feasible.
"""
