PYTHON ?= python3
BIN := .venv/bin
# Without PYTHONPATH, pip does not take a sourced ROS install's packages for installed ones.
INSTALL := env -u PYTHONPATH $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable

# The messages are compiled at install time, so a change to them needs a new install.
SOURCES := pyproject.toml $(wildcard packaging/*.* packaging/tf2_msgs/*.* src/primitive_msgs/*.* src/primitive_msgs/*/*)

.PHONY: demo test lint benchmarks

demo: .venv/installed
	$(BIN)/primitives demo

test: lint
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

lint: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmarks: .venv/installed-bench
	$(BIN)/python -m benchmarks $(TOPICS)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: $(SOURCES) | $(BIN)/pip
	@echo "Installing ROS 2 and compiling the messages. This takes a few minutes, once."
	$(INSTALL) .
	@touch $@

.venv/installed-test .venv/installed-bench: .venv/installed-%: $(SOURCES) | $(BIN)/pip
	@echo "Installing ROS 2 and the $* tools, and compiling the messages. This takes a few minutes, once."
	$(INSTALL) '.[$*]'
	@touch .venv/installed $@
