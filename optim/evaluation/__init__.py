"""Runs arrays of designs through a study's model, here or on Dask, and estimates their reliability.

The files, in reading order:

- `outcome.py` makes one pass of the model, and defines its result, the `Evaluation`.
- `returns.py` calls the model's function, and checks what it returns.
- `extremes.py` finds a quantity's lowest or highest value over a study's conditions.
- `batch.py` has `compute`, the usual way in: one pass of the model, with reliability if the study has scatter.
- `cluster.py` does the same on Dask workers.
- `frames.py` has `optim.evaluate`, which takes and gives tables.
- `stated_followers.py` and `stated_outputs.py` handle the columns of such a table that are results of an earlier run.

These estimate reliability:

- `built.py` evaluates designs as built, with some of their inputs changed or scattered.
- `reliability.py` adds reliability to an evaluation, by one of the next two methods.
- `first_order.py` is the first-order reliability method. Its steps are in `probes.py`, `saddlepoint.py` and
  `shared_failures.py`.
- `sampling.py` is importance sampling, for the designs that the first-order method cannot judge.

These words recur:

- A *column* is an array with one value of a quantity for each design. Its length is the *size* of the batch.
- A *component* is one of the smooth functions that an output is the worst of, such as the stress in each pulse. An
  output that declares none is its own single component. An output with *steps*, such as a count, may declare just one,
  which is its value without the steps.
- A *condition* is one of the cases, such as a cold day, in all of which a study asks that a design work.
- A *record* is an entry of the catalogue, such as a material or a part. Its *fields* have names such as
  capacitor.voltage_v.
- The *excess* is how far a design is past a limit, in the limit's unit. The *margin* is the same with the other sign.
- A *physical* limit is one that a single design meets or misses, which is any limit that does not rest on reliability.
- The *model fails* on a design if it has no valid result for it. That design is *unsolved*, and is infeasible.
- An input *follows* others if a formula gives it, or if its default is another input's value.
- A design is *sized* when the model chooses its hardware for the inputs as they are given.
- A design *as built* keeps the hardware with which it was sized, while its parts or its weather change.
- *Scatter* is the random variation that a study's `[scatter]` gives to some inputs, each independently of the others.
  In the shape of an array, "inputs" means just these.
- A *draw* says where an input lies within its scatter. It is standard normal, or uniform from −1 to 1.
- A *failure rate* is the share of a design as built that misses a limit or is unsolved. It is no rate in time.
- The *reliability index* β of a failure rate p is defined by p = Φ(−β), with the standard normal distribution Φ.
"""
