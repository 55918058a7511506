PYTHON ?= python3
BIN := .venv/bin
PYTEST := OMP_NUM_THREADS=1 $(BIN)/pytest -q -n 2 --dist loadfile --durations 8

.PHONY: demo test test-all lint reference benchmarks set-up system-packages

demo: .venv/installed
	@sh .ci/system-packages run
	$(BIN)/crosshead run compressor

test: set-up
	$(PYTEST) -m "not slow"

test-all: set-up
	$(PYTEST)

set-up:
	@$(MAKE) --no-print-directory -j 2 lint system-packages

system-packages:
	@sh .ci/system-packages test

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

reference: .venv/installed
	$(BIN)/python -m tools.reference

benchmarks: .venv/installed
	@sh .ci/system-packages test
	$(BIN)/pip install -q -c constraints.txt -e ".[benchmarks]"
	$(BIN)/python -m benchmarks $(ONLY)

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q --compile -c constraints.txt -e ".[dev]"
	touch $@
