PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# Many tests start Python anew, which would otherwise compile the package each time.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo golden test lint floors layout

demo: $(VENV)/.installed layout
	$(BIN)/cnconvert corpora/samples/lantern.musicxml -t counternote

test: $(VENV)/.installed-dev layout
	$(BIN)/python -m pytest -n 2

golden: $(VENV)/.installed-dev layout
	$(BIN)/python -m tests.golden.test_documents

lint: $(VENV)/.installed-dev layout
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PYTHON=$(abspath $(BIN))/python .ci/typecheck

floors:
	$(PYTHON) .ci/floors.py

# Editors cannot follow the import hook of an editable install, but they do read .pth files.
layout: | $(BIN)/python
	@.ci/layout $(VENV)/layout
	@cd $(VENV) && for site in lib/python*/site-packages; do echo ../../../layout > $$site/cnconvert-layout.pth; done

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@ $(VENV)/.installed
