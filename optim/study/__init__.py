"""Turns the files that users write into checked, typed values: studies, tables of designs and coordinate files.

The readers forgive what has only one meaning, such as another letter case or another unit. They warn of what may mean
something else, and refuse what probably does. One pass reports all the mistakes that it can.

A *study* is a TOML file that names a model, gives each of its inputs a fixed value or a range, and says what to
optimize within which limits. A *design* is one value for each input. A model *declares* its inputs and outputs with the
classes of `models/base/declaration.py`. Pint is the library that knows the sizes of units.

A study, in the order in which it is read
    checked.py              `Study` and its parts, which the rest of `optim` works from
    reader.py               `load`, and the steps from a file to a `Study`
    document.py             a TOML file, a run.json or a dictionary, as nested dictionaries
    schema.py               the keys that each table may have
    records.py              the study's own catalogue records
    shaping.py              finds the model, and fits its declaration to the study
    custom_model.py         checks a model that the user has written
    model_tables.py         the tables that a model declares for itself, such as [zones]
    flight.py               altitude, calibrated airspeed and Mach number
    conditions.py           [envelope] and [conditions]
    spreads.py              [scatter]
    formula_table.py        [formulas]
    common_tables.py        [fixed], [variables], [objectives], [constraints] and [baselines]
    mixed_units.py          warns of lists in which only some numbers have a unit
    arrays.py               a study's values as columns for the model; its rules and targets
    sides.py                which extreme over the conditions each limit and objective is judged on
    examples.py             the example studies

One value
    values.py               checks a number or a name against its input
    number_text.py          the ways to write a number, such as 1 1/2 in or FL150
    units.py                the conversion from a typed unit
    unit_text.py            splits a unit into words and powers
    unit_vocabulary.py      what those words mean in this field
    rare_units.py           what else Pint may be trusted with

One formula
    formulas.py             parses a formula into a function of arrays
    formula_text.py         its signs and comments, and what may be misread in it
    formula_operations.py   the operators and functions that it may use
    formula_units.py        the unit of its result, from its name

Designs
    table.py                reads a CSV file or a workbook into cells of text
    workbook.py             the cells of an .xlsx file
    layout.py               finds the header and the designs among the rows
    decimal_marks.py        tells decimal marks from marks for thousands
    columns.py              checks the cells against a study
    sweep_values.py         the values of one axis of a sweep

Airfoils
    coordinates.py          reads a coordinate file into a loop of points
    coordinate_lines.py     tells points from titles, remarks and damaged points

Terms
    item            The declaration of an input or an output: its name, its unit, and what it accepts.
    quantity        An input or an output.
    raw, typed      A value or a name as the user gave it, which may be of any type and may be wrong.
    bare number     A number without a unit.
    choice          An input that takes one of several names, which are its *options*.
    place, cause    The two parts of a message: where the mistake is, such as "[fixed] banks", and what is wrong.
    folded          A name in lower case, without quotes or stray spaces.
    column          An array with the value of one quantity for each design.
    condition       One flight or icing case, which sets some inputs. A design is judged on its worst.
    flight form     Altitude, calibrated airspeed or Mach number, given in place of a model's *native* input.
    follow          An input follows others if it takes its value from them: as its model declares, or by a formula,
                    which *ties* it.
    limit           One side of a constraint: its min or its max.
    target          A constraint whose min equals its max.
    rule            A relation between inputs that the model needs to make physical sense. A study cannot change it.
    record          One material or part of the catalogue, which is the package `materials`. Its key is its *id*.
    baseline        A design that the study names, to compare the results with.
    as built        A design whose hardware has been sized and stays as it is, while its inputs depart from their
                    *nominal* values, which are those that it was sized for.
    scatter         Those departures, as a distribution for each input, which is its *spread*.
    reliability     The share of designs as built that meets the other limits.
    run             One search of a study. Its folder has a `run.json`, which holds the study with every value written
                    out. Its result is the Pareto *front*.
"""
