"""Runs `sacre jobshop` and CP-SAT on job shops, one run at a time. `jobshop_report` sums the table up."""

import argparse
import json
import re
import subprocess
import sys
from pathlib import Path

from .process import run_limited
from .solvers import INSTANCES, RESULTS, SACRE, SCRATCH
from .table import Row, Table

SHOPS = INSTANCES / "jobshop"
TABLE = RESULTS / "jobshop.tsv"
LIMITS = {"classic": 30, "taillard": 60, "random": 8}
RANDOM_SIZES = [(10, 10), (20, 15), (30, 20)]
RANDOM_SEEDS = [101, 102, 103]
# CP-SAT's script counts its own time, so the outer limit only guards against a hang.
CPSAT_ALLOWANCE_SECONDS = 10


def generated(jobs: int, machines: int, seed: int) -> Path:
    path = SCRATCH / "jobshop" / f"random-{jobs}x{machines}-{seed}.txt"
    options = ["--jobs", str(jobs), "--machines", str(machines), "--seed", str(seed)]
    path.write_bytes(subprocess.check_output([SACRE, "generate", "jobshop", *options]))
    return path


def shops_of(suite: str) -> list[Path]:
    if suite == "random":
        return [generated(jobs, machines, seed) for jobs, machines in RANDOM_SIZES for seed in RANDOM_SEEDS]
    pattern = r"(ft|la|orb)\d\d" if suite == "classic" else r"ta\d1"
    return sorted(path for path in SHOPS.glob("*.txt") if re.fullmatch(pattern, path.stem))


def measure(solver: str, suite: str, shop: Path) -> Row:
    """Sacre is charged for its whole process, CP-SAT for its solve alone."""
    output, limit = SCRATCH / "jobshop" / f"{solver}-{shop.stem}.json", LIMITS[suite]
    if solver == "cp-sat":
        script = Path(__file__).with_name("jobshop_cpsat.py")
        command = [sys.executable, str(script), str(shop), str(limit)]
        usage = run_limited(command, output, limit + CPSAT_ALLOWANCE_SECONDS)
    else:
        usage = run_limited([SACRE, "jobshop", str(shop), "--json"], output, limit)
    answer = json.loads(output.read_text())
    return {
        "solver": solver,
        "instance": shop.stem,
        "suite": suite,
        "status": answer["status"],
        "makespan": str(answer["objective"] or ""),
        "lower_bound": str(answer["lower_bound"]),
        "cpu": f"{answer.get('cpu', usage.cpu):.3f}",
        "mib": f"{usage.mib:.0f}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solvers", nargs="+", choices=["sacre", "cp-sat"], default=["sacre", "cp-sat"])
    parser.add_argument("--suites", nargs="+", choices=list(LIMITS), default=list(LIMITS))
    parser.add_argument("--table", type=Path, default=TABLE, help="rows that it holds already are not run again")
    arguments = parser.parse_args()
    table = Table(arguments.table)
    (SCRATCH / "jobshop").mkdir(parents=True, exist_ok=True)
    for suite in arguments.suites:
        for shop in shops_of(suite):
            for solver in arguments.solvers:
                if (solver, shop.stem) not in table.rows:
                    row = measure(solver, suite, shop)
                    table.put(row)
                    print(*row.values(), sep="\t", flush=True)


if __name__ == "__main__":
    main()
