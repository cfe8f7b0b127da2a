PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
LOWEST := build/lowest
NEWEST ?= build/python/bin/python

.PHONY: demo kernels test test-lowest test-newest lint platforms

demo: $(VENV)/.installed
	mkdir -p build
	$(BIN)/rosterdsl solve configs/ward --time-limit 60 -o build/ward.html

# Compiles them once, or each process of the tests would.
kernels: $(VENV)/.installed-dev
	$(BIN)/python -c 'import rosterdsl.solving.solve, rosterdsl.engine.native.kernels as k; k.load_kernels(lambda: False)'

test: kernels
	$(BIN)/python -m pytest --numprocesses 3 --dist worksteal

# The same tests in an environment of their own, with each dependency at its lower bound.
test-lowest: $(LOWEST)/constraints.txt
	$(MAKE) test VENV=$(LOWEST) PIP_OPTIONS='--constraint $<'

# And on the newest Python that pyproject.toml allows, from conda-forge unless NEWEST names one.
test-newest: $(filter build/%,$(NEWEST))
	$(MAKE) demo test PYTHON=$(NEWEST) VENV=build/newest

build/python/bin/python:
	micromamba create --yes --quiet --prefix $(abspath build/python) --channel conda-forge 'python<3.16'

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Where the dependencies resolve to wheels. It downloads some gigabytes, and deletes them.
platforms: $(VENV)/.installed-dev
	$(BIN)/python scripts/platforms.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or newer is needed: make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 1; }

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	$(BIN)/python -m compileall -q rosterdsl
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check $(PIP_OPTIONS) --editable '.[dev]'
	$(BIN)/python -m compileall -q rosterdsl
	touch $@ $(VENV)/.installed

$(LOWEST)/constraints.txt: pyproject.toml Makefile
	mkdir -p $(LOWEST)
	$(PYTHON) -c 'import tomllib; project = tomllib.load(open("$<", "rb"))["project"]; \
	  extras = project["optional-dependencies"]; \
	  needs = project["dependencies"] + extras["cluster"] + extras["lsp"] + extras["serve"]; \
	  open("$@", "w").write("\n".join(needs).replace(">=", "=="))'
