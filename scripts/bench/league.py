"""Runs solvers on a folder of XCSP3 files, one run at a time."""

import argparse
import re
from pathlib import Path

from .process import run_limited
from .solvers import INSTANCES, PEERS, RESULTS, SCRATCH, command, name_of, unpacked
from .table import Row, Table

STATUSES = {"SATISFIABLE": "SAT", "UNSATISFIABLE": "UNSAT", "OPTIMUM": "OPTIMUM", "UNSUPPORTED": "UNSUPPORTED"}


def output_path(solver: str, instance: str) -> Path:
    return SCRATCH / "output" / re.sub(r"\W+", "-", solver) / f"{instance}.txt"


def goal_of(instance: Path) -> str:
    found = re.search(rb"<(min|max)imize", instance.read_bytes())
    return found[1].decode() if found else "sat"


def measure(solver: str, instance: Path, limit: float) -> Row:
    output = output_path(solver, name_of(instance))
    output.parent.mkdir(parents=True, exist_ok=True)
    usage = run_limited(command(solver, instance), output, limit)
    printed = output.read_text(errors="replace")
    statuses = re.findall(r"^s (\w+)", printed, re.MULTILINE)
    bounds = re.findall(r"^o (-?\d+)", printed, re.MULTILINE) or re.findall(r"cost=.(-?\d+)", printed)
    return {
        "solver": solver,
        "instance": name_of(instance),
        "goal": goal_of(instance),
        "status": STATUSES.get(statuses[-1], "UNKNOWN") if statuses else "UNKNOWN",
        "objective": bounds[-1] if bounds else "",
        "cpu": f"{usage.cpu:.3f}",
        "mib": f"{usage.mib:.0f}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solvers", nargs="*", default=PEERS, help="peers, or 'sacre OPTIONS'")
    parser.add_argument("--folder", type=Path, default=INSTANCES / "league")
    parser.add_argument("--table", type=Path, default=RESULTS / "league-peers.tsv")
    parser.add_argument("--limit", type=float, default=20, help="CPU seconds for each run")
    parser.add_argument("--suite", type=Path, help="a file that lists the instances to run")
    parser.add_argument("--only", default="", help="a regular expression on file names")
    arguments = parser.parse_args()
    table = Table(arguments.table)
    files = [file for file in sorted(arguments.folder.glob("*.xml.*")) if re.search(arguments.only, file.name)]
    if arguments.suite:
        files = [file for file in files if name_of(file) in arguments.suite.read_text().split()]
    for solver in arguments.solvers:
        for packed in files:
            if (solver, name_of(packed)) not in table.rows:
                row = measure(solver, unpacked(packed), arguments.limit)
                table.put(row)
                print(*row.values(), sep="\t", flush=True)


if __name__ == "__main__":
    main()
