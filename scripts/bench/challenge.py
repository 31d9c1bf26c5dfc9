"""The instances of the MiniZinc Challenge, with what its entrants found."""

import json
from dataclasses import dataclass
from pathlib import Path

SIGNS = {"MIN": 1, "MAX": -1, "SAT": 0}


@dataclass(frozen=True)
class Instance:
    name: str
    files: list[Path]
    # Its objective times this is to be low. It is 0 if there is none.
    sign: int
    # What the entrants published: a solution, the best objective, a complete search.
    is_solved: bool
    best: int | None
    is_closed: bool


def files_of(folder: Path, name: str) -> list[Path]:
    """Some problems have a whole model for each instance."""
    sources = [path for path in sorted(folder.rglob("*")) if path.suffix in (".mzn", ".dzn", ".json")]
    own = next(path for path in sources if path.stem == name or path.stem.endswith(f"_{name}"))
    return [own] if own.suffix == ".mzn" else [*folder.glob("*.mzn"), own]


def instances_of(site: Path, year: int, per_problem: int) -> list[Instance]:
    """`site` is a checkout of `MiniZinc/minizinc.github.io`. Each problem gives its first instances."""
    root = site / "public" / "challenge" / str(year)
    results = json.loads((root / "results.json").read_text())
    results = results.get("results", results)
    folders = [path for path in (root / f"mznc{year}_probs").iterdir() if path.is_dir()]
    found = []
    for problem, kind, numbers in zip(results["problems"], results["kind"], results["instances"], strict=True):
        folder, sign = next(path for path in folders if problem.startswith(path.name)), SIGNS[kind]
        for number in numbers[:per_problem]:
            name, statuses = results["benchmarks"][number], [row[number] for row in results["results"]]
            solved = [place for place, status in enumerate(statuses) if status.startswith("S")]
            costs = [sign * int(results["objectives"][place][number]) for place in solved] if sign else []
            best = sign * min(costs) if costs else None
            is_closed = any(status.endswith("C") for status in statuses)
            found.append(
                Instance(f"{year}/{folder.name}/{name}", files_of(folder, name), sign, bool(solved), best, is_closed)
            )
    return found
