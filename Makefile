PYTHON ?= python3
VENV := .venv
RUN := $(VENV)/bin
PIP := $(RUN)/python -m pip install --quiet --disable-pip-version-check
CYTHON := $(shell find gismo -name '*.pyx' -o -name '*.pxd')
SHELL := bash
.SHELLFLAGS := -o pipefail -c

.PHONY: all dev demo test lint man bench clean

# Where Python may not write bytecode, as in many containers, every run would compile the sources again.
all: $(VENV)/compiled
	@$(RUN)/python -m compileall -q gismo

dev: $(VENV)/dev all

$(RUN)/python:
	$(PYTHON) -m venv $(VENV)

# Cython stays in the environment, so that a changed module is rebuilt without a new install.
$(VENV)/installed: pyproject.toml | $(RUN)/python
	$(PIP) 'setuptools>=77' 'Cython>=3.1'
	$(PIP) --no-build-isolation --use-pep517 --config-settings editable_mode=compat --editable .
	touch $@ $(VENV)/compiled

$(VENV)/compiled: $(CYTHON) setup.py | $(VENV)/installed
	$(if $(wildcard $@),$(RUN)/python setup.py --quiet build_ext --inplace)
	touch $@

# The extras by name, without the reference to the package itself, which would compile it again.
$(VENV)/dev: pyproject.toml | $(VENV)/installed
	$(PIP) $$($(RUN)/python -c 'import tomllib; \
	  extras = tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"]; \
	  print(*extras["plot"], *extras["dev"][1:])')
	touch $@

demo: all
	bin/gics-encode examples/office.csv -k 2 | bin/gis-solve | bin/gis-decode

test: dev
	$(RUN)/python -m pytest --quiet --numprocesses auto

lint: dev
	$(RUN)/ruff check .
	$(RUN)/ruff format --check .
	PATH="$(abspath $(RUN)):$$PATH" cython-lint $(CYTHON)
	$(RUN)/mypy

man: dev
	$(RUN)/python -m gismo.cli.manuals build/share

bench: dev
	$(if $(NETWORKS),,$(error give the folder of networks: make bench NETWORKS=DIR))
	$(RUN)/python -m benchmarks.networks '$(NETWORKS)' $(BENCH_FLAGS)

clean:
	rm -rf $(VENV) build dist *.egg-info
	find gismo \( -name '*.so' -o -name '*.pyc' \) -delete
