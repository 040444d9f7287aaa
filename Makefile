# Every target sets up what it needs in .venv, with nothing but Python 3.11 or later.
# On Windows, `paper` and `check-install` need a POSIX shell, such as Git Bash.
WINDOWS := $(filter Windows_NT,$(OS))
PYTHON ?= $(if $(WINDOWS),python,python3)
VENV ?= .venv
BIN := $(VENV)/$(if $(WINDOWS),Scripts,bin)
CONFIGS := $(sort $(wildcard configs/*.yaml))
LARGE := $(patsubst %,configs/%.yaml,fig2 figS2 figS4 figS5 figS6 norms phase image search sources leading_eight closures fig4 figS7 basins costly_gossip eight_basins long_run)

.PHONY: fig3 figures paper test lint verify check-results check-install bench docs site

fig3: $(VENV)/.run ## Fig. 3, as tables and a picture in results/
	$(BIN)/gossip sweep configs/fig3.yaml

figures: $(VENV)/.run ## every bundled config, into results/
	$(BIN)/gossip sweep $(CONFIGS)

paper: $(VENV)/.run ## the committed copies in results/paper/, made afresh
	rm -rf build/paper
	$(BIN)/gossip sweep $(filter-out $(LARGE),$(CONFIGS)) -o build/paper
	$(BIN)/gossip sweep $(LARGE) -o build/paper --format parquet
	$(BIN)/python tests/shrink_pictures.py build/paper
	rm -rf results/paper build/paper/.gossip-rows && mkdir -p results && mv build/paper results/paper

test verify: export OPENBLAS_NUM_THREADS = 1

test: $(VENV)/.dev
	$(BIN)/pytest -n auto --dist loadfile -m "not slow"

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

verify: $(VENV)/.dev ## the slow tests, and the long statistical checks; ONLY=spread runs one group
	$(if $(ONLY),,$(BIN)/pytest -n auto -m slow)
	$(BIN)/python -m tests.verify $(ONLY)

check-results: $(VENV)/.dev ## results/paper/ still comes out of configs/
	$(BIN)/python -m tests.check_results

check-install: ## a wheel and a git URL, each in a clean environment
	PYTHON=$(PYTHON) sh tests/check_install.sh

bench: $(VENV)/.dev ## ONLY=simulator runs one part
	$(BIN)/python -m benchmarks $(ONLY)

docs: $(VENV)/.dev ## the manual's generated tables, and the tutorials' pictures
	$(BIN)/python -m tests.docs.tables
	$(BIN)/python -m tests.docs.pictures

site: $(VENV)/.dev ## the manual as a searchable site, in build/site/; a warning is an error
	rm -rf build/site
	$(BIN)/python -m sphinx --quiet --fail-on-warning --conf-dir site . build/site

# Not the interpreter, whose file has another name on Windows.
$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --editable .
	echo installed > $@

$(VENV)/.dev: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	echo installed > $@
	echo installed > $(VENV)/.run
