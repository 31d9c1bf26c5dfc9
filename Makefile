# Python tools and the peers live in virtual environments under target/, made on first use.
TOOLS ?= target/tools
PEERS ?= target/peers
# The folder that holds `league`, `paper`, `public` and `jobshop`.
export SACRE_INSTANCES ?= $(abspath ../shared/instances)
export SACRE_SCRATCH ?= $(abspath target/bench)
BENCH = $(PEERS)/bin/python -m
OURS = --table benchmarks/results/league-sacre.tsv
CONTEST = benchmarks/results/contest.tsv
LARGE = benchmarks/results/large.tsv
HOLDOUT = benchmarks/results/holdout.tsv

.PHONY: build test test-release lint answers interface minizinc bench bench-contest bench-holdout bench-loading bench-scaling paper

build:
	cargo build --release --locked

test:
	cargo test --workspace --locked

# The seeded tests of whole solves, optimised as the solver ships: some faults of a compiler show only there.
test-release:
	cargo test --release --locked --package sacre --test seeded

lint: $(TOOLS)/ready
	cargo fmt --all --check
	cargo fmt --manifest-path fuzz/Cargo.toml --check
	cargo clippy --workspace --all-targets --locked -- -D warnings
	scripts/check-library
	$(TOOLS)/bin/ruff check .
	$(TOOLS)/bin/ruff format --check .
	$(TOOLS)/bin/mypy

answers: build
	python3 scripts/check_answers.py tests/forms --modes default plain full-sac conflicts
	python3 scripts/check_answers.py tests/reports tests/huge --modes default sac-conflicts --time-limit 60
ifeq ($(wildcard $(SACRE_INSTANCES)/public),)
	@echo "$(SACRE_INSTANCES)/public is missing, so other solvers' test files are not checked: see docs/benchmarks.md"
else
	python3 scripts/check_answers.py $(SACRE_INSTANCES)/public --modes default plain
endif

interface: build
	python3 scripts/check_interface.py

minizinc: build
	python3 scripts/check_minizinc.py

# Rows that the tables already hold are not run again.
bench: build $(PEERS)/ready
	$(BENCH) scripts.bench.league
	$(BENCH) scripts.bench.league sacre "sacre --sac none" $(OURS)
	$(BENCH) scripts.bench.league "sacre --threads 2 --time-limit 20" --limit 45 $(OURS)
	$(BENCH) scripts.bench.standings --cactus docs/images/league.svg

bench-contest: build $(PEERS)/ready
	$(BENCH) scripts.bench.league sacre ace cosoco cp-sat --folder $(SACRE_INSTANCES)/contest --table $(CONTEST)
	$(BENCH) scripts.bench.standings $(CONTEST) --check --folder $(SACRE_INSTANCES)/contest --apart benchmarks/suites/contest-aside.txt
	$(BENCH) scripts.bench.league sacre ace --folder $(SACRE_INSTANCES)/large --table $(LARGE)
	$(BENCH) scripts.bench.standings $(LARGE)

bench-holdout: build $(PEERS)/ready
	$(BENCH) scripts.bench.holdout
	$(BENCH) scripts.bench.league sacre cosoco ace cp-sat choco --folder $(SACRE_SCRATCH)/holdout --table $(HOLDOUT)
	$(BENCH) scripts.bench.standings $(HOLDOUT)

bench-loading: build $(PEERS)/ready
	$(BENCH) scripts.bench.loading

bench-scaling: build $(TOOLS)/ready
	$(TOOLS)/bin/python -m scripts.bench.scaling

paper: build $(TOOLS)/ready
	$(TOOLS)/bin/python -m scripts.paper $(ARGS)

$(TOOLS)/ready: scripts/requirements-tools.txt
	python3 -m venv $(TOOLS)
	$(TOOLS)/bin/pip install --quiet --requirement $<
	touch $@

$(PEERS)/ready: scripts/requirements-peers.txt
	python3 -m venv $(PEERS)
	$(PEERS)/bin/pip install --quiet --requirement $<
	touch $@
