"""The Sacre constraint solver: `solve` for the current PyCSP3 model, `solve_file` for an XCSP file."""

from ._model import solve
from ._process import Answer, SacreError, executable, solve_file

__all__ = ["Answer", "SacreError", "executable", "solve", "solve_file"]
