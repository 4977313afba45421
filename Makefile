PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: app lab test lint bench

# make app ARGS="friends.csv --port 8900"
app: $(VENV)/installed
	$(BIN)/cohesion-explorer $(ARGS)

lab: $(VENV)/installed
	$(BIN)/cohesion-explorer lab $(ARGS)

test: $(VENV)/installed-test $(VENV)/colab
	$(BIN)/python -m pytest -n 2 --dist loadfile $(ARGS)

lint: $(VENV)/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# make bench DATA=folder/of/public/graphs ARGS="cores scale"
bench: $(VENV)/installed-bench
	$(BIN)/python -m benchmarks $(if $(DATA),--data "$(DATA)") $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Python 3.11 or newer is needed: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --editable .
	touch $@

$(VENV)/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --editable ".[$*]"
	touch $@ $(VENV)/installed

$(VENV)/colab: tests/colab-front-end.txt | $(BIN)/python
	rm -rf $@
	$(BIN)/python -m pip install --no-deps --target $@ --requirement $<
