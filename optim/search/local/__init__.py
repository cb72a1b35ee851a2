"""Optimizes designs locally, by sequential quadratic programming (SQP) from many starts at once.

The files, in reading order:

- `solve.py` is the way in. It runs the solver from a batch of starts, and assesses where they end.
- `subproblem.py` says what each start minimizes, and gives the model's outputs as smooth functions for the solver.
- `sqp.py` is the solver's loop, which tries each step and accepts or rejects it.
- `iterates.py` holds the present point of each start, and takes the gradients there.
- `bfgs.py` updates the estimate of the curvature from those gradients.
- `merit.py` weighs objectives against violations, so that any two points can be compared.
- `steps.py` chooses the next step of each start.
- `quadratic.py` solves the quadratic program that gives a step.
- `cuts.py` keeps that step within the limit on reliability.

These terms recur:

- A *start* is one local solve: a design to begin from, and a *goal*, which is the one number that it minimizes. Its
  choices never change. An argument named `starts` is often an array of indices, which picks some of a batch's starts.
- An *end* is the design at which a start has stopped.
- A *cycle* is one run of the solver, followed by an estimate of the ends' reliability where the study needs one.
- A *bound* is on an objective, and is part of a goal. A *constraint* comes from one of the study's limits.
- A *violation* is here the largest amount by which a point misses a constraint, and not the sum that `Designs` holds.
- *Margins*, with their *terms*, *anchor* and *allowance*, stand in for the limit on reliability (see `../margins.py`).
- The *table* has the value of every smooth component of the objectives and constraints, with a row for each point.
- A *jump* is the difference between an output that moves in steps, such as a count, and its smooth component.
- A *probe* is a point that is evaluated only to take a forward difference.
"""
