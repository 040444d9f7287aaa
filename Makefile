# Every target sets up what it needs in .venv, with nothing but Python 3.11 or later.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
CONFIGS := $(sort $(wildcard configs/*.yaml))
LARGE := $(patsubst %,configs/%.yaml,fig2 figS2 figS4 figS5 figS6 norms phase image search sources leading_eight closures fig4 figS7 basins costly_gossip eight_basins)

.PHONY: fig3 figures paper test lint verify check-results check-install bench docs

fig3: $(VENV)/.run ## Fig. 3, as tables and a picture in results/
	$(BIN)/gossip sweep configs/fig3.yaml

figures: $(VENV)/.run ## every bundled config, into results/
	$(BIN)/gossip sweep $(CONFIGS)

paper: $(VENV)/.run ## the committed copies in results/paper/, made afresh
	rm -rf build/paper
	$(BIN)/gossip sweep $(filter-out $(LARGE),$(CONFIGS)) -o build/paper
	$(BIN)/gossip sweep $(LARGE) -o build/paper --format parquet
	rm -rf results/paper build/paper/.gossip-rows && mkdir -p results && mv build/paper results/paper

test: $(VENV)/.dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --dist loadfile -m "not slow"

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

verify: $(VENV)/.dev ## the slow tests, and the long statistical checks; ONLY=spread runs one group
	$(if $(ONLY),,OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto -m slow)
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m tests.verify $(ONLY)

check-results: $(VENV)/.dev ## results/paper/ still comes out of configs/
	$(BIN)/python -m tests.check_results

check-install: ## a wheel and a git URL, each in a clean environment
	PYTHON=$(PYTHON) sh tests/check_install.sh

bench: $(VENV)/.dev ## ONLY=simulator runs one part
	$(BIN)/python -m benchmarks $(ONLY)

docs: $(VENV)/.dev ## the manual's generated tables
	$(BIN)/python -m tests.docs.tables

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ $(VENV)/.run
