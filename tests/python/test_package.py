"""PyCSP3 keeps its model in global state, so each model is a script with a process of its own."""

import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
import sacre

QUEENS = """
q = VarArray(size=6, dom=range(6))
satisfy(AllDifferent(q), AllDifferent(q[i] + i for i in range(6)), AllDifferent(q[i] - i for i in range(6)))
"""


def printed(folder: Path, *parts: str) -> list[str]:
    script = folder / "model.py"
    script.write_text("\n".join(["from pycsp3 import *", "import sacre", *map(textwrap.dedent, parts)]))
    ended = subprocess.run([sys.executable, script], cwd=folder, capture_output=True, text=True, check=False)
    assert ended.returncode == 0, ended.stderr
    assert [path.name for path in folder.iterdir()] == ["model.py"]
    return ended.stdout.strip().splitlines()


def test_all_solutions_then_some_then_none(tmp_path: Path) -> None:
    calls = """
        print(sacre.solve(sols=ALL) is SAT, n_solutions(), solver().answer.exhausted)
        print(sorted(tuple(values(q, sol=i)) for i in range(n_solutions())))
        print(sacre.solve(sols=2), len(q[0].values))
        satisfy(q[0] == 1)
        print(sacre.solve(), value(q[1]), q.values, solution().values)
        satisfy(q[1] == 0)
        print(sacre.solve() is UNSAT, status(), solution(), q[0].value)
    """
    assert printed(tmp_path, QUEENS, calls) == [
        "True 4 True",
        "[(1, 3, 5, 0, 2, 4), (2, 5, 1, 4, 0, 3), (3, 0, 4, 1, 5, 2), (4, 2, 0, 5, 3, 1)]",
        "SAT 2",
        "SAT 3 [1, 3, 5, 0, 2, 4] [1, 3, 5, 0, 2, 4]",
        "True UNSAT None None",
    ]


def test_a_negative_optimum_with_holes_and_symbols(tmp_path: Path) -> None:
    model = """
        x = VarArray(size=[2, 2], dom=lambda i, j: range(-5, 5) if i != j else None)
        shape = Var(dom={"box", "hexagon"})
        satisfy(x[0][1] < x[1][0], shape != "box")
        minimize(x[0][1] + x[1][0])
        print(sacre.solve(seed=3, options="--sac sac3+") is OPTIMUM, bound(), x.values, value(shape))
    """
    assert printed(tmp_path, model) == ["True -9 [[None, -5], [-4, None]] hexagon"]


def test_a_time_limit_gives_the_best_so_far(tmp_path: Path) -> None:
    model = """
        x = VarArray(size=60, dom={-1, 1})
        minimize(Sum(abs(Sum(x[i] * x[i + k] for i in range(60 - k))) for k in range(1, 60)))
        print(sacre.solve(time_limit=3, options=["--sac", "none"]), solver().answer.report["stopped_by"])
        signs = values(x)
        print(bound() == sum(abs(sum(signs[i] * signs[i + k] for i in range(60 - k))) for k in range(1, 60)))
    """
    assert printed(tmp_path, model) == ["SAT the time limit", "True"]


def test_a_file_is_solved_without_pycsp3(instances: Path) -> None:
    answer = sacre.solve_file(instances / "golomb-11.xml", solutions="all")

    assert (answer.status, answer.count, answer.exhausted) == ("SAT", 4, True)
    assert sorted(solution["x[1]"] for solution in answer.solutions) == [1, 2, 2, 3]
    assert sacre.solve_file(instances / "golomb-10.xml").solutions == []
    assert "pycsp3" not in sys.modules


def test_failures_are_raised_with_their_cause(instances: Path) -> None:
    with pytest.raises(sacre.SacreError, match="broken.xml:1"):
        sacre.solve_file(instances / "broken.xml")
    with pytest.raises(sacre.SacreError, match="--time-limit"):
        sacre.solve_file(instances / "golomb-11.xml", time_limit=-1)
