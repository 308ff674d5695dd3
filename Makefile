PYTHON ?= python3
BIN := .venv/bin
OLDEST := .venv-oldest
# Without cached bytecode, each of the tests' many processes would compile its libraries again.
unexport PYTHONDONTWRITEBYTECODE

# $(call install,ENVIRONMENT,ARGUMENTS). uv takes seconds where pip takes a minute, but does not read pip's settings.
install = $(BIN)/uv pip install -q --python $(1)/bin/python $(2) || $(1)/bin/python -m pip install -q $(2)

# The tests run on every core already, where idle threads of the linear algebra only spin.
suite test-oldest: export OPENBLAS_NUM_THREADS = 1
# Deno checks the page's JavaScript, and needs no network for that.
lint: export DENO_NO_UPDATE_CHECK = 1

.PHONY: run test lint suite test-oldest docs

run: .venv/.run
	$(BIN)/reliab run studies/beam_spacing.toml --out results

test: lint suite

# Under `make -j`, the checks that are `nice` take the time in which the suite waits for its servers.
lint: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	nice $(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/deno lint -q
	$(BIN)/deno fmt -q --check
	$(BIN)/deno check -q reliab/service/static/page.js

# The kernel is compiled first, or each of the tests' processes would do it.
suite: .venv/.test
	$(BIN)/python -c "import reliab; reliab.simulate('T1 6*D Cc', width='130 mm', span='6 m', count=10)"
	$(BIN)/pytest -q -n 2 --dist worksteal

docs: .venv/.docs
	NO_MKDOCS_2_WARNING=1 nice $(BIN)/mkdocs build --strict

test-oldest: $(OLDEST)/.test
	NUMBA_CACHE_DIR=$(OLDEST)/kernels nice $(OLDEST)/bin/pytest -q -m oldest -p no:cacheprovider

$(BIN)/python $(OLDEST)/bin/python:
	$(PYTHON) -m venv $(@:/bin/python=)

$(BIN)/uv: | $(BIN)/python
	$(BIN)/python -m pip install -q uv

.venv/.run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

.venv/.test: pyproject.toml | $(BIN)/uv
	$(call install,.venv,-e ".[test]" -e ".[docs]")
	touch $@ .venv/.docs .venv/.run

.venv/.docs: pyproject.toml | $(BIN)/uv
	$(call install,.venv,-e ".[docs]")
	touch $@ .venv/.run

$(OLDEST)/.test: pyproject.toml | $(BIN)/uv $(OLDEST)/bin/python
	$(PYTHON) .ci/floors.py > $(OLDEST)/floors.txt
	$(call install,$(OLDEST),-e ".[test]" -r $(OLDEST)/floors.txt)
	touch $@
