"""Takes a study through a search to a result, and a result to and from its run folder.

The files, in reading order:

- `runner.py` has `execute`, which carries out one run from start to end. The command and Python both call it.
- `driver.py` steps a search to its end, and says what it is doing to whoever shows progress.
- `checkpoint.py` saves a search between two rounds, and restores it for `--resume`.
- `result_log.py` notices if a user's own model has changed since a checkpoint was saved.
- `results.py` makes a `Result` of what the search has found, with the analyses of `optim/analysis`.
- `folder.py` writes a result to its run folder, and reads it back.
- `stored_tables.py` gives the columns of that folder's CSV files their types again.

These words recur:

- A *search* is one pass of an algorithm, in *rounds*. A *run* is one search or more, with the analysis that follows.
- The *record* is the contents of `run.json`.
- A run is *partial* if it was interrupted, if its model raised an error, or if it found no feasible design. Its files
  go into `partial/` inside the run folder, so that they never replace those of a finished run.
"""
