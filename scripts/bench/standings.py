"""Prints the league's standings and speed ratios, looks for contradictions, and draws the cactus plot."""

import argparse
import math
import statistics
import sys
from collections import defaultdict
from collections.abc import Iterator
from html import escape
from pathlib import Path

from .league import output_path
from .solvers import INSTANCES, PEERS, PROJECT, RESULTS, checker_accepts, unpacked
from .table import Row, Table

Results = dict[str, dict[str, Row]]

LIMIT = 20.0
# Below this, a peer's time is mostly its start.
SHORTEST_PEER_RUN = 0.2
COLOURS = ["#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00"]


def is_answered(row: Row) -> bool:
    return row["status"] in ("UNSAT", "OPTIMUM") or (row["status"] == "SAT" and row["goal"] == "sat")


def is_closed(row: Row) -> bool:
    # A run on several threads ends itself by the wall clock.
    return is_answered(row) and (float(row["cpu"]) <= LIMIT or "--time-limit" in row["solver"])


def seconds(row: Row) -> float:
    """A run that did not end counts as the limit."""
    return max(float(row["cpu"]), 0.001) if is_closed(row) else LIMIT


def cost(row: Row) -> float:
    """The objective, as a number to minimise."""
    if not row["objective"]:
        return math.inf
    return int(row["objective"]) * (1 if row["goal"] == "min" else -1)


def print_standings(results: Results) -> None:
    """A solver's bound is best if no peer and no default run of Sacre has a better one."""
    best: dict[str, float] = defaultdict(lambda: math.inf)
    for solver in ["sacre", *PEERS]:
        for name, row in results.get(solver, {}).items():
            best[name] = min(best[name], cost(row))
    print("| Solver | Files run | CSPs closed | COPs closed | Best bounds |\n|---|---|---|---|---|")
    for solver, rows in results.items():
        csps = sum(is_closed(row) for row in rows.values() if row["goal"] == "sat")
        cops = sum(is_closed(row) for row in rows.values() if row["goal"] != "sat")
        bounds = sum(cost(row) <= best[name] and cost(row) < math.inf for name, row in rows.items())
        print(f"| {solver} | {len(rows)} | {csps} | {cops} | {bounds} |")


def beats(row: Row, ours: Row) -> bool:
    return is_closed(row) > is_closed(ours) or cost(row) < cost(ours)


def peers_beside_sacre(results: Results) -> Iterator[tuple[Row, Row]]:
    """Each run of a peer, with Sacre's on the same file."""
    for name, ours in results.get("sacre", {}).items():
        yield from ((results[peer][name], ours) for peer in PEERS if name in results.get(peer, {}))


def print_losses(results: Results) -> None:
    """The files on which a peer closes what Sacre does not, or holds a better bound."""
    print()
    for row, ours in peers_beside_sacre(results):
        if row["status"] == "WRONG":
            print(f"{row['instance']}: {row['solver']} is wrong")
        if beats(row, ours):
            outcomes = [f"{run['solver']} has {run['status']} {run['objective']}".strip() for run in (row, ours)]
            print(f"{row['instance']}: {', '.join(outcomes)}")


def common_times(results: Results, solvers: list[str]) -> dict[str, list[float]]:
    """Each solver's seconds, on the files that all of them have run."""
    tables = [results.get(solver, {}) for solver in solvers]
    return {name: [seconds(rows[name]) for rows in tables] for name in tables[0] if all(name in t for t in tables)}


def print_ratios(results: Results) -> None:
    suite = (PROJECT / "benchmarks" / "suites" / "binary-csp.txt").read_text().split()
    times = {
        name: (ours, min(theirs))
        for name, (ours, *theirs) in common_times(results, ["sacre --sac none", "ace", "cosoco"]).items()
        if name in suite and min(theirs) > SHORTEST_PEER_RUN
    }
    if not times:
        return
    print("\n| Binary CSP | Faster of ACE and CoSoCo (s) | `--sac none` (s) | Ratio |\n|---|---|---|---|")
    for name, (ours, theirs) in times.items():
        print(f"| {name} | {theirs:.2f} | {ours:.3f} | {ours / theirs:.3f} |")
    print(f"| geometric mean | | | {statistics.geometric_mean(ours / theirs for ours, theirs in times.values()):.3f} |")


def refutes(run: Row, proof: Row) -> bool:
    """Whether the run has a solution that the proof rules out."""
    if proof["status"] == "UNSAT":
        return run["status"] in ("SAT", "OPTIMUM")
    return proof["status"] == "OPTIMUM" and cost(run) < cost(proof)


def discount_wrong_proofs(results: Results) -> None:
    """A peer's proof does not count if it rules out a solution of Sacre's."""
    for row, ours in peers_beside_sacre(results):
        if refutes(ours, row):
            row["status"] = "WRONG"


def mark_wrong_solutions(table: Table, ours: dict[str, Row], folder: Path) -> None:
    """Gives the checker each peer's solution that beats Sacre, and notes in the table those that it rejects."""
    for (solver, name), row in list(table.rows.items()):
        output = output_path(solver, name)
        is_rival = solver in PEERS and name in ours and row["status"] in ("SAT", "OPTIMUM") and beats(row, ours[name])
        # CoSoCo prints no values unless it is asked to.
        has_values = is_rival and output.exists() and "<instantiation" in output.read_text(errors="replace")
        if has_values and not checker_accepts(instance_in(folder, name), output):
            table.put(row | {"status": "WRONG", "objective": ""})


