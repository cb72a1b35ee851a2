"""The command line: each command's flags, and the exit statuses.

A command's docstring is its help text. Its work is done in `runs/` or `analysis/`, and `terminal/` prints the answer.
Each command imports what it needs inside its function, so that the others, and `--help`, start at once.
"""

import atexit
import gc
import os
import sys
import warnings
from pathlib import Path
from typing import Annotated

import typer

from optim import __version__
from optim.errors import InputError, NoDesign

# Exit statuses
BAD_INPUT = 2
INFEASIBLE = 3
INTERRUPTED = 130  # the shell's usual status after Ctrl-C

NEW_OBJECTS_PER_COLLECTION = 100_000  # the garbage collector runs once for so many new objects
ROWS_PER_BATCH = 50_000  # of a table of designs, so that the results of a huge one need not all be in memory
FORMATS_HELP = "text, json or xlsx; a sheet, such as parts, firing or coupon; or aviary, fastoad or cpacs."

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
# `readable=False` turns off Typer's own check of a path, so that a file that cannot be read gets optim's message.
StudyPath = Annotated[Path, typer.Argument(metavar="STUDY", help="A study file.", readable=False)]
RunPath = Annotated[Path, typer.Argument(metavar="RUN", help="A run folder.", readable=False)]
Source = Annotated[Path, typer.Argument(metavar="RUN_OR_STUDY", help="A run folder or a study.", readable=False)]
DesignName = Annotated[str | None, typer.Option(metavar="ID", help="A design, an alternative or a baseline.")]
OutFolder = Annotated[Path | None, typer.Option(metavar="DIR", help="Where to write; the run folder if left out.")]
Seed = Annotated[int | None, typer.Option(metavar="N", min=0, help="Overrides the study's seed.")]
OpenFlag = Annotated[bool, typer.Option("--open", help="Open the report in a browser.")]


def _open(page: Path) -> None:
    import webbrowser

    if not webbrowser.open(page.resolve().as_uri()):
        print(f"No browser was found. Open {page} yourself.", file=sys.stderr)


def _version(asked: bool) -> None:
    if asked:
        print(f"optim {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_version, is_eager=True, help="Show it.")] = False,
) -> None:
    """Design aircraft electrothermal ice protection. Start with: optim new"""


@app.command()
def run(
    study: StudyPath,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Run folder; results/<study> if left out.")] = None,
    seed: Seed = None,
    open_report: OpenFlag = False,
    resume: Annotated[bool, typer.Option("--resume", help="Go on from the folder's checkpoint.")] = False,
    workers: Annotated[int | None, typer.Option(metavar="N", min=1, max=256, help="Local processes to use.")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="A Dask cluster to use.")] = None,
    algorithm: Annotated[str | None, typer.Option(metavar="NAME", help="auto, nsga2, nsga3, gde3 or smsemoa.")] = None,
) -> None:
    """Search a study for its Pareto front, and write a run folder."""
    from optim.runs.runner import execute, searchable
    from optim.study.reader import load
    from optim.terminal import progress, run_summary, say
    from optim.wording import shell_path

    checked = searchable(load(study), seed, algorithm)
    # A run that is interrupted, or that finds no feasible design, writes to the folder "partial" inside this one.
    folder = out or Path("results", study.stem)
    try:
        with progress.watching() as watcher:
            result = execute(checked, folder, resume=resume, workers=workers, scheduler=scheduler, watcher=watcher)
    except KeyboardInterrupt:
        say(f"Interrupted. What was found is in {folder / 'partial'}. To go on, repeat the command with --resume.")
        raise typer.Exit(INTERRUPTED) from None
    if result.front.empty:
        run_summary.show_best_of_each_method(result)
        say("\n".join(result.run.advice or ()))
        say(f"The closest designs: {folder / 'partial' / 'closest.csv'}")
        if len(result.alternatives):
            say(f"To look at an option's closest design: optim pick {shell_path(str(folder / 'partial'))} --design ID")
        say(f"Report: {folder / 'partial' / 'report.html'}")
        if open_report:
            _open(folder / "partial" / "report.html")
        raise typer.Exit(INFEASIBLE)
    run_summary.show_summary(result)
    for caution in result.cautions():
        say(caution)
    print(f"\nDesigns: {folder / 'front.csv'}\nChoices: {folder / 'choices.csv'}")
    if len(result.alternatives):
        print(f"The losing options' best designs: {folder / 'alternatives.csv'}")
    print(f"Report:  {folder / 'report.html'}")
    suggested = result.front.design.iloc[result.suggested]
    print(f"\nTo pick the suggested design:\n  optim pick {shell_path(str(folder))} --design {suggested}")
    if open_report:
        _open(folder / "report.html")


