"""Checks Sacre's answers against the `expected.tsv` of instance folders."""

import argparse
import csv
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

MODES = {
    "default": [],
    "plain": ["--sac", "none", "--learning", "none"],
    "full-sac": ["--sac", "sac3+", "--sac-budget", "full"],
    "conflicts": ["--sac", "none", "--learning", "conflicts"],
}


def fault_of(command: list[str], row: dict[str, str]) -> str | None:
    counts = row["solutions"] != "-"
    run = subprocess.run([*command, "--json", *["--count"] * counts], capture_output=True, text=True, check=False)
    try:
        answer = json.loads(run.stdout)
    except json.JSONDecodeError:
        return f"exit status {run.returncode}: {run.stderr.strip()}"
    expected = (row["status"], row["optimum"], row["solutions"], "")
    objective = "-" if answer["objective"] is None else str(answer["objective"])
    complaint = "" if answer["status"] == "UNSUPPORTED" else run.stderr
    found = (answer["status"], objective, str(answer["solutions"]) if counts else "-", complaint)
    return None if found == expected else f"expected {expected}, found {found}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--sacre", default="target/release/sacre")
    parser.add_argument("--modes", nargs="+", choices=MODES, default=["default", "plain"])
    parser.add_argument("--time-limit", default="20")
    parser.add_argument("--jobs", type=int, default=2)
    arguments = parser.parse_args()
    commands, rows = [], []
    for folder in arguments.folders:
        with (folder / "expected.tsv").open(newline="") as file:
            for row in csv.DictReader(file, delimiter="\t"):
                for mode in arguments.modes:
                    instance = str(folder / row["file"])
                    commands.append([arguments.sacre, instance, "--time-limit", arguments.time_limit, *MODES[mode]])
                    rows.append(row)
    failed = 0
    with ThreadPoolExecutor(arguments.jobs) as pool:
        for command, fault in zip(commands, pool.map(fault_of, commands, rows), strict=True):
            if fault:
                failed += 1
                print(" ".join(command[1:]), fault, sep=": ", flush=True)
    print(f"{len(rows) - failed} passed, {failed} failed")
    sys.exit(1 if failed or not rows else 0)


if __name__ == "__main__":
    main()
