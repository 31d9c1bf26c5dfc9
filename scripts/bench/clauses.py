"""Sets Sacre beside CaDiCaL on instances that are only clauses, in turns."""

import argparse
import statistics
from pathlib import Path

from .process import run_limited
from .sac import markdown
from .solvers import SCRATCH, command

CPU_LIMIT = 120
SEEDS = 3


def seconds_to_refute(arguments: list[str]) -> float:
    output = SCRATCH / "clauses.txt"
    output.parent.mkdir(parents=True, exist_ok=True)
    usage = run_limited(arguments, output, CPU_LIMIT)
    if "s UNSATISFIABLE" not in output.read_text():
        raise SystemExit(f"{' '.join(arguments)} did not refute its instance")
    return usage.cpu


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds each unsatisfiable instance as NAME.cnf and as NAME.xml")
    lines, ratios = [], []
    for dimacs in sorted(parser.parse_args().folder.glob("*.cnf")):
        runs = [
            (
                seconds_to_refute(command(f"sacre --seed {seed}", dimacs.with_suffix(".xml"))),
                seconds_to_refute(["cadical", "-q", f"--seed={seed}", str(dimacs)]),
            )
            for seed in range(SEEDS)
        ]
        ours, theirs = map(statistics.geometric_mean, zip(*runs, strict=True))
        ratios.append(ours / theirs)
        lines.append([dimacs.stem, f"{theirs:.2f}", f"{ours:.2f}", f"{ratios[-1]:.2f}"])
    lines.append(["geometric mean", "", "", f"{statistics.geometric_mean(ratios):.2f}"])
    print(markdown(["Instance", "CaDiCaL (s)", "Sacre (s)", "Ratio"], lines))


if __name__ == "__main__":
    main()
