"""What any model is made of. There is no physics here.

A *design* is one value for each of a model's inputs. A model's function takes a *batch* of designs: a dictionary of
arrays, each with one entry for each design. It returns its outputs in the same form. A *condition* is one case of
flight and weather that a design must work in.

These files also use some terms of the package `optim`, which runs the models:

- A *study* is the user's statement of a problem: the model, the inputs to fix or to vary, the objectives and the
  limits. Its *tables* are its sections, such as `[zones.a]`.
- A *run* searches a study for its *front*, the designs that no other design beats in every objective. The *report* is
  the page that shows them.
- A *choice* is an input that takes one of several names, which are its *options*.
- The *catalogue* is the package `materials`. It has a *record* for each material and each part that can be bought.
- A model *sizes* hardware if it works out from the inputs what to build. Under *scatter*, the inputs are then varied at
  random, and each such *sample* is evaluated with the hardware *as built*, without sizing it again.

The files, in reading order:

- `declaration.py`: `Model`, `Input` and `Output`, from which studies, the search and the report work.
- `batch.py`: catalogue records and built designs as parts of a batch, and the key of an output's smooth components.
- `tables.py`: study tables that a model has of its own, such as an airfoil's zones.
- `sheets.py`: tables about one design, such as its parts list.
- `drawing.py`: the views in which a model draws a design.
- `names.py` and `labels.py`: how a name such as `no_ice_temperature_c` becomes a label in a report.
- `worst_case.py`: turns a model of one condition into one that reports the worst of several.
- `compiled.py`: compiles a model's inner loops (*kernels*) with numba, and runs them on all cores.
- `compiling.py`: tells a progress display that a kernel is being compiled.
"""
