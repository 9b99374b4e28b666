PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
SOURCES := pyproject.toml CMakeLists.txt $(shell find qsolve/native/src -type f)
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile
RUNNABLE := $(VENV)/runnable
INSTALLED := $(VENV)/installed

.PHONY: demo test lint bench

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# Enough to use qsolve on this machine: no developer's tools, and one build of each kernel.
$(RUNNABLE): $(SOURCES) | $(BIN)/python
	$(INSTALL) --editable . --config-settings cmake.define.QSOLVE_THIS_MACHINE=ON
	rm -f $(INSTALLED)
	touch $@

$(INSTALLED): $(SOURCES) | $(BIN)/python
	$(INSTALL) --editable ".[dev]"
	touch $(RUNNABLE) $@

demo: $(RUNNABLE)
	rm -rf build/demo && mkdir -p build
	$(BIN)/qsolve distance bb:144 --certificate build/demo --proof lrat
	$(BIN)/qsolve verify build/demo --code bb:144

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

test: lint
	$(BIN)/pytest -q -n 2 -rs

bench: $(INSTALLED)
	$(BIN)/python benchmarks/peers.py $(if $(DATA),--data $(DATA))
