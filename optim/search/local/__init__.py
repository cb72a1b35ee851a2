"""Gradient-based optimization from many starts at once.

`solve.py` is the way in. `subproblem.py` says what each start minimizes, `sqp.py` is the solver, and `quadratic.py`
takes one of its steps.
"""
