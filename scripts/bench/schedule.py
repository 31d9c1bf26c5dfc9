"""Runs `sacre schedule` and CP-SAT on shops and projects, one run at a time, and prints the standings.

It ends with status 1 if a result contradicts a published bound, or the other solver's.
"""

import argparse
import csv
import json
import random
import sys
from pathlib import Path
from statistics import mean

from . import schedule_files as files
from .process import run_limited
from .solvers import INSTANCES, RESULTS, SACRE, SCRATCH
from .table import Row, Table, table_for_limit

FOLDERS = INSTANCES / "scheduling"
SOLVERS = ["sacre", "cp-sat"]
# Each folder with its `--problem`. The last suite is generated.
SUITES = {"flexible": None, "openshop": "open", "flowshop": "permutation", "rcpsp": None, "setup": None, "tardy": None}
SAMPLE_SEED = 1
# Jobs, machines and the most choices of the seeded shops with setups and weighted tardiness.
TARDY_SHOPS = [(seed, *size) for size in [(10, 5, 1), (10, 10, 1), (15, 8, 2), (20, 10, 3)] for seed in range(1, 6)]


def published_bounds(suite: str) -> dict[str, tuple[int, int]]:
    with (FOLDERS / suite / "bounds.tsv").open(newline="") as file:
        return {row["file"]: (int(row["lower"]), int(row["upper"])) for row in csv.DictReader(file, delimiter="\t")}


def names_in(suite: str, share: float, least: int) -> list[str]:
    """A larger sample holds every smaller one."""
    if suite == "tardy":
        return ["tardy-" + "-".join(map(str, shop)) + ".json" for shop in TARDY_SHOPS]
    names = sorted(published_bounds(suite))
    random.Random(SAMPLE_SEED).shuffle(names)
    return names[: max(least, round(share * len(names)))]


def measure(solver: str, suite: str, name: str, limit: float) -> Row:
    """Sacre is charged for its whole process, CP-SAT for its solve alone."""
    path, kind, shop = FOLDERS / suite / name, SUITES[suite], None
    if suite == "tardy":
        seed, jobs, machines, choices = map(int, Path(name).stem.split("-")[1:])
        path, shop = SCRATCH / name, files.seeded_shop(seed, jobs, machines, choices)
        path.write_text(json.dumps(files.as_json(shop)))
    if solver == "cp-sat":
        from . import schedule_cpsat

        answer = schedule_cpsat.solve(shop or files.read(path, kind), limit)
    else:
        output, flags = SCRATCH / "schedule-answer.json", ["--problem", kind] if kind else []
        usage = run_limited([SACRE, "schedule", str(path), "--json", *flags], output, limit)
        answer = json.loads(output.read_text()) | {"cpu": usage.cpu}
    return {
        "solver": solver,
        "instance": name,
        "suite": suite,
        "limit": f"{limit:g}",
        "status": answer["status"],
        "objective": "" if answer["objective"] is None else str(answer["objective"]),
        "lower_bound": str(answer["lower_bound"]),
        "cpu": f"{answer['cpu']:.2f}",
    }


def contradictions(rows: list[Row]) -> list[str]:
    known = {name: bounds for suite in SUITES if suite != "tardy" for name, bounds in published_bounds(suite).items()}
    found = []
    for name in sorted({row["instance"] for row in rows}):
        own, (lower, upper) = [row for row in rows if row["instance"] == name], known.get(name, (0, sys.maxsize))
        lowers = [lower] + [sys.maxsize if row["status"] == "UNSAT" else int(row["lower_bound"]) for row in own]
        if max(lowers) > min([upper] + [int(row["objective"]) for row in own if row["objective"]]):
            found.append(name)
    return found


def standing(rows: list[Row]) -> str:
    """How many are proved, and the mean excess of the schedules over the best known."""
    best = {
        name: upper for suite in {it["suite"] for it in rows} for name, (_, upper) in published_bounds(suite).items()
    }
    excesses = [int(row["objective"]) / best[row["instance"]] - 1 for row in rows if row["objective"]]
    proved, missing = sum(row["status"] == "OPTIMUM" for row in rows), len(rows) - len(excesses)
    return f"{proved} | {100 * mean(excesses or [0]):.2f}%" + (f", {missing} without a schedule" if missing else "")


def print_standings(table: Table, solvers: list[str]) -> None:
    shared = [row for (_, name), row in table.rows.items() if all((solver, name) in table.rows for solver in solvers)]
    public = [row for row in shared if row["suite"] != "tardy"]
    print("| Folder | Files | " + " | ".join(f"{solver} proves | its excess" for solver in solvers) + " |")
    for suite in [*SUITES, "all"]:
        if rows := [row for row in public if suite in (row["suite"], "all")]:
            cells = (standing([row for row in rows if row["solver"] == solver]) for solver in solvers)
            print(f"| {suite} | {len(rows) // len(solvers)} | {' | '.join(cells)} |")
    tardy = sorted({row["instance"] for row in shared if row["suite"] == "tardy"})
    if tardy and solvers == SOLVERS:
        pairs = [[float(table.rows[solver, name]["objective"] or "inf") for solver in SOLVERS] for name in tardy]
        better, worse = sum(own < peer for own, peer in pairs), sum(own > peer for own, peer in pairs)
        print(f"Weighted tardiness, of {len(tardy)} shops: Sacre is better on {better} and worse on {worse}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=SOLVERS)
    parser.add_argument("--suites", nargs="*", choices=list(SUITES), default=list(SUITES))
    parser.add_argument("--limit", type=float, default=20, help="CPU seconds for each run")
    parser.add_argument("--share", type=float, default=1, help="the share of each folder that is drawn")
    parser.add_argument("--least", type=int, default=6, help="the fewest files that are drawn from a folder")
    parser.add_argument("--table", type=Path, default=RESULTS / "schedule.tsv", help="its rows are not run again")
    arguments = parser.parse_args()
    table = table_for_limit(arguments.table, arguments.limit, parser)
    SCRATCH.mkdir(parents=True, exist_ok=True)
    for suite in arguments.suites:
        for name in names_in(suite, arguments.share, arguments.least):
            for solver in (solver for solver in arguments.solvers if (solver, name) not in table.rows):
                table.put(measure(solver, suite, name, arguments.limit))
                print(*table.rows[solver, name].values(), sep="\t", file=sys.stderr, flush=True)
    print_standings(table, arguments.solvers)
    if wrong := contradictions(list(table.rows.values())):
        sys.exit(f"bounds contradict each other on {', '.join(wrong)}")


if __name__ == "__main__":
    main()
