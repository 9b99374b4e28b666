PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/installed

.PHONY: demo test lint bench

$(INSTALLED): pyproject.toml CMakeLists.txt $(shell find qsolve/native/src -type f)
	test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@

demo: $(INSTALLED)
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
