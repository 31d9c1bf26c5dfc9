"""Writes seeded PyCSP3 models of families that the league lacks, as a check against tuning for the league."""

import lzma
import os
import random
import sys
from collections.abc import Callable
from itertools import combinations
from pathlib import Path

import pycsp3 as cp
from pycsp3 import VarArray  # It reads the name of an array from the source line, where it allows no prefix.

from .solvers import SCRATCH

FOLDER = SCRATCH / "holdout"


def edges(nodes: int, density: float) -> list[tuple[int, int]]:
    return [pair for pair in combinations(range(nodes), 2) if random.random() < density]


def numbers(count: int, low: int, high: int) -> list[int]:
    return [random.randint(low, high) for _ in range(count)]


def all_interval(n: int = 200) -> None:
    x = VarArray(size=n, dom=range(n))
    gaps = VarArray(size=n - 1, dom=range(1, n))
    cp.satisfy(cp.AllDifferent(x), cp.AllDifferent(gaps), [gaps[i] == cp.abs(x[i + 1] - x[i]) for i in range(n - 1)])


def block_design(points: int = 16, blocks: int = 24, uses: int = 9, size: int = 6, meetings: int = 3) -> None:
    x = VarArray(size=[points, blocks], dom={0, 1})
    cp.satisfy(
        [cp.Sum(row) == uses for row in x],
        [cp.Sum(x[:, block]) == size for block in range(blocks)],
        [x[i] * x[j] == meetings for i, j in combinations(range(points), 2)],
        cp.LexIncreasing(x, matrix=True),
    )


def market_split(rows: int = 4) -> None:
    x = VarArray(size=10 * (rows - 1), dom={0, 1})
    cp.satisfy([x * weights == sum(weights) // 2 for weights in (numbers(len(x), 0, 99) for _ in range(rows))])


def schur(n: int = 115, boxes: int = 5) -> None:
    x = VarArray(size=n, dom=range(boxes))
    triples = [(i, j, i + j + 1) for i in range(n) for j in range(i, n - i - 1)]
    cp.satisfy([(x[i] != x[k]) | (x[j] != x[k]) for i, j, k in triples])


def four_colours(n: int = 150) -> None:
    x = VarArray(size=n, dom=range(4))
    cp.satisfy([x[i] != x[j] for i, j in edges(n, 8.4 / n)])


def bandwidth(n: int = 40) -> None:
    x = VarArray(size=n, dom=range(n))
    cp.satisfy(cp.AllDifferent(x))
    cp.minimize(cp.Maximum(cp.abs(x[i] - x[j]) for i, j in edges(n, 0.1)))


def set_cover(items: int = 200, sets: int = 1000) -> None:
    x = VarArray(size=sets, dom={0, 1})
    cp.satisfy([cp.Sum(x[i] for i in random.sample(range(sets), 25)) >= 1 for _ in range(items)])
    cp.minimize(x * numbers(sets, 1, 100))


def warehouses(sites: int = 15, shops: int = 50) -> None:
    supplier = VarArray(size=shops, dom=range(sites))
    is_open = VarArray(size=sites, dom={0, 1})
    prices = [cp.cp_array(numbers(sites, 10, 99)) for _ in range(shops)]
    cp.satisfy(
        [is_open[site] == 1 for site in supplier],
        [cp.Count(supplier, value=site) <= room for site, room in enumerate(numbers(sites, 4, 9))],
    )
    cp.minimize(cp.Sum(prices[shop][supplier[shop]] for shop in range(shops)) + cp.Sum(is_open) * 120)


def agents(count: int = 8, jobs: int = 60) -> None:
    x = VarArray(size=[count, jobs], dom={0, 1})
    loads = [numbers(jobs, 5, 25) for _ in range(count)]
    cp.satisfy(
        [cp.Sum(x[:, job]) == 1 for job in range(jobs)],
        [row * load <= sum(load) * 4 // (5 * count) for row, load in zip(x, loads, strict=True)],
    )
    cp.minimize(cp.Sum(row * numbers(jobs, 10, 50) for row in x))


def quadratic_assignment(n: int = 18) -> None:
    x = VarArray(size=n, dom=range(n))
    distances = cp.cp_array([[abs(i // 6 - j // 6) + abs(i % 6 - j % 6) for j in range(n)] for i in range(n)])
    cp.satisfy(cp.AllDifferent(x))
    cp.minimize(cp.Sum(distances[x[i]][x[j]] * random.randint(1, 9) for i, j in edges(n, 0.6)))


def independent_set(n: int = 120) -> None:
    x = VarArray(size=n, dom={0, 1})
    cp.satisfy([x[i] + x[j] <= 1 for i, j in edges(n, 0.12)])
    cp.maximize(cp.Sum(x))


def tardiness(n: int = 30) -> None:
    lengths = numbers(n, 1, 40)
    start = VarArray(size=n, dom=range(sum(lengths)))
    late = VarArray(size=n, dom=range(sum(lengths)))
    due = numbers(n, sum(lengths) // 5, sum(lengths) * 3 // 5)
    cp.satisfy(
        cp.NoOverlap(origins=start, lengths=lengths), [start[i] + lengths[i] - due[i] <= late[i] for i in range(n)]
    )
    cp.minimize(late * numbers(n, 1, 9))


MODELS: list[Callable[[], None]] = [
    *(all_interval, block_design, market_split, schur, four_colours),
    *(bandwidth, set_cover, warehouses, agents, quadratic_assignment, independent_set, tardiness),
]


def main() -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)
    os.chdir(FOLDER)
    for model in MODELS:
        random.seed(model.__name__)
        cp.clear()
        model()
        plain = Path(f"{model.__name__}.xml")
        cp.compile(plain.name, verbose=-1)
        partial = plain.with_suffix(".partial")
        partial.write_bytes(lzma.compress(plain.read_bytes()))
        partial.replace(plain.with_suffix(".xml.xz"))
    print(FOLDER, file=sys.stderr)


if __name__ == "__main__":
    main()
