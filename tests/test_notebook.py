"""The example notebook runs from start to end."""

import os
import sys
from pathlib import Path

import nbformat
import pytest
from conftest import ROOT
from nbclient import NotebookClient

PATH = ROOT / "examples" / "from_study_to_hardware.ipynb"


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def test_it_is_stored_without_outputs():
    cells = code_cells(nbformat.read(PATH, 4))
    assert cells and not any(cell.outputs or cell.execution_count for cell in cells)


def test_it_runs_from_a_study_to_an_aviary_line(monkeypatch):
    # The kernel is started as "python", which must be the one that runs the tests.
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    notebook = NotebookClient(nbformat.read(PATH, 4), timeout=400, resources={"metadata": {"path": PATH.parent}})
    run, plot, _, design, parts, aviary = (cell.outputs for cell in code_cells(notebook.execute()))

    assert run[0].data["text/plain"].startswith("Ended after")
    assert "designs on the front" in run[-1].data["text/html"] and len(run[-1].data["text/plain"]) < 200
    assert len(plot[-1].data["application/vnd.plotly.v1+json"]["data"]) == 3
    assert "50.8\u00a0µm" in design[-1].data["text/html"]
    assert "70TPS16" in parts[-1].data["text/html"]
    name, mass, unit = next(each.text for each in aviary if each.name == "stdout").strip().split(",")
    # The 157 kg is a regression value from this code. It guards against change, and proves nothing else.
    assert (name, unit) == ("aircraft:anti_icing:mass", "kg") and float(mass) == pytest.approx(80 + 157, abs=3)
