"""A table of results on disk, which lets a broken benchmark go on where it stopped."""

import csv
from pathlib import Path

Row = dict[str, str]


class Table:
    """Rows keyed by solver and instance. Each change replaces the file atomically."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.rows: dict[tuple[str, str], Row] = {}
        if path.exists():
            with path.open(newline="") as file:
                self.rows = {(row["solver"], row["instance"]): row for row in csv.DictReader(file, delimiter="\t")}

    def put(self, row: Row) -> None:
        self.rows[row["solver"], row["instance"]] = row
        self.path.parent.mkdir(parents=True, exist_ok=True)
        partial = self.path.with_suffix(".partial")
        with partial.open("w", newline="") as file:
            writer = csv.DictWriter(file, list(row), delimiter="\t", lineterminator="\n")
            writer.writeheader()
            writer.writerows(self.rows[key] for key in sorted(self.rows))
        partial.replace(self.path)
