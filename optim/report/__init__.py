"""The HTML pages that optim writes, and the wording of names and values that they share with the terminal.

Each page is one file that works offline. Python works out what the page says, a Jinja template lays that out, and
scripts in the page draw the plots. The templates, styles and scripts are in `assets/`. The README there describes the
data that Python hands to the scripts, and the order in which they load.

What all pages share, in reading order:

- `us_units` converts values and texts to US customary units.
- `words` turns names and values into labels, numbers with units, and sentences.
- `page_words` holds those words in both unit systems, for a page's unit switch.
- `causes` says why a design fails, or what a warning means.
- `study_text` words what a study file says: its inputs, tables and catalogue records.
- `noise` tells a solver's rounding error from a result.
- `colours` has the colours of plotted series.
- `pages` joins a template, its styles and its scripts into one file.

The report of a run, `report.html`:

- `run_report` puts it together. Its `render` is the way in.
- `summary` works out the answer at its top.
- `choices` says how each option of each choice fared.
- `assumptions` lists the inputs and material data on which the result rests.
- `spreads` prepares the histograms of a design under scatter. The scatter page uses it too.
- `report_data` collects what the report's scripts need.
- `infeasible` is the report of a run that found no feasible design.

The other pages:

- `design_pages` puts together the pages of `optim simulate`, `optim sweep` and `optim scatter`.
- `sweep_grid` arranges a sweep's points in a grid, and `sweep_content` works out what its page says and draws.
- `study_entries` splits a study into entries that can be compared, and `comparison` is the page of `optim compare`.
- `front_plot` is the Plotly figure that `result.plot()` returns.

Terms that these files share:

front
    The Pareto front: the feasible designs that no other beats in every objective.
suggested design
    The knee of the front, which is the design nearest to the ideal point, where every objective has its best value.
    With one objective it is the best design.
quantity
    An input or an output of the model.
choice, option
    A choice is an input whose values are names, such as `foil`. Each of those names is an option.
method
    An option of the choice that a model names in its `rivals`, such as the way of de-icing. A run compares each
    method's best design. A quantity's `used_when` lists the options to which it applies, if not to all.
catalogue record
    The data of one material or part, such as a foil, which a choice selects by its ID. Its values are its *fields*.
condition
    One of the flight conditions that a design must meet. An output shows its worst value over them.
limit, bound
    A limit is one side of a constraint, and its bound is its number. It *binds* a design that sits on it, or whose
    failures under scatter it often causes.
failure, warning
    A design's column `violated` names the limits that it misses and the ways in which the model fails on it. Its column
    `warnings` names the model's warnings, which leave it feasible. Both have spaces between the names.
baseline
    A design that the study gives, for comparison.
alternative
    One of the best designs of an option that is not on the front, or its closest design if none is feasible.
scatter, as built
    Scatter is the random variation of inputs that a study's `[scatter]` table states. A design as built has its
    hardware fixed, and is not sized again when an input changes.
SI
    The metric unit that a quantity declares, such as mm or °C. All values are in SI until they are shown.
"""

from optim.report.run_report import render

__all__ = ["render"]
