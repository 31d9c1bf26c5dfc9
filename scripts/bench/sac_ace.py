"""Measures the preprocessing time of ACE's SAC and SAC3 on the paper's instances.

ACE's `wck` is wall time, which a busy machine inflates. Its `cpu` is the CPU time of its solving thread, without the
JIT compiler and the garbage collector. The smaller of the two is kept, which favours ACE. So does the rule that a run
stopped at the CPU limit counts for half of it. SAC3 ends at its first solution, short of the closure; it is then run
again with `-s=all`.
"""

import re
import tempfile
from pathlib import Path

from .process import run_limited
from .solvers import INSTANCES, RESULTS, command, name_of, unpacked
from .table import Row, Table

CPU_LIMIT = 60
TIMES = r".*?wck:([\d.]+)\s+cpu:([\d.]+)"


def measure(mode: str, instance: Path) -> Row:
    with tempfile.NamedTemporaryFile("r") as output:
        usage = run_limited(
            command(f"ace -p={mode} -search=false -adn=0 -di=0", instance), Path(output.name), CPU_LIMIT
        )
        printed = output.read().replace(",", "")
    found = re.search(rf"\n  solver\s*\n{TIMES}.*?\n  preprocessing\s*\n{TIMES}", printed, re.DOTALL)
    row = {"solver": mode, "instance": name_of(instance)}
    if not found and usage.cpu >= CPU_LIMIT:
        return row | {"seconds": f"{CPU_LIMIT / 2:.3f}", "singleton_checks": "", "end": "limit"}
    if not found:
        raise SystemExit(f"ACE did not preprocess {instance}")
    _, cpu_before, wall, cpu_after = map(float, found.groups())
    checks = re.search(r"singTests:(\d+)", printed)
    return row | {
        "seconds": f"{min(wall, cpu_after - cpu_before):.3f}",
        "singleton_checks": checks[1] if checks else "",
        "end": "solution" if "REACHED_GOAL" in printed else "closure",
    }


def main() -> None:
    table = Table(RESULTS / "sac-ace.tsv")
    for packed in sorted((INSTANCES / "paper").glob("*.xml.xz")):
        name = name_of(packed)
        for mode in ["SAC", "SAC3", "SAC3 -s=all"]:
            needed = "-s=all" not in mode or table.rows["SAC3", name]["end"] == "solution"
            if needed and (mode, name) not in table.rows:
                table.put(measure(mode, unpacked(packed)))
                print(*table.rows[mode, name].values(), sep="\t", flush=True)


if __name__ == "__main__":
    main()
