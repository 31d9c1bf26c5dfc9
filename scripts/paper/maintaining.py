"""The paper's open question: does maintaining SAC during search ever beat MAC?"""

import json
import tempfile
from pathlib import Path

from ..bench.process import run_limited
from ..bench.sac import markdown, milliseconds
from ..bench.solvers import SACRE
from ..bench.table import Row, Table

MAC = "--sac none --learning restarts"
SEARCHES = {
    "MAC": MAC,
    "SAC-3+, then MAC": "--sac sac3+ --sac-budget full --learning restarts",
    "maintain sac": f"{MAC} --maintain sac",
    "maintain adaptive": f"{MAC} --maintain adaptive",
}


def measure(search: str, name: str, path: Path, limit: float) -> Row:
    with tempfile.NamedTemporaryFile() as output:
        usage = run_limited([SACRE, "solve", str(path), *SEARCHES[search].split(), "--json"], Path(output.name), limit)
        answer = json.load(output)
    row = {"solver": search, "instance": name, "status": answer["status"]}
    return row | {"decisions": str(answer["search"]["decisions"]), "seconds": f"{usage.cpu:.4f}"}


def tabulate(table: Table, paths: dict[str, Path], limit: float) -> str:
    rows = []
    for name, path in paths.items():
        for search in SEARCHES:
            if (search, name) not in table.rows:
                table.put(measure(search, name, path, limit))
        ours = [table.rows[search, name] for search in SEARCHES]
        statuses = {row["status"] for row in ours} - {"UNKNOWN"}
        if len(statuses) > 1:
            raise SystemExit(f"{name}: the searches disagree")
        cells = [
            "time limit"
            if row["status"] == "UNKNOWN"
            else f"{milliseconds(float(row['seconds']))} ({row['decisions']})"
            for row in ours
        ]
        rows.append([name, statuses.pop() if statuses else "-", *cells])
    return markdown(["Milliseconds (decisions)", "answer", *SEARCHES], rows)
