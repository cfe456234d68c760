"""Throughput availability of networks whose parts fail and are repaired.

    result = availsim.run("plant.yaml", replications=2000, set={"crews.site.size": 2})
    result.metrics.loc["availability", "mean"]

A study is a path, or a dict whose tables may be DataFrames. Keywords are the flags of the program, which does all the computing.
"""

from importlib.metadata import version as _version

from ._commands import Study, check, flow, merge, optimise, optimize, run, size, steady, sweep
from ._commands import open as open
from ._networkx import from_networkx
from ._pandapower import from_pandapower
from ._pras import from_pras
from ._problems import StudyError, StudyWarning
from ._pypsa import from_pypsa
from ._results import Answer, Flow, Result, Size

__version__ = _version("availsim")
# `open` is left out, so that `import *` does not hide the built-in one.
__all__ = [
    "Answer", "Flow", "Result", "Size", "Study", "StudyError", "StudyWarning",
    "check", "flow", "from_networkx", "from_pandapower", "from_pras", "from_pypsa",
    "merge", "optimise", "optimize", "run", "size", "steady", "sweep",
]  # fmt: skip
