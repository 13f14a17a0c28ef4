PYTHON ?= python3

.PHONY: generate keywords test test-data test-spark check bench

generate: .venv/installed
	.venv/bin/naaccr-codegen generate example
	PYTHONPATH=generated .venv/bin/python examples/read_cases.py
	@echo
	@echo "To go on to an official version:"
	@echo "  .venv/bin/naaccr-codegen fetch 26"
	@echo "  .venv/bin/naaccr-codegen generate 26 -u your-state.xml -o your-project"

keywords: .venv-test/installed
	.venv-test/bin/python -m tests.release.keywords

test: .venv-test/installed
	.venv-test/bin/python -m pytest -q -n auto -m "not spark"

test-data: .venv-test/installed
	.venv-test/bin/python -m tests.outside.download $(if $(FROM),--from $(FROM))

test-spark: .venv-test/installed
	.venv-test/bin/python -m pip install -q -e ".[spark]"
	.venv-test/bin/python -m pytest -q -m spark

bench:
	$(PYTHON) -m venv .venv-bench
	.venv-bench/bin/python -m pip install -q -e ".[bench]"
	.venv-bench/bin/python -m benchmarks

check: .venv-test/installed
	.venv-test/bin/ruff check .
	.venv-test/bin/ruff format --check .
	.venv-test/bin/mypy
	.venv-test/bin/lint-imports
	.venv-test/bin/naaccr-codegen generate --check

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	.venv/bin/python -m pip install -q -e .
	touch $@

.venv-test/installed: pyproject.toml
	$(PYTHON) -m venv .venv-test
	.venv-test/bin/python -m pip install -q -e ".[test]"
	touch $@
