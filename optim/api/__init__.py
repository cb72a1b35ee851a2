"""The functions and objects that Python programs and notebooks use. They run the same code as the commands.

- `running.py`: `optim.run`, `optim.read_run` and `optim.problem`.
- `results.py`: the result of a run, with `.plot()` and `.pick()`.
- `designs.py`: one picked design, with its values, sheets and exports.
- `catalogue.py`: `optim.catalogue`.

The docstrings of the public names are written for users: `docs/reference/python.md` is made from them.
"""
