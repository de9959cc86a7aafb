PYTHON ?= python3
BIN := .venv/bin

.PHONY: build test test-spark lint bench

build: .venv/installed
	$(BIN)/dbt build
	@echo "The plan is markdown_plan in $${SELLTHROUGH_DB:-sellthrough.duckdb}. Copies and upload files are in output/."
	@$(BIN)/sellthrough report

# pytest builds the demo and other retailers in scratch folders, which runs every dbt test.
test: lint
	$(BIN)/pytest -q -n 2 --dist loadfile

test-spark: .venv/spark-installed
	$(BIN)/pytest -q tests/spark

SIZE ?= 4200
bench: .venv/installed
	$(BIN)/python -m benchmarks.speed $(SIZE)

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	SELLTHROUGH_DB=:memory: $(BIN)/sqlfluff lint models tests analyses

.venv/installed: requirements.lock pyproject.toml
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: set PYTHON.")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -r requirements.lock
	$(BIN)/pip install -q --no-deps -e .
	touch $@

.venv/spark-installed: .venv/installed requirements-spark.lock
	@command -v java >/dev/null || { echo "Spark needs Java 17 or 21 on PATH."; exit 1; }
	$(BIN)/pip install -q -r requirements-spark.lock
	touch $@