@app.command()
def evaluate(
    study: StudyPath,
    designs: Annotated[
        Path | None,
        typer.Argument(metavar="[DESIGNS.csv]", help="A design a row, if the study has variables.", readable=False),
    ] = None,
) -> None:
    """Print every input and output of some designs, as CSV."""
    from optim.evaluation import frames
    from optim.files.csv import to_csv
    from optim.study.reader import load

    checked = load(study)
    if designs is None and checked.variables:
        raise InputError(f"{study}: has variables, so give a table of their values too, as DESIGNS.csv.")
    for number, table in enumerate(frames.evaluate_in_parts(checked, designs or {}, rows=ROWS_PER_BATCH)):
        sys.stdout.buffer.write(to_csv(table, header=number == 0).encode(errors="replace"))


@app.command()
def check(study: StudyPath) -> None:
    """Read a study and say what it would search."""
    from optim.runs.runner import searchable
    from optim.study.reader import load
    from optim.terminal.listings import show_study

    checked = load(study)
    is_one_design = not (checked.variables or checked.objectives)
    show_study(checked if is_one_design else searchable(checked))


@app.command()
def new(example: Annotated[str | None, typer.Argument(metavar="[EXAMPLE]")] = None) -> None:
    """List the example studies, or write one into this folder."""
    from optim.study import examples
    from optim.terminal import say, show_table

    if example is None:
        show_table(("example", "title"), examples.titles().items())
        say("To copy one here: optim new EXAMPLE")
    else:
        path = examples.copy_example(example)
        say(f"Wrote {path}. Next: optim run {path}")


@app.command()
def models(name: Annotated[str | None, typer.Argument(metavar="[NAME]")] = None) -> None:
    """List the models, or one model's inputs and outputs."""
    from optim.terminal.listings import show_models

    show_models(name)


@app.command()
def materials(name: Annotated[str | None, typer.Argument(metavar="[ID]")] = None) -> None:
    """List the catalogue, or one record's values and their sources."""
    from optim.terminal.listings import show_materials

    show_materials(name)


@app.command()
def simulate(source: Source, design: DesignName = None, out: OutFolder = None) -> None:
    """Resolve one design in detail, as CSV and a plot."""
    from optim.terminal import one_design

    one_design.simulate(one_design.choose(source, design, out))


@app.command()
def sweep(
    source: Source,
    over: Annotated[list[str], typer.Option(metavar="NAME=VALUES", help="low:high:count, or a,b,c; once or twice.")],
    design: DesignName = None,
    out: OutFolder = None,
) -> None:
    """Vary one or two inputs of a design as built, as CSV and a plot."""
    from optim.terminal import one_design

    one_design.sweep(one_design.choose(source, design, out), over)


@app.command()
def scatter(
    source: Source,
    design: DesignName = None,
    out: OutFolder = None,
    samples: Annotated[int | None, typer.Option(metavar="N", help="Rounded up to a power of two.")] = None,
    seed: Seed = None,
) -> None:
    """Sample a design as built under [scatter]: what fails, how often and why."""
    from optim.terminal import one_design

    one_design.scatter(one_design.choose(source, design, out), samples, seed)


@app.command()
def report(run: RunPath, open_report: OpenFlag = False) -> None:
    """Draw a run folder's report again."""
    from optim.report import render
    from optim.runs import folder

    with folder.reporting_damage(run):
        folder.write_file(run / "report.html", render(folder.read(run, may_be_infeasible=True)))
    print(f"Report: {run / 'report.html'}", file=sys.stderr)
    if open_report:
        _open(run / "report.html")


@app.command()
def compare(
    runs: Annotated[list[Path], typer.Argument(metavar="RUN RUN…", help="Two run folders or more.", readable=False)],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The page to write.")] = Path("compare.html"),
    open_report: OpenFlag = False,
) -> None:
    """Draw several runs' fronts together, and say what differs between their studies."""
    from optim.terminal.compare import compare_runs

    compare_runs(runs, out)
    if open_report:
        _open(out)


