"""The rules of the project's shape that no linter checks."""

import ast
from collections import defaultdict

from conftest import ROOT

from models.wing.methods import METHODS


def test_a_class_name_means_one_thing_in_the_whole_project():
    homes = defaultdict(list)
    for path in (path for package in ("optim", "models", "materials") for path in (ROOT / package).rglob("*.py")):
        for node in ast.parse(path.read_text("utf-8")).body:
            if isinstance(node, ast.ClassDef):
                homes[node.name].append(path.relative_to(ROOT).as_posix())
    assert len(homes) > 100
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}


def test_only_a_methods_own_file_has_its_name():
    texts = {path: {node.value for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.Constant)}
             for path in (ROOT / "models/wing").rglob("*.py")}  # fmt: skip
    for name in METHODS:
        assert [path.stem for path, constants in texts.items() if name in constants] == [name]
