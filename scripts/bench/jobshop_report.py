"""Sums up the table of `jobshop` in Markdown, and fails if a bound contradicts the best known ones."""

import csv
import sys
from pathlib import Path
from statistics import geometric_mean, mean

from .jobshop import SHOPS, TABLE
from .table import Row, Table

Pair = tuple[Row, Row]
# Below this many seconds of CP-SAT, a ratio of times says little.
SLOW_SECONDS = 0.5


def pairs_of(table: Table, suite: str) -> list[Pair]:
    """Sacre's row and CP-SAT's, for each shop that both have run."""
    ours = [row for row in table.rows.values() if (row["solver"], row["suite"]) == ("sacre", suite)]
    return [(row, table.rows["cp-sat", row["instance"]]) for row in ours if ("cp-sat", row["instance"]) in table.rows]


def print_proofs(pairs: list[Pair]) -> None:
    for side, solver in enumerate(["Sacre", "CP-SAT"]):
        unproved = [pair[side]["instance"] for pair in pairs if pair[side]["status"] != "OPTIMUM"]
        print(f"{solver} proves {len(pairs) - len(unproved)} of {len(pairs)}; not {', '.join(unproved) or '-'}.")
    times = [(float(ours["cpu"]), float(theirs["cpu"])) for ours, theirs in pairs]
    ratios = [theirs / ours for ours, theirs in times if theirs > SLOW_SECONDS]
    print(
        f"On the {len(ratios)} that take CP-SAT over {SLOW_SECONDS} s, Sacre is {geometric_mean(ratios):.1f}x as fast."
    )


def print_makespans(pairs: list[Pair], best: dict[str, int]) -> None:
    print("\n| Shop | Best known | Sacre | its bound | CP-SAT | its bound |\n|---|---|---|---|---|---|")
    for pair in pairs:
        name = pair[0]["instance"]
        figures = [row[key] or "none" for row in pair for key in ("makespan", "lower_bound")]
        print("|", " | ".join([name, str(best.get(name, "")), *figures]), "|")
    for side, solver in enumerate(["Sacre", "CP-SAT"]):
        rows = [pair[side] for pair in pairs if pair[side]["instance"] in best and pair[side]["makespan"]]
        if rows:
            excess = mean(int(row["makespan"]) / best[row["instance"]] - 1 for row in rows)
            print(f"\n{solver} is {excess:.2%} above the best known, on average over {len(rows)}.")


def main() -> None:
    table = Table(Path(sys.argv[1]) if len(sys.argv) > 1 else TABLE)
    with (SHOPS / "bounds.tsv").open(newline="") as file:
        known = {row["file"].split(".")[0]: row for row in csv.DictReader(file, delimiter="\t")}
    print_proofs(pairs_of(table, "classic"))
    for suite in ("taillard", "random"):
        print_makespans(pairs_of(table, suite), {name: int(row["upper"]) for name, row in known.items()})
    for (solver, name), row in table.rows.items():
        if name in known:
            too_short = row["makespan"] and int(row["makespan"]) < int(known[name]["lower"])
            if too_short or int(row["lower_bound"]) > int(known[name]["upper"]):
                raise SystemExit(f"{solver} contradicts the known bounds of {name}")


if __name__ == "__main__":
    main()
