"""MAC against SAC+MAC on job shops with a deadline, as in Table 3 of Lecoutre and Cardon (2005)."""

import json
import subprocess
from pathlib import Path

from .jobshop import SHOPS
from .process import run_limited
from .solvers import RESULTS, SACRE, SCRATCH
from .table import Row, Table

ALGORITHMS = ["none", "sac1", "sds", "sac3", "sac3+"]
LIMIT_SECONDS = 10
# Sadeh-style shops of the paper's size, with two bottlenecks. Their own due dates are the limit, not the deadline.
SADEH = ["--style", "sadeh", "--jobs", "10", "--machines", "5", "--bottlenecks", "2", "--slack", "0.3"]
SADEH_SEEDS = [1, 2, 3]
SADEH_DEADLINE = 1000
# The optimum, and one less.
CLASSICS = [("la16", 945), ("la16", 944), ("la19", 842), ("la19", 841)]


def questions() -> list[tuple[str, Path, int]]:
    asked = []
    for seed in SADEH_SEEDS:
        shop = SCRATCH / "jobshop" / f"sadeh-{seed}.txt"
        subprocess.run([SACRE, "generate", "jobshop", *SADEH, "--seed", str(seed), "--output", shop], check=True)
        asked.append((shop.stem, shop, SADEH_DEADLINE))
    return asked + [(f"{name}-{deadline}", SHOPS / f"{name}.txt", deadline) for name, deadline in CLASSICS]


def measure(algorithm: str, shop: Path, deadline: int) -> Row:
    output = SCRATCH / "jobshop" / "sac.json"
    search = ["--sac", algorithm, "--sac-budget", "full", "--learning", "none"]
    command = [SACRE, "jobshop", str(shop), "--deadline", str(deadline), *search, "--json"]
    usage = run_limited(command, output, LIMIT_SECONDS)
    answer = json.loads(output.read_text())
    return {
        "status": answer["status"],
        "solved_by": answer["solved_by"] or "",
        "singleton_checks": str(answer["sac"]["singleton_checks"]),
        "conflicts": str(answer["search"]["conflicts"]),
        "cpu": f"{usage.cpu:.3f}",
    }


def main() -> None:
    (SCRATCH / "jobshop").mkdir(parents=True, exist_ok=True)
    table = Table(RESULTS / "jobshop-sac.tsv")
    for name, shop, deadline in questions():
        for algorithm in ALGORITHMS:
            if (algorithm, name) not in table.rows:
                table.put({"solver": algorithm, "instance": name, **measure(algorithm, shop, deadline)})
            print(*table.rows[algorithm, name].values(), sep="\t", flush=True)


if __name__ == "__main__":
    main()