@app.command()
def pick(
    run: RunPath,
    design: Annotated[str | None, typer.Option(metavar="ID", help="This design, alternative or baseline.")] = None,
    where: Annotated[
        list[str] | None, typer.Option(metavar="EXPR", help='As "system_mass_kg <= 60"; repeatable.')
    ] = None,
    lowest: Annotated[str | None, typer.Option("--min", metavar="NAME", help="The lowest in this.")] = None,
    highest: Annotated[str | None, typer.Option("--max", metavar="NAME", help="The highest in this.")] = None,
    refine: Annotated[bool, typer.Option("--refine", help="Search on from it, for the best that fits.")] = False,
    held: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="Hold a variable, and search the others again; repeatable."),
    ] = None,
    form: Annotated[str, typer.Option("--format", metavar="F", help=FORMATS_HELP)] = "text",
    everything: Annotated[bool, typer.Option("--all", help="Add the fixed inputs to the text.")] = False,
    units: Annotated[str, typer.Option(metavar="U", help="si, or us for the text.")] = "si",
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write here instead of printing.")] = None,
    into: Annotated[Path | None, typer.Option(metavar="FILE", help="The tool's file, to copy and set.")] = None,
    add_mass_kg: Annotated[float, typer.Option(metavar="KG", help="Ice protection outside the study.")] = 0.0,
    fuel_stand_in: Annotated[bool, typer.Option("--fuel-stand-in", help="Pass the power on as fuel.")] = False,
    mission_hours: Annotated[float | None, typer.Option(metavar="H", help="For Aviary's stand-in.")] = None,
    engines: Annotated[int | None, typer.Option(metavar="N", min=1, help="Aviary's, if no deck says.")] = None,
    mission_fuel_kg: Annotated[float | None, typer.Option(metavar="KG", help="For FAST-OAD's stand-in.")] = None,
) -> None:
    """Choose one design of a run: the knee, unless told otherwise."""
    from optim.analysis import picking
    from optim.analysis.picked import ComputedDesign
    from optim.handoff import HandoffRequest
    from optim.runs import folder
    from optim.terminal import picked

    question = picking.Question(
        design=design,
        where=where or [],
        minimize=lowest,
        maximize=highest,
        refine=refine,
        held=picked.held_values(held or []),
    )
    request = HandoffRequest(
        into=into,
        added_kg=add_mass_kg,
        fuel_stand_in=fuel_stand_in,
        mission_hours=mission_hours,
        engines=engines,
        mission_fuel_kg=mission_fuel_kg,
    )
    delivery = picked.Delivery(form, units=units, everything=everything, request=request, out=out)
    if form == picked.WORKBOOK and out is None:
        raise InputError("--format xlsx: a workbook cannot be printed. Name its file, as in --out design.xlsx.")
    result = folder.read(run, may_be_infeasible=True)
    with folder.reporting_damage(run):
        picked.check(delivery, result, str(run))
        computed = ComputedDesign(result, str(run), picking.pick(result, str(run), question))
        exported = picked.export(computed, delivery)
    picked.deliver(computed, exported, out)


@app.command()
def validate() -> None:
    """Recompute the published numbers, and say why ours differ."""
    from optim.terminal import show_table
    from optim.validation import HEADER, sections

    for section in sections():
        print(f"{section.title}\n")
        show_table(HEADER, section.cells(), whole=0)
        print("".join(f"{line}\n" for line in section.footnotes()))


def _prepare_process() -> None:
    """Set up the output streams, the wording of warnings, and two things that save time."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a legacy Windows code page has no Ω
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    warnings.formatwarning = lambda message, *_, **__: f"{message}\n"
    # Imports make a million objects that are never garbage. Looking through them again and again takes a second.
    gc.set_threshold(NEW_OBJECTS_PER_COLLECTION)
    atexit.register(gc.freeze)  # so that the last collection, at exit, passes over them too
    # The models do their linear algebra on one thread. OpenBLAS's idle threads would spin, and take cores from the
    # models' compiled loops.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def _discard_output() -> None:
    """Send what is left of standard output nowhere, so that Python's own last flush does not fail again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main() -> None:
    """Run the command that `sys.argv` names. An error that a user can mend ends in a message, not a traceback."""
    _prepare_process()
    try:
        try:
            app()
        finally:
            sys.stdout.flush()  # here, so that a failure to write what is left gets its message too
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(BAD_INPUT)
    except NoDesign as error:
        print(error, file=sys.stderr)
        sys.exit(INFEASIBLE)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except MemoryError:
        print("There is not enough memory for this. Ask for fewer samples, points or designs.", file=sys.stderr)
        sys.exit(BAD_INPUT)
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        _discard_output()
    except OSError as error:  # such as a full disk under standard output
        print(f"{error.filename or 'standard output'}: {error.strerror}.", file=sys.stderr)
        _discard_output()
        sys.exit(BAD_INPUT)
