PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test quick lint

demo: $(VENV)/.installed
	$(BIN)/umop --algo optimistic examples/robot-baby.nadl

test: $(VENV)/.test-tools
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4

# What can differ between versions of Python: make quick PYTHON=python3.13 VENV=/tmp/umop-3.13
QUICK = tests/core/api tests/core/plans tests/core/base/test_limits.py tests/core/cli/test_plan.py \
	tests/frontends/nadl/test_parser.py tests/frontends/pddl/test_reader.py tests/algorithms/test_auto.py

quick: $(VENV)/.quick-tools
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4 -m "not slow" $(QUICK)

lint: $(VENV)/.lint-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q -e .
	touch $@

$(VENV)/.quick-tools: $(VENV)/.installed
	$(BIN)/pip install -q -e '.[quick]'
	touch $@

$(VENV)/.test-tools: $(VENV)/.installed
	$(BIN)/pip install -q -e '.[test]'
	$(BIN)/pip install -q -e '.[pyeda]' || echo "pyeda did not build, so its tests will be skipped"
	touch $@

$(VENV)/.lint-tools: $(VENV)/.test-tools
	$(BIN)/pip install -q -e '.[lint]'
	touch $@
