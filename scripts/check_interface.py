"""Checks that Sacre still has the flags, output lines, JSON keys and exit statuses of its releases.

They are listed in `tests/released/interface.txt`, one fact a line. With `--record`, this prints the facts of an
executable; at a release, they are added to that list.
"""

import argparse
import json
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

RELEASED = Path(__file__).parent.parent / "tests" / "released"
ALGORITHMS = ["auto", "sac1", "sac2", "opt", "sds", "sac3", "sac3+", "lanes"]
# Each is also called with `--json`.
ANSWERING = [
    "best.xml",
    "solve ruler.xml",
    "solve triangle.xml",
    "solve ruler.xml --solutions all",
    "solve ruler.xml --count",
    "solve ruler.xml --count --solutions 2",
    "solve hard.xml --time-limit 0.05",
    "solve weighted.xml",
    "sac ruler.xml",
    "sac ruler.xml --algorithm sac1 --ac ac3.2",
    "jobshop shops/small.txt",
    "jobshop shops/small.txt --deadline 5",
    "jobshop shops/small.txt --deadline 6 --solutions all",
    "schedule shops/small.txt --problem job",
    "explain triangle.xml",
]
OTHERS = [
    "check best.xml right.txt",
    "check best.xml wrong.txt",
    "solve missing.xml",
    "solve best.xml --no-such-flag",
    "generate jobshop --jobs 2 --machines 2 --style sadeh",
    "compare best.xml --out out",
]
# Only their exit status is noted.
ACCEPTED = [
    *(f"best.xml --sac {name}" for name in [*ALGORITHMS, "none"]),
    *(f"best.xml --sac-budget {budget}" for budget in ["auto", "full", "0.5"]),
    *(f"best.xml --maintain {level}" for level in ["ac", "sac", "adaptive"]),
    *(f"best.xml --learning {mode}" for mode in ["auto", "none", "restarts", "conflicts"]),
    *(f"best.xml --sac-steps {steps}" for steps in ["all", "first,resume", "root,booleans,poac", "no-first"]),
    *(f"best.xml --variable-order {order}" for order in ["auto", "lex", "dom", "dom/deg", "dom/wdeg"]),
    *(f"best.xml --value-order {order}" for order in ["auto", "min", "max", "random"]),
    *(f"best.xml --restarts {policy}" for policy in ["auto", "none", "geometric", "luby"]),
    "best.xml --threads 2 --seed 3 --memory-limit 500",
    *(f"sac ruler.xml --algorithm {name}" for name in ALGORITHMS),
    *(f"sac ruler.xml --ac {name}" for name in ["bitwise", "ac3", "ac3.2"]),
    *(f"compare best.xml --out {clock} --clock {clock} --config a=" for clock in ["wall", "cpu"]),
    *(f"completions {shell}" for shell in ["bash", "elvish", "fish", "powershell", "zsh"]),
    "generate jobshop --style taillard --xcsp3",
    "generate chessboard 3 2",
    "generate queen-attacking 4",
]


class Inputs:
    """A folder with the files that the calls name."""

    def __init__(self, sacre: Path, folder: Path) -> None:
        self.sacre, self.folder = sacre, folder
        shutil.copytree(RELEASED / "campaign" / "in", folder, dirs_exist_ok=True)
        self.call("generate golomb 11 5 --output ruler.xml")
        self.call("generate random 300 20 2000 38 --output hard.xml")
        (folder / "weighted.xml").write_text((folder / "triangle.xml").read_text().replace('"CSP"', '"WCSP"'))
        for name, value in [("right.txt", 7), ("wrong.txt", 8)]:
            (folder / name).write_text(f"<instantiation> <list> x </list> <values> {value} </values> </instantiation>")

    def call(self, arguments: str) -> subprocess.CompletedProcess[str]:
        command = [str(self.sacre), *shlex.split(arguments)]
        return subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False, timeout=120)


def flags(inputs: Inputs, command: str) -> Iterator[str]:
    """Those of a command and its subcommands, with their defaults, from the help."""
    help_text = inputs.call(f"{command} -h").stdout
    for line in help_text.splitlines():
        if found := re.match(r"\s+(?:(-\w), )?(--[\w-]+)( <)?", line):
            short, long, value = found.groups()
            yield from (f"{command} {flag}{' VALUE' if value else ''}" for flag in (short, long) if flag)
            yield from (f"{command} {long} is {default}" for default in re.findall(r"\[default: ([\w.]+)\]", line))
    listed = help_text.partition("Commands:\n")[2].partition("\n\n")[0]
    for name in re.findall(r"^  (?!help )(\S+)", listed, re.MULTILINE):
        yield from flags(inputs, f"{command} {name}".strip())


def keys(value: object, path: str) -> Iterator[str]:
    """The path and type of each value. A key that is null is listed without a type."""
    yield path
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from keys(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from keys(inner, f"{path}[]")
    elif path == ".status":
        yield f"{path} is {value}"
    elif value is not None:
        yield f"{path} is {type(value).__name__}"


def lines(output: str, keeps_comments: bool) -> Iterator[str]:
    """Without what a release leaves open: comments, numbers, and the wording of a finding or of a rejection."""
    for line in output.splitlines():
        if keeps_comments or not line.startswith(("c ", "#")):
            yield re.sub(r"^(Within|INVALID:) .*", r"\1 ...", re.sub(r"-?\d+", "N", " ".join(line.split())))


def facts(inputs: Inputs) -> Iterator[str]:
    yield from (f"flag: {flag.strip()}" for flag in flags(inputs, ""))
    for call in [*ANSWERING, *OTHERS, *ACCEPTED]:
        ended = inputs.call(call)
        yield f"{call}: exit status {ended.returncode}"
        if call not in ACCEPTED:
            # The whole answer of `sacre sac` is in comments.
            yield from (f"{call}: line {line}" for line in lines(ended.stdout, keeps_comments=call.startswith("sac ")))
    for call in ANSWERING:
        answer = json.loads(inputs.call(f"{call} --json").stdout or "{}")
        yield from (f"{call}: key {key}" for key in keys(answer, "") if key)
    table = inputs.folder / "out" / "results.csv"
    headings = table.read_text().partition("\n")[0].split(",") if table.exists() else []
    yield from (f"results.csv: column {place} is {name}" for place, name in enumerate(headings, 1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sacre", type=Path, default="target/release/sacre")
    parser.add_argument("--record", action="store_true")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        found = dict.fromkeys(facts(Inputs(arguments.sacre.resolve(), Path(folder))))
    if arguments.record:
        print(*found, sep="\n")
        return
    released = (RELEASED / "interface.txt").read_text().splitlines()
    lost = [fact for fact in released if fact not in found]
    for fact in lost:
        print("no longer true:", fact)
    print(f"{len(released) - len(lost)} facts of the released interface hold, {len(lost)} do not")
    sys.exit(1 if lost or not released else 0)


if __name__ == "__main__":
    main()
