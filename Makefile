PYTHON ?= python3
BIN := .venv/bin
STUDY ?= studies/b787_parting_strip.toml

.PHONY: run test lint docs test-lowest

run: .venv/installed
	$(BIN)/optim run $(STUDY)

# One process for each of two cores, and a file's tests in one of them, so that they share its fixtures.
# Idle threads of the linear algebra library would spin, and slow both.
test: .venv/installed-dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadfile

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# The manual's two generated pages. Each is replaced only once it is whole.
docs: .venv/installed-dev
	PYTHONUTF8=1 $(BIN)/python -m optim.validation > .venv/page.md && mv .venv/page.md docs/reference/validation.md
	PYTHONUTF8=1 $(BIN)/python docs/python_reference.py > .venv/page.md && mv .venv/page.md docs/reference/python.md

# Every dependency at the lowest version that pyproject.toml allows.
test-lowest:
	$(PYTHON) -m venv --clear .venv-lowest
	sed -n '/^dependencies/,/^\[project.scripts/p' pyproject.toml | grep -oE '[a-z0-9-]+(\[[a-z]+\])?>=[0-9.]+' | sed 's/>=/==/' > .venv-lowest/pins.txt
	.venv-lowest/bin/python -m pip install --quiet -r .venv-lowest/pins.txt -e ".[dev]"
	NUMBA_CACHE_DIR=.venv-lowest/numba .venv-lowest/bin/pytest -n 2

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e ".[dev]"
	touch $@ .venv/installed