def instance_in(folder: Path, name: str) -> Path:
    return unpacked(next(folder.glob(f"{name}.xml.*")))


def contradictions(results: Results) -> list[str]:
    """Proofs that another solver's solution refutes. Either side may be the wrong one."""
    found = []
    for solver, rows in results.items():
        for name, row in rows.items():
            for other in (theirs[name] for theirs in results.values() if name in theirs):
                if refutes(other, row):
                    claim = f"{other['solver']} has {other['status']} {other['objective']}"
                    found.append(f"{name}: {solver} has {row['status']} {row['objective']}, but {claim}")
    return found


def rejections(rows: dict[str, Row], folder: Path) -> list[str]:
    solved = [name for name, row in rows.items() if row["status"] in ("SAT", "OPTIMUM")]
    rejected = [
        f"{name}: the official checker rejects Sacre's solution"
        for name in solved
        if not checker_accepts(instance_in(folder, name), output_path("sacre", name))
    ]
    print(f"\nThe official checker accepts {len(solved) - len(rejected)} of {len(solved)} solutions.")
    return rejected


def cactus(results: Results) -> str:
    """Files closed against CPU time, for each solver that has run them all."""
    total = max(map(len, results.values()))
    curves = [
        (solver, sorted(float(row["cpu"]) for row in results[solver].values() if is_closed(row)))
        for solver in ["sacre", *PEERS]
        if len(results.get(solver, {})) == total
    ]
    # The legend follows the ends of the curves.
    curves.sort(key=lambda curve: -len(curve[1]))

    def x(time: float) -> float:
        return round(60 + 470 * math.log(max(time, 0.01) / 0.01) / math.log(LIMIT / 0.01), 1)

    def y(count: int) -> float:
        return round(310 - 290 * count / total, 1)

    parts = ['<rect width="660" height="360" fill="white"/>']
    for time in (0.01, 0.1, 1, LIMIT):
        parts.append(f'<path d="M{x(time)} 20V310" stroke="#ddd"/>')
        parts.append(f'<text x="{x(time)}" y="328" text-anchor="middle">{time:g}</text>')
    for count in range(0, total + 1, 20):
        parts.append(f'<path d="M60 {y(count)}H530" stroke="#ddd"/>')
        parts.append(f'<text x="52" y="{y(count) + 4}" text-anchor="end">{count}</text>')
    parts.append('<text x="295" y="350" text-anchor="middle">CPU seconds</text>')
    parts.append(f'<text transform="translate(18 165) rotate(-90)" text-anchor="middle">Closed, of {total}</text>')
    for place, ((solver, times), colour) in enumerate(zip(curves, COLOURS, strict=False)):
        steps = "".join(f"H{x(time)}V{y(count)}" for count, time in enumerate(times, 1))
        parts.append(f'<path d="M60 310{steps}H530" fill="none" stroke="{colour}" stroke-width="2"/>')
        parts.append(f'<text x="545" y="{40 + 20 * place}" fill="{colour}">{escape(solver)}: {len(times)}</text>')
    opening = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 660 360" font-family="sans-serif" font-size="13">'
    return "\n".join([opening, *parts, "</svg>\n"])


def only(rows: dict[str, Row], names: set[str], is_listed: bool) -> dict[str, Row]:
    return {name: row for name, row in rows.items() if (name in names) == is_listed}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", type=Path, default=sorted(RESULTS.glob("league-*.tsv")))
    parser.add_argument("--check", action="store_true", help="give Sacre's solutions, and better ones, to the checker")
    parser.add_argument("--folder", type=Path, default=INSTANCES / "league", help="where the checker's files are")
    parser.add_argument("--apart", type=Path, help="a file that lists instances to count apart as well")
    parser.add_argument("--cactus", type=Path, help="where to write the plot")
    arguments = parser.parse_args()
    tables = [Table(path) for path in arguments.tables]
    if arguments.check:
        ours = {name: row for table in tables for (solver, name), row in table.rows.items() if solver == "sacre"}
        for table in tables:
            mark_wrong_solutions(table, ours, arguments.folder)
    results: Results = {}
    for table in tables:
        for (solver, name), row in table.rows.items():
            results.setdefault(solver, {})[name] = dict(row)
    discount_wrong_proofs(results)
    print_standings(results)
    if arguments.apart:
        apart = set(arguments.apart.read_text().split())
        for title, is_listed in [("The files", True), ("The files not", False)]:
            print(f"\n{title} in {arguments.apart.name}:\n")
            print_standings({key: only(rows, apart, is_listed) for key, rows in results.items()})
    print_losses(results)
    print_ratios(results)
    if arguments.cactus:
        partial = arguments.cactus.with_suffix(".partial")
        partial.write_text(cactus(results))
        partial.replace(arguments.cactus)
    faults = contradictions(results) + (rejections(results["sacre"], arguments.folder) if arguments.check else [])
    print("", *faults, sep="\n")
    sys.exit(1 if faults else 0)


if __name__ == "__main__":
    main()
