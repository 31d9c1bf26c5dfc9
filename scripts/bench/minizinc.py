"""Runs MiniZinc solvers on instances of the Challenge, one run at a time, and prints the standings.

It ends with status 1 if Sacre fails on a file, or contradicts the published results.
"""

import argparse
import fileinput
import json
import os
import re
import subprocess
import sys
from functools import cache
from pathlib import Path

from .challenge import Instance, instances_of
from .process import run_limited
from .solvers import RESULTS, SACRE, SCRATCH
from .table import Row, Table, table_for_limit

FLAT = SCRATCH / "minizinc"
LONGEST_GOAL = 200
CLOSED = ("OPTIMUM", "UNSAT", "SOLVED")


@cache
def configuration(solver: str) -> tuple[str, list[str]]:
    """Its id and its command. `solver` is the last part of the id."""
    if solver == "sacre":
        subprocess.run([SACRE, "minizinc-setup", "--dir", FLAT], check=True, stdout=subprocess.DEVNULL)
        return str(FLAT / "sacre.msc"), [SACRE, "flatzinc"]
    known = json.loads(subprocess.check_output(["minizinc", "--solvers-json"]))
    for entry in known:
        if entry["id"].endswith(f".{solver}"):
            return entry["id"], [entry["extraInfo"]["executable"]]
    sys.exit(f"`minizinc --solvers` lists no id that ends in .{solver}")


def flattened(solver: str, instance: Instance, limit: float) -> Path | None:
    """The FlatZinc for that solver's library. It is made once."""
    path = FLAT / solver / f"{instance.name}.fzn"
    if not path.exists():
        partial = path.with_suffix(".partial")
        path.parent.mkdir(parents=True, exist_ok=True)
        flags = ["--compile", "--output-mode", "dzn", "--no-output-ozn", "--fzn", str(partial)]
        command = ["minizinc", "--solver", configuration(solver)[0], *flags, *map(str, instance.files)]
        if not run_limited(command, Path(os.devnull), limit).succeeded:
            return None
        show_objective(partial)
        partial.replace(path)
    return path


def objective_of(flatzinc: Path) -> str | None:
    with flatzinc.open("rb") as file:
        file.seek(max(0, flatzinc.stat().st_size - LONGEST_GOAL))
        goal = re.search(rb"imize (\w+);\s*$", file.read())
    return goal[1].decode() if goal else None


def show_objective(flatzinc: Path) -> None:
    """MiniZinc 2.6.4 ignores `--output-objective` when it only compiles."""
    if name := objective_of(flatzinc):
        hidden = re.compile(rf"^(var [^:]*: {name}\b)(?!.*output_var)")
        with fileinput.input(flatzinc, inplace=True) as lines:
            for line in lines:
                print(hidden.sub(r"\1 :: output_var", line), end="")


def read_answer(output: str, objective: str | None) -> tuple[str, str]:
    """The status, and the objective's value in the last whole solution."""
    solutions = output.split("----------\n")[:-1]
    if not solutions:
        return "UNSAT" if "=====UNSATISFIABLE=====" in output else "UNKNOWN", ""
    if not objective:
        return "SOLVED", ""
    value = re.findall(rf"^{objective} = (-?\d+);", solutions[-1], re.MULTILINE)[0]
    return "OPTIMUM" if "==========" in output else "SAT", value


def measure(solver: str, flatzinc: Path | None, limit: float, flags: list[str]) -> Row:
    """A solver is charged for its whole process, and not for flattening."""
    if not flatzinc:
        return {"status": "NOT FLATTENED", "objective": "", "cpu": "0.00", "mib": "0"}
    output, objective = FLAT / f"answer-{os.getpid()}.txt", objective_of(flatzinc)
    usage = run_limited(
        [*configuration(solver)[1], *flags, *(["-a"] if objective else []), str(flatzinc)], output, limit
    )
    status, value = read_answer(output.read_text(), objective)
    output.unlink()
    if not usage.succeeded and usage.cpu < limit and (solver == "sacre" or status == "UNKNOWN"):
        status = "ERROR"
    return {"status": status, "objective": value, "cpu": f"{usage.cpu:.2f}", "mib": f"{usage.mib:.0f}"}


def excess(row: Row, instance: Instance) -> int | None:
    """How much worse its objective is than the best published."""
    return (
        instance.sign * (int(row["objective"]) - instance.best)
        if row["objective"] and instance.best is not None
        else None
    )


def contradicts(row: Row, instance: Instance) -> bool:
    if row["status"] == "UNSAT":
        return instance.is_solved
    if row["status"] in ("SAT", "OPTIMUM", "SOLVED") and not instance.is_solved:
        return instance.is_closed
    worse = excess(row, instance) or 0
    return (worse > 0 and row["status"] == "OPTIMUM") or (worse < 0 and instance.is_closed)


def print_standings(table: Table, solvers: list[str], instances: list[Instance]) -> None:
    print(
        "| Solver | Flattened | Closed | With a solution or a proof | At the best published objective | Contradicts |"
    )
    for solver in solvers:
        runs = [(table.rows[solver, instance.name], instance) for instance in instances]
        sound = [(row, instance) for row, instance in runs if not contradicts(row, instance)]
        counts = [
            sum(row["status"] != "NOT FLATTENED" for row, _ in runs),
            sum(row["status"] in CLOSED for row, _ in sound),
            sum(row["status"] in (*CLOSED, "SAT") for row, _ in sound),
            sum((worse := excess(*run)) is not None and worse <= 0 for run in sound),
            len(runs) - len(sound),
        ]
        print(f"| {solver} | {' | '.join(map(str, counts))} |")
    print(f"Of {len(instances)} instances, {sum(it.best is not None for it in instances)} have a published objective.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("site", type=Path, help="a checkout of MiniZinc/minizinc.github.io")
    parser.add_argument("--years", nargs="+", type=int, default=[2019, 2021])
    parser.add_argument("--solvers", nargs="+", default=["sacre", "gecode", "pumpkin"], help="how their ids end")
    parser.add_argument("--per-problem", type=int, default=2, help="how many instances of each problem")
    parser.add_argument("--limit", type=float, default=20, help="CPU seconds for each run")
    parser.add_argument("--flattening", type=float, default=60, help="CPU seconds for each flattening")
    parser.add_argument("--fixed", action="store_true", help="obey the search annotations")
    parser.add_argument("--table", type=Path, default=RESULTS / "minizinc.tsv", help="its rows are not run again")
    arguments = parser.parse_args()
    table = table_for_limit(arguments.table, arguments.limit, parser)
    instances = [it for year in arguments.years for it in instances_of(arguments.site, year, arguments.per_problem)]
    for instance in instances:
        for solver in (solver for solver in arguments.solvers if (solver, instance.name) not in table.rows):
            flatzinc = flattened(solver, instance, arguments.flattening)
            figures = measure(solver, flatzinc, arguments.limit, [] if arguments.fixed else ["-f"])
            table.put({"solver": solver, "instance": instance.name, "limit": f"{arguments.limit:g}"} | figures)
            print(*table.rows[solver, instance.name].values(), sep="\t", file=sys.stderr, flush=True)
    print_standings(table, arguments.solvers, instances)
    own = [(table.rows["sacre", it.name], it) for it in instances if "sacre" in arguments.solvers]
    if wrong := [it.name for row, it in own if row["status"] == "ERROR" or contradicts(row, it)]:
        sys.exit(f"Sacre fails on, or contradicts the results of, {', '.join(wrong)}")


if __name__ == "__main__":
    main()
