PYTHON ?= python3
BIN := .venv/bin
PRECOMPILE := $(BIN)/python -m compileall -q engine hstui && $(BIN)/python -m hslub.precompile

.PHONY: demo test lint peers

demo: .venv/plain
	$(BIN)/hstui sample_instances/long_run.wcsp

test: .venv/dev
	$(BIN)/pytest -n 2

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

peers: .venv/peers

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/plain: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	$(PRECOMPILE)
	touch $@

.venv/dev .venv/peers: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$(@F),cluster,plot]'
	$(PRECOMPILE)
	touch $@
