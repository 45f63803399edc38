PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
SOURCES := reference checkers certificates harness

.PHONY: demo test bench docs lint types minimum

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
$(VENV)/types: | $(BIN)/python
	@mkdir -p $@/hybridsp
	@for name in $(SOURCES); do ln -sfn ../../../$$name $@/hybridsp/$$name; done

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.core: pyproject.toml | $(VENV)/types
	$(BIN)/python -m pip install -q -e .
	@touch $@

$(VENV)/.test $(VENV)/.lint: $(VENV)/.%: pyproject.toml | $(VENV)/types
	$(BIN)/python -m pip install -q -e '.[$*]'
	@touch $@ $(VENV)/.core
