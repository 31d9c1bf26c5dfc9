"""Tables 1 to 3, and the constraint checks behind the paper's claim about incremental arc consistency."""

from pathlib import Path

from ..bench.sac import markdown, measure, milliseconds
from ..bench.table import Table
from .published import ALGORITHMS, Published

CLASSIC = ["ac3", "ac3.2"]


def beside(ours: str, theirs: object) -> str:
    return ours if theirs is None else f"{ours} ({theirs})"


def speedup(baseline: float | None, seconds: float | None) -> str | None:
    return f"{baseline / seconds:.1f}" if baseline and seconds else None


def comparison(table: Table, paths: dict[str, Path], published: dict[str, Published]) -> str:
    """Our figures, each with the paper's in brackets."""
    checks, times = [], []
    for name, path in paths.items():
        ours = measure(table, ALGORITHMS, path)
        if len({row["removed"] for row in ours if row["seconds"]}) != 1:
            raise SystemExit(f"{name}: the algorithms disagree on the closure")
        paper = published.get(name)
        their_checks, their_seconds = (paper.checks, paper.seconds) if paper else ([None] * 4, [None] * 4)
        # The paper's SAC-SDS counts a check each time it goes on from stored domains.
        counts = [
            int(row["singleton_checks"] or 0) + int(row["repairs"] or 0) * (row["solver"] == "sds") for row in ours
        ]
        removed = beside(ours[0]["removed"], paper.removed if paper else None)
        checks.append(
            [
                name,
                removed,
                *(beside(str(n or "-"), m) for n, m in zip(counts, their_checks, strict=True)),
                ours[-1]["solutions"],
            ]
        )
        seconds = [float(row["seconds"]) if row["seconds"] else None for row in ours]
        ratios = [
            beside(speedup(seconds[0], seconds[i]) or "-", speedup(their_seconds[0], their_seconds[i]))
            for i in (1, 2, 3)
        ]
        times.append([name, milliseconds(seconds[0]), *ratios])
    return "\n\n".join(
        [
            markdown(["Singleton checks", "removed", *ALGORITHMS, "solutions of sac3+"], checks),
            markdown(["Times faster than sac1", "sac1, ms", *ALGORITHMS[1:]], times),
        ]
    )


def published_only(published: dict[str, Published]) -> str:
    rows = [
        [name, *map(str, paper.checks), *(speedup(paper.seconds[0], seconds) or "-" for seconds in paper.seconds[1:])]
        for name, paper in published.items()
    ]
    return markdown(
        ["The paper's", *(f"{name} checks" for name in ALGORITHMS), *(f"sac1 / {name}" for name in ALGORITHMS[1:])],
        rows,
    )


def constraint_checks(table: Table, paths: dict[str, Path]) -> str:
    configurations = [f"{algorithm} --ac {ac}" for ac in CLASSIC for algorithm in ["sac1", "sac3", "sac3+"]]
    rows = []
    for name, path in paths.items():
        ours = measure(table, configurations, path)
        cells = [
            f"{int(row['constraint_checks']) / 1e6:.2f} ({milliseconds(float(row['seconds']))})"
            if row["seconds"]
            else "-"
            for row in ours
        ]
        rows.append([name, *cells])
    return markdown(["Millions of checks (ms)", *(name.replace(" --ac", ",") for name in configurations)], rows)
