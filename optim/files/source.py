"""Tells one state of optim's code from another, which the version number does not do between releases.

A checkpoint can be resumed, and a Dask worker can join a run, only with the same code.
"""

import hashlib
from functools import cache
from pathlib import Path

from optim import __version__

PACKAGES = ("optim", "models", "materials")
HASH_DIGITS = 10


@cache
def fingerprint() -> str:
    """Return the version with a hash of all Python source files. Their line ends do not change it."""
    root = Path(__file__).parents[2]  # the folder that holds the packages
    paths: list[Path] = []
    for package in PACKAGES:
        paths += (root / package).rglob("*.py")

    digest = hashlib.sha256()
    for path in sorted(paths, key=lambda path: path.parts):  # by parts, so that the order is the same on any system
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__}+{digest.hexdigest()[:HASH_DIGITS]}"
