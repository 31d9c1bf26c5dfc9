"""Figure 1 and the dense class: mean times on random networks of 100 variables and 20 values, by tightness."""

import statistics
from dataclasses import dataclass

from ..bench.sac import markdown, milliseconds, run_sacre
from ..bench.table import Table
from . import published
from .instances import generate

ALGORITHMS = [*published.ALGORITHMS, "lanes", "auto"]

Curves = dict[str, dict[int, float]]


@dataclass(frozen=True)
class RandomClass:
    title: str
    constraints: int
    tightnesses: list[int]
    networks: int

    def name(self, tightness: int) -> str:
        return f"rand-100-20-{self.constraints}-{tightness}"


def sparse(networks: int) -> RandomClass:
    return RandomClass("Density 0.05", 248, [10, 20, 30, 40, 50, 60, 66, 68, 70, 71, 72, 73, 74, 76, 80, 90], networks)


def dense(networks: int) -> RandomClass:
    return RandomClass("Density 1", 4950, [10, 20, 30, 38, 40, 42, 43, 44, 46, 50, 60], networks)


def measure_point(table: Table, name: str, networks: int) -> None:
    seconds: dict[str, list[float]] = {algorithm: [] for algorithm in ALGORITHMS}
    wipeouts = 0
    for seed in range(networks):
        path = generate(f"{name}-{seed}")
        closures = set()
        for algorithm in ALGORITHMS:
            run = run_sacre(["sac", str(path), "--algorithm", algorithm])
            if run is None or not run[0]["complete"]:
                raise SystemExit(f"{path}: {algorithm} did not finish")
            seconds[algorithm].append(run[0]["cpu_seconds"])
            closures.add((run[0]["removed"], run[0]["wipeout"]))
        if len(closures) != 1:
            raise SystemExit(f"{path}: the algorithms disagree on the closure")
        wipeouts += closures.pop()[1]
        path.unlink()
    for algorithm, times in seconds.items():
        row = {"solver": algorithm, "instance": name, "networks": str(networks), "wipeouts": str(wipeouts)}
        table.put(row | {"mean_seconds": f"{statistics.mean(times):.6f}"})


def curves(table: Table, kind: RandomClass) -> Curves:
    for name in map(kind.name, kind.tightnesses):
        if any(table.rows.get((algorithm, name), {}).get("networks") != str(kind.networks) for algorithm in ALGORITHMS):
            measure_point(table, name, kind.networks)
    return {
        algorithm: {t: float(table.rows[algorithm, kind.name(t)]["mean_seconds"]) for t in kind.tightnesses}
        for algorithm in ALGORITHMS
    }


def tabulate(table: Table, kind: RandomClass) -> str:
    means = curves(table, kind)
    rows = [
        [
            f"{t / 100:.2f}",
            table.rows["sac1", kind.name(t)]["wipeouts"],
            *(milliseconds(curve[t]) for curve in means.values()),
        ]
        for t in kind.tightnesses
    ]
    return markdown(["Tightness", f"wipe-outs of {kind.networks}", *ALGORITHMS], rows)
