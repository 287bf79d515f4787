PYTHON ?= python3
BIN := .venv/bin

.PHONY: example desk docs test lint
example: .venv/installed
	$(BIN)/femgrade grade detools examples/detools/cohort --out out/example

desk: .venv/installed
	$(BIN)/femgrade grade p1_assembly examples/p1_assembly/cohort --out out/desk
	$(BIN)/femgrade review out/desk

docs: .venv/installed
	$(BIN)/python docs/reference/generate.py

test: .venv/installed-dev .venv-course
	$(BIN)/pytest -n auto --dist loadfile

# Each reference is checked on its own, since their files share names.
lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy grader benchmarks
	for folder in reference/*/; do $(BIN)/mypy $$folder || exit 1; done

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("femgrade needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@

# A course's own environment, for the tests of --python. NumPy 1.26 ends at Python 3.12.
.venv-course: | $(BIN)/python
	if $(BIN)/python -c 'import sys; sys.exit(sys.version_info >= (3, 13))'; then \
		$(BIN)/python -m venv $@ && $@/bin/python -m pip install --quiet 'numpy==1.26.*' \
		|| { rm -rf $@; exit 1; }; \
	fi
