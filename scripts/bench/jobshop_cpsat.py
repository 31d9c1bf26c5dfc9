"""Solves an OR-Library job shop with one CP-SAT worker, and prints a JSON object like `sacre jobshop --json`.

The limit and the time reported are CPU seconds of the solve alone: starting Python and building the model are free.
"""

import json
import sys
import threading
import time
from collections import defaultdict
from pathlib import Path

from ortools.sat.python import cp_model

Job = list[tuple[int, int]]
POLL_SECONDS = 0.05


def read_jobs(path: Path) -> list[Job]:
    lines = [line.split() for line in path.read_text().splitlines() if line.strip() and not line.startswith("#")]
    return [list(zip(map(int, line[::2]), map(int, line[1::2]), strict=True)) for line in lines[1:]]


def interval_model(jobs: list[Job]) -> cp_model.CpModel:
    model = cp_model.CpModel()
    horizon = sum(duration for job in jobs for _, duration in job)
    makespan = model.new_int_var(0, horizon, "makespan")
    on_machine = defaultdict(list)
    for job in jobs:
        end: cp_model.LinearExprT = 0
        for machine, duration in job:
            start = model.new_int_var(0, horizon, "")
            on_machine[machine].append(model.new_fixed_size_interval_var(start, duration, ""))
            model.add(start >= end)
            end = start + duration
        model.add(makespan >= end)
    for intervals in on_machine.values():
        model.add_no_overlap(intervals)
    model.minimize(makespan)
    return model


def main() -> None:
    model, limit = interval_model(read_jobs(Path(sys.argv[1]))), float(sys.argv[2])
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    started = time.process_time()

    def stop_at_limit() -> None:
        while time.process_time() - started < limit:
            time.sleep(POLL_SECONDS)
        solver.stop_search()

    threading.Thread(target=stop_at_limit, daemon=True).start()
    status = {"OPTIMAL": "OPTIMUM", "FEASIBLE": "SAT"}.get(solver.status_name(solver.solve(model)), "UNKNOWN")
    answer = {
        "status": status,
        "objective": None if status == "UNKNOWN" else round(solver.objective_value),
        "lower_bound": round(solver.best_objective_bound),
        "cpu": time.process_time() - started,
    }
    print(json.dumps(answer))


if __name__ == "__main__":
    main()
