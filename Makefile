PYTHON ?= python3
BIN := .venv/bin
LOCK := uv pip compile --quiet --universal --python-version 3.11 --generate-hashes --no-header --no-annotate

.PHONY: run test test-operation lint docs surface soak lowest bench lock

## Start everything on this machine. Flags go in ARGS: make run ARGS="--port 8080"
run: .venv/run.installed
	@exec $(BIN)/stanchion serve $(ARGS)

## Run the tests, against a real broker and worker. They start hundreds of processes, which share the bytecode.
test: .venv/dev.installed
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest --numprocesses 3 --dist loadfile --ignore tests/operation $(ARGS)

## Run the tests that break, freeze and overload a server and its outside services. They take about three minutes.
test-operation: .venv/dev.installed
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest --numprocesses 2 --dist loadfile tests/operation $(ARGS)

lint: .venv/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

## Write docs/validation.md from the reference cases, and the table of corrections in docs/upgrading.md.
docs: .venv/dev.installed
	$(BIN)/python -m tests.validation_page
	$(BIN)/python -m tests.upgrade_page

## Record what is new in the public surface.
surface: .venv/dev.installed
	$(BIN)/python -m tests.contract.surface

## Run 5000 jobs while processes are killed at random: make soak ARGS="--seed 2"
soak: .venv/dev.installed
	$(BIN)/python -m tests.soak $(ARGS)

## Install the lowest version that pyproject.toml allows of each dependency, and use that installation.
lowest: .venv/dev.installed
	.ci/check-lowest

## Time the product beside its peers and write docs/benchmarks.md.
bench: .venv-bench/bench.installed
	.venv-bench/bin/python -m benchmarks $(ARGS)

## Resolve the locks again after a change of dependencies. Needs uv.
lock:
	$(LOCK) pyproject.toml --group build -o deploy/locks/run.txt
	$(LOCK) pyproject.toml --group build --all-extras -c deploy/locks/run.txt -o deploy/locks/image.txt
	$(LOCK) pyproject.toml --group build --group dev -c deploy/locks/run.txt -o deploy/locks/dev.txt
	$(LOCK) pyproject.toml --group build --group peers -c deploy/locks/run.txt -o deploy/locks/bench.txt
	$(LOCK) .ci/clients/requirements.in -o .ci/clients/requirements.txt

define install
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Stanchion needs Python 3.11 or later: name one, as in make run PYTHON=python3.12")'
	@echo "Installing $< into $(@D) ..."
	@test -x $(@D)/bin/pip || $(PYTHON) -m venv $(@D)
	@$(@D)/bin/pip install --quiet --disable-pip-version-check --require-hashes -r $<
	@$(@D)/bin/pip install --quiet --disable-pip-version-check --no-deps --no-build-isolation --editable .
	@touch $@
endef

.venv/%.installed: deploy/locks/%.txt pyproject.toml
	$(install)

.venv-bench/%.installed: deploy/locks/%.txt pyproject.toml
	$(install)
