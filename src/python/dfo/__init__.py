"""Improve a design or fit a model in few evaluations, without derivatives. The dfo tool does the work."""

from ._commands import check, fit, minimize, yield_
from ._result import Fields, Result
from ._scipy import method

__all__ = ["Fields", "Result", "check", "fit", "method", "minimize", "yield_"]
