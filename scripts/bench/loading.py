"""Times loading, up to a network that is ready to propagate: beside CoSoCo, and on growing generated files."""

import os
import pty
import random
import re
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

import psutil

from .solvers import INSTANCES, SCRATCH, command, name_of, unpacked

REPEATS = 3
# What each solver prints once it has loaded.
LOADED = {"sacre": b"compiled to", "cosoco": b"Parse time"}


def load(solver: str, instance: Path) -> tuple[float, float, float]:
    """Wall seconds, CPU seconds and peak MiB once it has loaded. A terminal keeps its output unbuffered."""
    reader, writer = pty.openpty()
    environment = os.environ | {"SACRE_LOG": "info"}
    started = time.perf_counter()
    child = subprocess.Popen(command(solver, instance), stdout=writer, stderr=writer, env=environment)
    os.close(writer)
    try:
        printed = b""
        while LOADED[solver] not in printed:
            printed += os.read(reader, 1 << 16)
        seconds = time.perf_counter() - started
        peak = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{child.pid}/status").read_text())
        return seconds, sum(psutil.Process(child.pid).cpu_times()[:2]), int(peak[1]) / 1024 if peak else 0.0
    finally:
        child.kill()
        child.wait()
        os.close(reader)


def best_load(solver: str, instance: Path) -> tuple[float, float, float]:
    return min(load(solver, instance) for _ in range(REPEATS))


def generated(megabytes: int) -> Path:
    """Equal parts of predicates, sums and tables, on a number of variables that grows with the size."""
    path = SCRATCH / f"generated-{megabytes}.xml"
    draw, count = random.Random(megabytes), 2000 * megabytes

    def scope(arity: int) -> str:
        return " ".join(f"x[{index}]" for index in draw.sample(range(count), arity))

    def table() -> str:
        tuples = "".join(f"({draw.randrange(10)},{draw.randrange(10)},{draw.randrange(10)})" for _ in range(300))
        return f"<extension><list>{scope(3)}</list><supports>{tuples}</supports></extension>\n"

    parts: list[tuple[str, Callable[[], str], str]] = [
        ("<group><intension>le(add(%0,1),add(%1,%2))</intension>", lambda: f"<args>{scope(3)}</args>\n", "</group>"),
        ("", lambda: f"<sum><list>{scope(8)}</list><condition>(le,50)</condition></sum>\n", ""),
        ("", table, ""),
    ]
    with path.open("w") as file:
        file.write(f'<instance format="XCSP3" type="CSP"><variables><array id="x" size="[{count}]">0..9</array>')
        file.write("</variables><constraints>\n")
        for opening, line, closing in parts:
            written = file.write(opening)
            while written < megabytes * 1e6 / len(parts):
                written += file.write(line())
            file.write(closing)
        file.write("</constraints></instance>\n")
    return path


def main() -> None:
    files = sorted(map(unpacked, (INSTANCES / "league").glob("*.xml.xz")), key=lambda file: -file.stat().st_size)
    print("| File | MB | CoSoCo (ms) | Sacre (ms) | Speed-up |\n|---|---|---|---|---|")
    ratios = []
    for file in files[:10]:
        theirs, ours = best_load("cosoco", file)[0], best_load("sacre", file)[0]
        ratios.append(theirs / ours)
        size = file.stat().st_size / 1e6
        print(f"| {name_of(file)} | {size:.1f} | {1000 * theirs:.0f} | {1000 * ours:.0f} | {ratios[-1]:.1f} |")
    print(f"| geometric mean | | | | {statistics.geometric_mean(ratios):.1f} |")
    print("\n| Generated file (MB) | CPU s | MiB | ms per MB | MiB per MB |\n|---|---|---|---|---|")
    for megabytes in (10, 100):
        file = generated(megabytes)
        _, seconds, mib = load("sacre", file)
        file.unlink()
        print(f"| {megabytes} | {seconds:.2f} | {mib:.0f} | {1000 * seconds / megabytes:.0f} | {mib / megabytes:.1f} |")


if __name__ == "__main__":
    main()
