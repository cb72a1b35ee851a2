"""The functions and objects that Python programs and notebooks use. They run the same code as the commands.

- `running.py`: `optim.run`, `optim.read_run` and `optim.problem`.
- `results.py`: the result of a run, with `.plot()` and `.pick()`.
- `designs.py`: one picked design, with its values, sheets and exports.
- `catalogue.py`: `optim.catalogue`.

The other public functions are elsewhere: `optim.load` in `study/reader.py`, `optim.evaluate` in `evaluation/frames.py`,
and `optim.sweep` and `optim.scatter` in `analysis/`.

Terms
    front               The Pareto front: the feasible designs that no other beats in every objective at once.
    suggested design    The front's *knee*, which is its compromise between the objectives, or else its one best design.
    choice, option      An input that takes one of several names, and one of those names.
    alternative         The best design of an option that loses.
    baseline            A design that the study names, to compare the results with.
    sheet               A table for building or testing one design, such as its parts list.
    ICD                 The ice cavitation deicer, which discharges a capacitor through a thin foil under the ice.
    sizing tool         A program that sizes a whole aircraft, or its file format: Aviary, FAST-OAD or CPACS.
    fuel stand-in       Extra fuel that stands for the design's electric power in such a tool.

The docstrings of the public names are written for users: `docs/reference/python.md` is made from them.
"""
