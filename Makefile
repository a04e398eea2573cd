PYTHON ?= python3
BIN := .venv/bin
# Without PYTHONPATH, pip does not take a sourced ROS install's packages for installed ones.
INSTALL := env -u PYTHONPATH $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable

# The messages are compiled at install time, so a change to them needs a new install.
SOURCES := pyproject.toml $(wildcard packaging/*.* packaging/tf2_msgs/*.* src/primitive_msgs/*.* src/primitive_msgs/*/*)

.PHONY: demo test pytest lint benchmarks data

demo: .venv/installed
	$(BIN)/primitives demo

test: lint pytest

pytest: .venv/installed-test
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder $(PYTEST_FLAGS)

lint: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# A peer holds Numba back, so the kernels that the install compiled may not serve.
benchmarks: .venv/installed-bench
	$(BIN)/python -m primitive_perception.precompile
	$(BIN)/python -m benchmarks $(TOPICS)

data: .venv/installed
	$(BIN)/python -m benchmarks.data $(SETS)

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
