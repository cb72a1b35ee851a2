"""Fuzzes one of the input parsers with atheris: `python fuzz/parsers.py formula -max_total_time=600`.

A parser must give a finite result or raise InputError. Any other error, a RuntimeWarning or a hang is a crash, and
libFuzzer saves the input that caused it. Options after the parser's name go to libFuzzer.
"""

import math
import sys
import tempfile
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import atheris
import numpy as np
import pandas as pd

# Only the parsers guide the search. Compiled models cannot be instrumented.
with atheris.instrument_imports(include=["optim"], exclude=["optim.search", "optim.report", "models", "materials"]):
    import optim
    from optim.analysis.conditions import meets, read_condition
    from optim.errors import InputError, Problems
    from optim.study import columns, coordinates, flight, formula_units, formulas, sweep_values, table
from models.airfoil import contour, geometry, tables

SECONDS_TO_HANG = 10
MOST_SWEPT = 500  # points: a longer range takes the same path, slowly
FIXED = {"foil": "invar", "adhesive": "cotronics_905", "capacitor": "film_3mf_1100v", "foil_thickness_um": 25}
# A small study, against which sweeps, requirements and tables are read.
STUDY = {
    "model": "icd",
    "fixed": FIXED,
    "variables": {"aspect_ratio": [2, 5]},
    "objectives": {"minimize": ["system_mass_kg", "no_ice_temperature_c"]},
}
# Fragments of values with units, for libFuzzer to splice in.
UNIT_WORDS = [
    "ft", "mil", "°F", "kt", "gr/m3", "W/in²", "%", " AWG", "FL", "x10^", "hPa", "sq ", " per ", "'",
    "1/2 in", "e308",
]  # fmt: skip


class Target(NamedTuple):
    """One parser, with what libFuzzer needs to explore it."""

    read: Callable[[bytes], None]  # parses one input, and asserts that the result is sound
    seeds: list[str]  # inputs to start from
    words: list[str]  # for libFuzzer to splice in, since it cannot see what a regular expression looks for
    most_bytes: int  # the length of the longest input to try


def text_of(data: bytes) -> str:
    """Decode bytes as Python decodes a command's arguments, which keeps those that are not UTF-8."""
    return data.decode(errors="surrogateescape")


def formula_target(_: Path) -> Target:
    """Return the target for formulas and their units. An input is a name, a colon, and the formula's text."""
    options = {"a": (), "b": (), "hot_c": (), "cold_c": (), "foil": ("invar", "steel")}
    values = dict.fromkeys(options, np.array([0.0, -2.5, 7.0])) | {"foil": np.array(["invar", "steel", "invar"])}

    def read(data: bytes) -> None:
        name, _, text = text_of(data).partition(":")
        parsed = formulas.parse(text, options)
        with np.errstate(all="ignore"):  # as in a study, where a result that is not finite fails its design
            assert np.broadcast_to(parsed.compute(values), 3).dtype == float
        if name[:1].isalpha():
            units = {"hot_c": "°C", "cold_c": "°C"}
            formula_units.unit_of(name, parsed, options, units, model_units={"m", "min", "%"})

    seeds = [
        "flux_w_m2:= 2 × a² − b^-1.5e3 # note\n + 10⁻³",
        "rise_c:max(0, hot_c - cold_c,3) if foil == 'invar' and not 1 < a <= 4 else a % 2 + b // 2",
        "mass_per_zone_kg:from_mach(0.3, cold_c) * sqrt(abs(log(a)))",
        "time_in_s:" + "1+" * 90 + "1",
    ]
    words = [
        *options, " if ", " else ", " and ", " or ", "min(", "**", "²", "·", "≤", "1,000", "_per_", "_kg", "_k",
        "(" * 40,
    ]  # fmt: skip
    return Target(read, seeds, words, most_bytes=2200)


def sweep_target(_: Path) -> Target:
    """Return the target for `--over`. An input is one such argument, or several with a zero byte between them."""
    study = optim.load(STUDY)
    inputs = {item.name: item for item in study.model.inputs}
    inputs |= {name: form.item for name, form in flight.accepted_forms(study.model).items()}
    inputs["free"] = optim.Input("free", "m")  # has no range, and stands in for any unknown name
    sweep_values.MOST_POINTS = MOST_SWEPT

    def read(data: bytes) -> None:
        for name, text in sweep_values.split_over(text_of(data).split("\0")).items():
            item = inputs.get(name, inputs["free"])
            values = sweep_values.read_sweep_values(item, text, study.options(item))
            assert values
            if item.numeric:
                assert np.isfinite(np.array(values, dtype=float)).all()

    seeds = [
        "altitude_m=2000,6000,10000 ft",
        "air_temperature_c=0:20:5 °F\0banks=1:3:3",
        "free=-1e3:1 1/2 in:4",
        "cable_area_mm2=8, 6, 4 AWG",
        "lwc_g_m3=0.2 g/m³,500 mg/m3",
        "free=1,500,2,500",
        "foil=invar,ss_304",
    ]
    return Target(read, seeds, UNIT_WORDS, most_bytes=300)


def where_target(_: Path) -> Target:
    """Return the target for `--where`. An input is one requirement on the designs of a run."""
    result = optim.run(STUDY)

    def read(data: bytes) -> None:
        condition = read_condition(result, text_of(data), "--where")
        assert isinstance(condition.value, str) or math.isfinite(condition.value)
        meets(result.table, condition)

    seeds = [
        "system_mass_kg <= 60 lb",
        "no_ice_temperature_c<700 °F",
        "foil == 'invar'",
        "foil_energy_kj_m2 ≥ 1.5 x 10^-2 Btu/(ft²)",
        "section_width_mm != 1' 2\"",
        "cable_area_mm2 = 1/0 AWG",
    ]
    return Target(read, seeds, UNIT_WORDS, most_bytes=300)


