"""The paper's open question: does maintaining SAC during search ever beat MAC?"""

from pathlib import Path

from ..bench.sac import markdown, milliseconds, run_sacre
from ..bench.table import Row, Table

MAC = "--sac none --learning restarts"
SEARCHES = {
    "MAC": MAC,
    "SAC-3+, then MAC": "--sac sac3+ --sac-budget full --learning restarts",
    "maintain sac": f"{MAC} --maintain sac",
    "maintain adaptive": f"{MAC} --maintain adaptive",
}


def measure(search: str, name: str, path: Path, limit: float) -> Row:
    run = run_sacre(["solve", str(path), *SEARCHES[search].split(), "--time-limit", str(limit)])
    if run is None:
        raise SystemExit(f"{path}: {search} gave no answer")
    answer = run[0]
    row = {"solver": search, "instance": name, "status": answer["status"]}
    return row | {"decisions": str(answer["search"]["decisions"]), "seconds": f"{answer['seconds']:.4f}"}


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
