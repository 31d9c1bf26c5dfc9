"""Finds the executable, calls it, and reads its JSON answer."""

import json
import os
import shlex
import shutil
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from typing import Any, Literal

Assignment = dict[str, int | str]


class SacreError(RuntimeError):
    """The instance is unreadable or unsupported, an option is wrong, or the solver failed."""


@dataclass(frozen=True)
class Answer:
    status: Literal["SAT", "UNSAT", "OPTIMUM", "UNKNOWN"]
    objective: int | None
    solutions: list[Assignment]
    """Those that were asked for, by variable name. For an optimisation problem, only the best."""
    count: int
    """How many solutions were found."""
    exhausted: bool
    """Whether the search came to its end, so that there is no other solution, or no better one."""
    report: dict[str, Any] = field(repr=False)
    """The whole JSON object of `sacre solve`, with its statistics."""


def executable() -> Path:
    """The program named by SACRE_EXECUTABLE, or else the one that came with this package, or else the one on PATH."""
    found = os.environ.get("SACRE_EXECUTABLE") or _packaged_executable() or shutil.which("sacre")
    if found is None:
        raise SacreError("the sacre executable was not found: install the wheel, or set SACRE_EXECUTABLE")
    return Path(found)


def _packaged_executable() -> str | None:
    try:
        files = metadata.files("sacre") or []
    except metadata.PackageNotFoundError:
        return None
    paths = (os.path.normpath(file.locate()) for file in files if file.name == "sacre")
    return next(filter(os.path.isfile, paths), None)


def solve_file(
    path: str | os.PathLike[str],
    *,
    solutions: int | Literal["all"] | None = None,
    time_limit: float | None = None,
    seed: int | None = None,
    threads: int | None = None,
    options: str | Sequence[str] = (),
) -> Answer:
    """Solves an XCSP file. `time_limit` is in seconds, and `options` are any others of `sacre solve`."""
    flags = {"solutions": solutions, "time-limit": time_limit, "seed": seed, "threads": threads}
    words = [f"--{flag}={value}" for flag, value in flags.items() if value is not None]
    words.extend(shlex.split(options) if isinstance(options, str) else options)
    report = json.loads(_call(["solve", "--json", *words, "--", os.fspath(path)]))
    found = report.get("assignments", [] if report["assignment"] is None else [report["assignment"]])
    return Answer(report["status"], report["objective"], found, report["solutions"], report["exhausted"], report)


def _call(arguments: list[str]) -> str:
    try:
        # On any exception, KeyboardInterrupt too, this kills the solver.
        ended = subprocess.run(
            [executable(), *arguments], stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", check=False
        )
    except OSError as error:
        raise SacreError(f"cannot run sacre: {error}") from error
    if ended.returncode != 0:
        raise SacreError(ended.stderr.strip().partition("\n\n")[0] or f"sacre ended with status {ended.returncode}")
    return ended.stdout
