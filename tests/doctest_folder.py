"""A pytest plugin that runs each docstring's examples in a folder of their own, since some of them write files."""

import shutil

import pytest


@pytest.fixture(autouse=True)
def _scratch_folder_for_doctests(request):
    """The folder has a copy of `studies/`, so that an example reads as it would in a checkout."""
    if isinstance(request.node, pytest.DoctestItem):
        folder = request.getfixturevalue("tmp_path")
        shutil.copytree(request.config.rootpath / "studies", folder / "studies")
        request.getfixturevalue("monkeypatch").chdir(folder)
