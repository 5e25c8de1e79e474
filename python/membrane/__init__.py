"""Entanglement growth and operator spreading in noisy Majorana chains.

Each function runs the command of the same name, and returns a Result:

    result = membrane.relax(k=0.02, v=numpy.linspace(0, 0.9, 10))
    result.table, result.arrays, result.plots, result.parameters

A keyword left at None takes the default that the function's help gives.
"""

from . import _jobs
from ._arrays import Array, Arrays
from ._jobs import *
from ._jobs import __version__ as __version__
from ._plots import Plot, Plots
from ._result import Result, ResultWarning, load

__all__ = ["Array", "Arrays", "Plot", "Plots", "Result", "ResultWarning", "load"]
__all__ += _jobs.__all__
