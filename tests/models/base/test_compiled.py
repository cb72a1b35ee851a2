"""The cache of compiled kernels follows changes in the source, and survives damage."""

import shutil
import subprocess
import sys

import numba
import pytest
from conftest import ROOT

from models.base.compiled import compiled


def test_a_cached_kernel_follows_a_constant_that_it_imports(tmp_path):
    for package in ("models", "materials"):
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("__pycache__"))
    files = {
        "middle": "from models.source import HEAT\n",
        "kernel": "from models.base.compiled import compiled\nfrom models.middle import HEAT\n@compiled\ndef heat(): return HEAT\n",
    }
    for value in ("1005", "900"):
        for name, text in (
            files | {"source": f"HEAT = {value}\n"} if value == "1005" else {"source": f"HEAT = {value}\n"}
        ).items():
            (tmp_path / "models" / f"{name}.py").write_text(text)
        command = [sys.executable, "-c", "from models.kernel import heat; print(heat())"]
        assert subprocess.check_output(command, cwd=tmp_path, text=True).strip() == value


def doubled(x):
    return 2 * x


@pytest.mark.parametrize(("suffix", "keep"), [("nbi", 0), ("nbi", 40), ("nbc", 0), ("nbc", 300)])
def test_a_damaged_cache_is_compiled_again_and_replaced(tmp_path, monkeypatch, suffix, keep):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def fresh_kernel():
        doubled.__qualname__ = "doubled"
        return compiled(doubled)

    assert fresh_kernel()(2) == 4
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(path.read_bytes()[:keep])
    for hits in (0, 1):
        kernel = fresh_kernel()
        assert (kernel(2), len(kernel.stats.cache_hits)) == (4, hits)
