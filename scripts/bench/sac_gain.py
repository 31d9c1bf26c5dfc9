"""Sets configurations of Sacre against a baseline, seed by seed: by default, the default against `--sac none`."""

import argparse
import math
import random
import statistics
from collections import defaultdict
from pathlib import Path

from .league import measure
from .sac import markdown
from .solvers import INSTANCES, RESULTS, name_of, unpacked
from .standings import cost, is_answered, refutes
from .table import Row, Table

RESAMPLES = 2000
Pair = tuple[Row, Row]


def solver(options: str, seed: int) -> str:
    return " ".join(["sacre", *options.split(), "--seed", str(seed)])


def is_closed(row: Row, limit: float) -> bool:
    return is_answered(row) and float(row["cpu"]) <= limit


def time_ratio(pairs: list[Pair], limit: float, shortest: float) -> str:
    """The geometric mean, with the 95% interval of a bootstrap over files. An open run counts as twice the limit."""
    leads: dict[str, list[float]] = defaultdict(list)
    for pair in pairs:
        ours, theirs = (float(row["cpu"]) if is_closed(row, limit) else 2 * limit for row in pair)
        if min(ours, theirs) <= limit and max(ours, theirs) > shortest:
            leads[pair[0]["instance"]].append(math.log(ours / theirs))
    if not leads:
        return "-"

    def mean(files: list[list[float]]) -> float:
        return math.exp(statistics.fmean(lead for file in files for lead in file))

    files, rng = list(leads.values()), random.Random(0)
    cuts = statistics.quantiles([mean(rng.choices(files, k=len(files))) for _ in range(RESAMPLES)], n=40)
    return f"{mean(files):.2f} ({cuts[0]:.2f} to {cuts[-1]:.2f}) on {sum(map(len, files))}"


def summary(pairs: list[Pair], limit: float, shortest: float) -> list[str]:
    for ours, theirs in pairs:
        for proof, other in [(ours, theirs), (theirs, ours)]:
            if refutes(other, proof):
                raise SystemExit(f"{proof['instance']}: {other['solver']} contradicts {proof['solver']}")
    closed = [sum(is_closed(pair[side], limit) for pair in pairs) for side in (0, 1)]
    best = [sum(cost(pair[side]) == min(map(cost, pair)) < math.inf for pair in pairs) for side in (0, 1)]
    proofs = [pair for pair in pairs if any(row["status"] in ("UNSAT", "OPTIMUM") for row in pair)]
    solutions = [pair for pair in pairs if pair not in proofs]
    ratios = [time_ratio(some, limit, shortest) for some in (pairs, proofs, solutions)]
    return [str(len(pairs)), *ratios, "{} / {}".format(*closed), "{} / {}".format(*best)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--options", action="append", help="as in --options='--sac-steps all'; may be repeated")
    parser.add_argument("--baseline", default="--sac none")
    parser.add_argument("--seeds", type=int, nargs="+", default=[11, 12, 13])
    parser.add_argument("--limit", type=float, default=10, help="CPU seconds for each run")
    parser.add_argument("--shortest", type=float, default=0.5, help="a pair counts if one run takes longer")
    parser.add_argument("--suite", type=Path, help="a file that lists the instances to run")
    parser.add_argument("--table", type=Path, default=RESULTS / "sac-gain.tsv")
    parser.add_argument("--stored", action="store_true", help="run nothing, and sum up the rows that the table holds")
    arguments = parser.parse_args()
    table, configurations = Table(arguments.table), arguments.options or [""]
    files = [file for folder in ("league", "contest") for file in sorted((INSTANCES / folder).glob("*.xml.xz"))]
    if arguments.suite:
        files = [file for file in files if name_of(file) in arguments.suite.read_text().split()]
    runs = [(seed, file) for seed in arguments.seeds for file in files]
    for seed, file in [] if arguments.stored else runs:
        solvers = [solver(options, seed) for options in [arguments.baseline, *configurations]]
        for name in random.sample(solvers, len(solvers)):
            if (name, name_of(file)) not in table.rows:
                table.put(measure(name, unpacked(file), arguments.limit))
    lines = []
    for options in configurations:
        keys = [[(solver(side, seed), name_of(file)) for side in (options, arguments.baseline)] for seed, file in runs]
        pairs = [(table.rows[ours], table.rows[theirs]) for ours, theirs in keys if {ours, theirs} <= table.rows.keys()]
        lines.append([options or "default", *summary(pairs, arguments.limit, arguments.shortest)])
    header = ["Pairs", "Time", "Time of proofs", "Time of solutions", "Closed", "Best bounds"]
    print(markdown([f"Against {arguments.baseline or 'the default'}", *header], lines))


if __name__ == "__main__":
    main()
