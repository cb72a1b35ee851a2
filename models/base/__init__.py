"""What any model is made of. There is no physics here.

A *design* is one value for each of a model's inputs. A model's function takes a *batch* of designs: a dictionary of
arrays, each with one entry for each design. It returns its outputs in the same form. A *condition* is one case of
flight and weather that a design must work in.

- `declaration.py`: `Model`, `Input` and `Output`, from which studies, the search and the report work.
- `tables.py`: study tables that a model has of its own, such as an airfoil's zones.
- `sheets.py`: tables about one design, such as its parts list.
- `drawing.py`: the views in which a model draws a design.
- `names.py` and `labels.py`: how a name such as `no_ice_temperature_c` becomes a label in a report.
- `worst_case.py`: turns a model of one condition into one that reports the worst of several.
- `compiled.py`: compiles a model's inner loops (*kernels*) with numba, and runs them on all cores.
- `compiling.py`: tells a progress display that a kernel is being compiled.
"""
