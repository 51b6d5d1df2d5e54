# Needs Python 3.11 or later. Each target sets up what it uses, inside this folder.
PYTHON ?= python3
# The compiled build, and an editable (interpreted) install with the test and lint tools.
COMPILED := .venv
DEV := .venv-dev

# The build is named after its sources, so any edit, new file or removal causes a rebuild.
SOURCES := $(shell find schemas journal services \( -name __pycache__ -o -name '*.egg-info' \) \
	-prune -o -type f -print | sort)
FINGERPRINT := $(shell cat pyproject.toml setup.py $(SOURCES) | cksum | tr ' ' -)
BUILT := $(COMPILED)/built-$(FINGERPRINT)
PIP := -m pip install --quiet --disable-pip-version-check
PYTEST := -m pytest --numprocesses auto --maxprocesses 8 --dist loadgroup -rfEs

.PHONY: demo build test test-compiled bench bench-kafka bench-fix soak fuzz lint format clean
.DELETE_ON_ERROR:

demo: $(BUILT)
	@$(COMPILED)/bin/strikelog demo

build: $(BUILT)

test: $(DEV)/installed
	$(DEV)/bin/python $(PYTEST) $(ARGS)

test-compiled: $(BUILT) $(COMPILED)/test-tools
	$(COMPILED)/bin/strikelog --version | grep -w compiled
	$(COMPILED)/bin/python $(PYTEST) $(ARGS)

bench: $(BUILT) $(COMPILED)/test-tools
	$(COMPILED)/bin/python -m tests.benchmarks $(ARGS)

bench-kafka: $(BUILT) $(COMPILED)/test-tools
	$(COMPILED)/bin/python -m tests.benchmarks.kafka $(ARGS)

bench-fix: $(BUILT) $(COMPILED)/test-tools
	$(COMPILED)/bin/python -m tests.benchmarks.fix $(ARGS)

soak: $(BUILT) $(COMPILED)/test-tools
	$(COMPILED)/bin/python -m tests.simulation $(ARGS)

fuzz: $(DEV)/fuzz-tools
	$(DEV)/bin/python -m tests.fuzz $(ARGS)

lint: $(DEV)/installed
	$(DEV)/bin/ruff check .
	$(DEV)/bin/ruff format --check .
	$(DEV)/bin/mypy
	$(DEV)/bin/lint-imports
	$(DEV)/bin/python schemas/generate.py --check

format: $(DEV)/installed
	$(DEV)/bin/ruff check --fix-only .
	$(DEV)/bin/ruff format .

clean:
	rm -rf $(COMPILED) $(DEV) build dist *.egg-info */*.egg-info

$(BUILT): | $(COMPILED)/created
	@echo "Installing and compiling strikelog in $(COMPILED). This takes a minute or two." >&2
	@rm -f $(COMPILED)/built-*
	@$(COMPILED)/bin/python $(PIP) . >&2
	@$(COMPILED)/bin/strikelog --version | grep -qw compiled || echo "Installed interpreted:" \
		"the same results, more slowly. To compile, install a C compiler and Python's headers" \
		"(Debian: apt install gcc python3-dev), then run make clean." >&2
	@touch $@

# Asking pip for ".[test]" would compile everything again.
$(COMPILED)/test-tools: pyproject.toml | $(COMPILED)/created
	$(COMPILED)/bin/python -c "import tomllib; project = tomllib.load(open('$<', 'rb'))['project']; \
		print(*project['optional-dependencies']['test'], sep='\n')" > $@
	$(COMPILED)/bin/python $(PIP) --requirement $@

$(DEV)/installed: pyproject.toml setup.py | $(DEV)/created
	$(DEV)/bin/python $(PIP) --editable ".[test,lint]"
	@touch $@

$(DEV)/fuzz-tools: $(DEV)/installed
	$(DEV)/bin/python $(PIP) --editable ".[fuzz]"
	@touch $@

# Debian ships Python without ensurepip. There the system's pip, if it has one, stands in.
$(COMPILED)/created $(DEV)/created:
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11))" || { \
		echo "strikelog needs Python 3.11 or later. Name one: make PYTHON=python3.12" >&2; exit 1; }
	@if $(PYTHON) -c "import ensurepip" 2>/dev/null; then $(PYTHON) -m venv $(@D); \
	else $(PYTHON) -m venv --without-pip $(@D) && \
		$(PYTHON) -m pip --python $(@D)/bin/python install --quiet pip || { \
		echo "$(PYTHON) has neither ensurepip nor pip. Debian: apt install python3-venv" >&2; \
		exit 1; }; fi
	@touch $@
