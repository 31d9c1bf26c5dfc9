"""Measures the preprocessing time of ACE's SAC and SAC3 on the paper's instances.

ACE's `wck` is wall time, which a busy machine inflates. Its `cpu` is the CPU time of its solving thread, without the
JIT compiler and the garbage collector. The smaller of the two is kept, which favours ACE.
"""

import re
import tempfile
from pathlib import Path

from .process import run_limited
from .solvers import INSTANCES, RESULTS, command, name_of, unpacked
from .table import Row, Table

MODES = ["SAC3", "SAC"]
CPU_LIMIT = 600
TIMES = r".*?wck:([\d.]+)\s+cpu:([\d.]+)"


def measure(mode: str, instance: Path) -> Row:
    with tempfile.NamedTemporaryFile("r") as output:
        run_limited(command(f"ace -p={mode} -search=false -adn=0 -di=0", instance), Path(output.name), CPU_LIMIT)
        printed = output.read().replace(",", "")
    found = re.search(rf"\n  solver\s*\n{TIMES}.*?\n  preprocessing\s*\n{TIMES}", printed, re.DOTALL)
    if not found:
        raise SystemExit(f"ACE did not preprocess {instance}")
    _, cpu_before, wall, cpu_after = map(float, found.groups())
    checks = re.search(r"singTests:(\d+)", printed)
    row = {"solver": mode, "instance": name_of(instance), "seconds": f"{min(wall, cpu_after - cpu_before):.3f}"}
    return row | {"singleton_checks": checks[1] if checks else ""}


def main() -> None:
    table = Table(RESULTS / "sac-ace.tsv")
    for packed in sorted((INSTANCES / "paper").glob("*.xml.xz")):
        for mode in MODES:
            if (mode, name_of(packed)) not in table.rows:
                row = measure(mode, unpacked(packed))
                table.put(row)
                print(*row.values(), sep="\t", flush=True)


if __name__ == "__main__":
    main()
