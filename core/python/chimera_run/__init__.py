"""Solve and prove Ising, QUBO and MaxCut problems, and compare solvers. See doc/python.md.

All work is done by the program chimera-run, in a process of its own.
"""

from typing import TYPE_CHECKING, Any

from ._experiments import load, run
from ._figures import Figure
from ._program import Error
from ._results import Results
from ._solving import Result, solve
from ._streaming import solve_many

if TYPE_CHECKING:
    from ._sampler import Sampler as Sampler

# Without Sampler, so that `import *` needs no dimod.
__all__ = ["Error", "Figure", "Result", "Results", "load", "run", "solve", "solve_many"]


def __getattr__(name: str) -> Any:
    """dimod is optional, and slow to import."""
    if name != "Sampler":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from ._sampler import Sampler

    return Sampler
