PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
SOURCES := reference checkers certificates harness
NEW_ENOUGH := -c 'import sys; sys.exit(sys.version_info < (3, 11))'
# The target `venv` if there is no .venv, or if its Python is gone or too old. Otherwise nothing.
NEW_VENV := $(shell $(BIN)/python $(NEW_ENOUGH) 2>/dev/null || echo venv)

.PHONY: demo test bench docs lint types minimum venv

demo: $(VENV)/.core
	$(BIN)/hybridsp demo

# Many tests start Python again, which is quicker with byte code and without threads for BLAS.
test: $(VENV)/.test
	$(BIN)/python -m compileall -q $(SOURCES)
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto --dist worksteal

bench: $(VENV)/.test
	$(BIN)/pytest tests/benchmarks

minimum:
	PYTHON=$(PYTHON) .ci/minimum

docs: $(VENV)/.test
	$(BIN)/python -m tests.docs.generate

lint: types
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports

types: $(VENV)/.test $(VENV)/.lint
	cd $(VENV)/types && ../bin/mypy --strict --config-file ../../pyproject.toml -p hybridsp

# mypy and editors cannot follow setuptools' package-dir map, so they read the sources through links.
$(VENV)/types: $(NEW_VENV)
	@mkdir -p $@/hybridsp
	@for name in $(SOURCES); do ln -sfn ../../../$$name $@/hybridsp/$$name; done

venv:
	@$(PYTHON) $(NEW_ENOUGH) || { \
		echo "hybridsp needs Python 3.11 or later, which $(PYTHON) is not." \
			"Name one, as in: make PYTHON=python3.13 $(MAKECMDGOALS)" >&2; exit 1; }
	$(PYTHON) -m venv $(if $(wildcard $(VENV)/pyvenv.cfg),--clear) $(VENV)

$(VENV)/.core: pyproject.toml $(NEW_VENV) | $(VENV)/types
	$(BIN)/python -m pip install -q -e .
	@touch $@

$(VENV)/.test $(VENV)/.lint: $(VENV)/.%: pyproject.toml $(NEW_VENV) | $(VENV)/types
	$(BIN)/python -m pip install -q -e '.[$*]'
	@touch $@ $(VENV)/.core
