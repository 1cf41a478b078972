PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test lint

demo: $(VENV)/.installed
	$(BIN)/umop --algo optimistic examples/robot-baby.nadl

test: $(VENV)/.test-tools
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4

lint: $(VENV)/.lint-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q -e .
	touch $@

$(VENV)/.test-tools: $(VENV)/.installed
	$(BIN)/pip install -q -e '.[test]'
	$(BIN)/pip install -q -e '.[pyeda]' || echo "pyeda did not build, so its tests will be skipped"
	touch $@

$(VENV)/.lint-tools: $(VENV)/.test-tools
	$(BIN)/pip install -q -e '.[lint]'
	touch $@
