"""A table of results on disk, which lets a broken benchmark go on where it stopped."""

import argparse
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


def table_for_limit(path: Path, limit: float, parser: argparse.ArgumentParser) -> Table:
    """Runs with different time limits must not be summed up together."""
    table = Table(path)
    if any(float(row["limit"]) != limit for row in table.rows.values()):
        parser.error("the table holds runs with another limit: name another --table")
    return table
