"""The command line of each solver, and the official checker."""

import lzma
import os
import subprocess
import sys
import sysconfig
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
INSTANCES = Path(os.environ.get("SACRE_INSTANCES", PROJECT.parent / "shared" / "instances"))
SCRATCH = Path(os.environ.get("SACRE_SCRATCH", PROJECT / "target" / "bench"))
SACRE = os.environ.get("SACRE", str(PROJECT / "target" / "release" / "sacre"))
RESULTS = PROJECT / "benchmarks" / "results"

PACKAGES = Path(sysconfig.get_paths()["purelib"])
ACE_JAR = str(PACKAGES / "pycsp3/solvers/ace/ACE-2.6.jar")
JAVA = ["java", "-Xmx3g", "-Xss128m"]
PEERS = ["cosoco", "ace", "cp-sat", "choco"]


def command(solver: str, instance: Path) -> list[str]:
    """`solver` is a name, perhaps followed by options, or for `cp-sat` by a number of workers."""
    file = str(instance)
    match solver.split():
        case ["sacre", *options]:
            return [SACRE, file, *options]
        case ["ace", *options]:
            return [*JAVA, "-jar", ACE_JAR, file, "-npc", *options]
        case ["cosoco", *options]:
            return [str(PACKAGES / "cosoco_bin/cosoco"), file, "-colors=0", *options]
        case ["choco"]:
            jar = next((PACKAGES / "pycsp3/solvers/choco").glob("choco-parsers-*.jar"))
            return [*JAVA, "-cp", str(jar), "org.chocosolver.parser.xcsp.ChocoXCSP", file, "-f"]
        case ["cp-sat", *workers]:
            script = str(PACKAGES / "cpmpy/tools/xcsp3/xcsp3_cpmpy.py")
            cores = ["-c", *(workers or ["1"])]
            return [sys.executable, "-u", script, file, "--solver", "ortools", *cores, "--intermediate"]
    raise SystemExit(f"unknown solver: {solver}")


def name_of(instance: Path) -> str:
    return instance.name.partition(".xml")[0]


def unpacked(instance: Path) -> Path:
    """The peers read plain files only, so every solver gets one."""
    plain = SCRATCH / "plain" / f"{name_of(instance)}.xml"
    if not plain.exists():
        plain.parent.mkdir(parents=True, exist_ok=True)
        partial = plain.with_suffix(f".{os.getpid()}")
        partial.write_bytes(lzma.decompress(instance.read_bytes()))
        partial.replace(plain)
    return plain


def checker_accepts(instance: Path, output: Path) -> bool:
    checker = [*JAVA, "-cp", ACE_JAR, "org.xcsp.parser.callbacks.SolutionChecker", str(instance), str(output), "-cm"]
    printed = subprocess.run(checker, capture_output=True, text=True, check=False).stdout
    return any(line.startswith("OK") for line in printed.splitlines())