def table_target(folder: Path) -> Target:
    """Return the target for tables of designs. An input is a file's content, which is written into `folder`."""
    study = optim.load(STUDY)
    path = folder / "designs.csv"

    def read(data: bytes) -> None:
        path.write_bytes(data)
        problems = Problems(path.name)
        frame: pd.DataFrame = table.read_designs(path, study, problems)
        inputs, _ = columns.read_columns(study, frame, problems)
        for name, column in inputs.items():
            may_be_empty = name not in study.fixed and name not in study.variables  # NaN marks what follows another
            assert len(column) == len(frame)
            assert (np.isfinite(column) | (may_be_empty & np.isnan(column))).all()

    seeds = [
        'Title\n\nnote,foil,aspect_ratio,air_temperature_c\n"a, b",invar,2,-10\n# remark\n#3,ss_304,5.5,14 °F\n',
        "sep=;\naspect_ratio;pressure_pa;lwc_g_m3\n-;[hPa];g/m³\n1,5;843;0,4\n2;1.000;\n",
        "aspect_ratio\taltitude_m\tmach\tairspeed_m_s\n2\tFL100\t0.3\t\n3\t0\t\t90\n",
        "aspect_ratio,banks\n2,1\n#DIV/0!,\n\naspect_ratio,banks,cycle_s\n2,1,60\n",
        "aspect_ratio\n2\n3\n",
    ]
    words = [*UNIT_WORDS, "calibrated_airspeed_m_s", "banks", "#N/A", "####", "1,250", '""', "nan"]
    return Target(read, seeds, words, most_bytes=600)


def coordinates_target(folder: Path) -> Target:
    """Return the target for coordinate files and the sections built from them. An input is a file's content."""
    path = folder / "section.dat"
    contour.MOST_POINTS = 40  # so that small files are thinned too
    # The model's checks of a contour are plain Python, so they can guide the search too.
    for function in (*vars(contour).values(), geometry.Section.__init__):
        if callable(function) and getattr(function, "__module__", "").startswith("models.airfoil"):
            atheris.instrument_func(function)

    def read(data: bytes) -> None:
        path.write_bytes(data)
        points = coordinates.read_coordinates(path)
        try:
            section = tables.AIRFOILS.build(points)
        except ValueError as error:  # which a study's reader turns into an InputError
            assert "contour" in str(error), "the message is a library's, and not for a user"
            return
        assert np.isfinite(section.at(section.panel_ends)).all()
        assert section.lower < 0 < section.upper

    def lines(points: np.ndarray, form: str = "{:.4f} {:.4f}\n") -> str:
        return "".join(form.format(point.real, point.imag) for point in points)

    loop = geometry.naca("2412")[::20]  # 17 points as complex numbers, with the nose in the middle
    upper = lines(loop[8::-1])
    lower = lines(loop[8:])
    seeds = [
        f"Selig\n{lines(loop)}",
        f"Lednicer\n9. 9.\n\n{upper}\n{lower}",
        f"DEMO AIRFOIL FILE\nName\n0 Sym Flag\n9 Upper\n9 Lower\n{upper}\n{lower}",
        f"DEMO AIRFOIL FILE\nName\n1 Sym Flag\n9 Upper\n{upper}",
        lines(100 * np.roll(geometry.naca("0012")[::5], 9), "{:.1f},{:.1f},0\n"),
    ]
    words = ["#N/A", "e-300", "e8", "...", "(", "1 0\n", "0 0\n"]
    return Target(read, seeds, words, most_bytes=1500)


# By the parser's name on the command line. Each takes a scratch folder.
TARGETS = {
    "formula": formula_target,
    "over": sweep_target,
    "where": where_target,
    "table": table_target,
    "coordinates": coordinates_target,
}


def write_corpus(seeds: list[str], folder: Path) -> None:
    """Make the folder of inputs that libFuzzer starts from, with a file for each seed."""
    folder.mkdir()
    for number, seed in enumerate(seeds):
        (folder / str(number)).write_bytes(seed.encode())


def write_dictionary(words: list[str], path: Path) -> None:
    """Write words in libFuzzer's format: one a line, in quotes, with each byte escaped."""
    lines = []
    for word in words:
        escaped = "".join(f"\\x{byte:02x}" for byte in word.encode())
        lines.append(f'"{escaped}"\n')
    path.write_text("".join(lines))


def main() -> None:
    """Fuzz the parser that the command line names, until it crashes or libFuzzer's options end the run."""
    if len(sys.argv) < 2 or sys.argv[1] not in TARGETS:
        sys.exit(f"Name a parser: {', '.join(TARGETS)}.")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        target = TARGETS[sys.argv[1]](folder)
        corpus = folder / "corpus"
        dictionary = folder / "words"
        write_corpus(target.seeds, corpus)
        write_dictionary(target.words, dictionary)

        def run_one(data: bytes) -> None:
            with suppress(InputError):
                target.read(data)

        warnings.simplefilter("ignore", UserWarning)
        warnings.simplefilter("error", RuntimeWarning)
        options = [f"-dict={dictionary}", f"-max_len={target.most_bytes}", f"-timeout={SECONDS_TO_HANG}"]
        options.append("-len_control=0")  # a slow parser would take hours to get to long inputs
        atheris.Setup([sys.argv[0], *options, *sys.argv[2:], str(corpus)], run_one)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
