# Each target sets up its own environment in .venv, so Python 3.11 or later is all that is needed.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo page test browser benchmark clean

demo: .venv/has-package
	$(BIN)/fairposet solve examples/heirs.csv --values examples/inventory.csv

# It also needs Node.js 20 or later, with npm.
page: | $(BIN)/pip
	$(BIN)/python -m standalone.build

test: .venv/has-tools browser
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -q -n auto

# The tests of the page and of the one file say so in pytest's summary if they are skipped.
browser:
	@sh .ci/install-browser

benchmark: .venv/has-tools
	$(BIN)/python -m benchmarks.compare $(or $(DATA),--quick)

clean:
	rm -rf .venv build dist .hypothesis .mypy_cache .pytest_cache .ruff_cache

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/has-package: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/has-tools: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@ .venv/has-package
