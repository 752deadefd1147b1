PYTHON ?= $(shell command -v python3.11 || command -v python3)
PORT ?= 8000
BIN := .venv/bin
export GRAYBOX_HOME ?= $(CURDIR)/.graybox

.PHONY: run test lint browser bench soak

run: .venv/installed
	@echo "Validate a file from the shell:"
	@echo "  $(BIN)/graybox validate examples/texas-three-faults.x12 --guide tx-814-16 --context territory=iou"
	@echo "or over HTTP:"
	@echo "  curl --data-binary @examples/texas-three-faults.x12 'http://127.0.0.1:$(PORT)/api/v1/validate?guide=tx-814-16'"
	@$(BIN)/graybox serve --port $(PORT)

test: lint browser
	$(BIN)/pytest --numprocesses=auto --maxprocesses=4

bench: .venv/installed
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[bench]'
	$(BIN)/python -m benchmarks.speed

soak: .venv/installed
	MUTATIONS=200000 $(BIN)/pytest tests/engine/evaluator/test_fast_path.py tests/engine/test_random_invoices.py --numprocesses=auto

# The system's Chromium if there is one or can be, and otherwise Playwright's own.
browser: .venv/installed
	@{ command -v chromium || command -v chromium-browser || command -v google-chrome; } >/dev/null \
		|| { [ "$$(id -u)" = 0 ] && apt-get update -qq && apt-get install -qq --yes chromium; } \
		|| $(BIN)/playwright install chromium

lint: .venv/installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[server,postgres,redis,dev]'
	$(BIN)/python -m compileall -q engine plugins guides frontend
	@touch $@
