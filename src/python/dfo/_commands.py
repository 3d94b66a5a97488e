"""The tool's commands as functions."""

import csv
import tempfile
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

from . import _values
from ._result import Result
from ._run import Callback, Function, Run

Point = Iterable[Any] | Mapping[str, Any] | None


def minimize(
    f: Function | None,
    x0: Point = None,
    *,
    executor: Executor | None = None,
    callback: Callback | None = None,
    **keys: Any,
) -> Result:
    """Finds the best design, as `dfo minimize` does.

    Args:
        f: Takes a point, and returns a number, a sequence or a dict of outputs. An exception is a failed evaluation.
            None if formulas or a `command` state everything.
        x0: The start. f gets a dict or a NumPy array if this is one, and otherwise a list.
        executor: Runs the evaluations, `workers` at a time. By default, several workers are threads.
        callback: Gets the best `x` and `f` after each evaluation, and may raise StopIteration to end the run.
        **keys: The problem file's keys, with _ for -: lower, upper, objective, constraints, budget, history and so on.

    Returns:
        The fields of --json. After Ctrl-C they hold the best point so far, and `stop` is "cancelled".

    Raises:
        ValueError: A key or its value is invalid.
    """
    return Run(f, x0, executor, callback).to_end("minimize", keys)


def fit(
    f: Function | None,
    x0: Point = None,
    *,
    executor: Executor | None = None,
    callback: Callback | None = None,
    **keys: Any,
) -> Result:
    """Fits the predictions that f returns to measurements, as `dfo fit` does. Without any, f returns residuals.

    The arguments are those of `minimize`, with the keys of [fit] among the others. `data` and `predict` are files or
    tables of columns by name. `measured` and `sigma` name columns of the data, or are the numbers themselves.
    """
    columns = _columns(keys)
    with tempfile.TemporaryDirectory(prefix="dfo-") as folder:
        for key, table in (("data", columns), ("predict", _columns({"data": keys.get("predict")}))):
            if table:
                keys[key] = Path(folder, f"{key}.csv")
                with keys[key].open("w", encoding="utf-8", newline="") as file:
                    csv.writer(file).writerows([list(table), *zip(*table.values(), strict=True)])
        return Run(f, x0, executor, callback).to_end("fit", keys)


def check(f: Function | None, x0: Point = None, *, executor: Executor | None = None, **keys: Any) -> Result:
    """Asks whether a point is a saddle, as `dfo check` does. The arguments are those of `minimize`, and `h`."""
    return Run(f, keys.pop("x", x0), executor, None).to_end("check", keys)


def yield_(f: Function | None, x0: Point = None, *, executor: Executor | None = None, **keys: Any) -> Result:
    """Says how many parts of the design x0 meet the constraints, as `dfo yield` does.

    The arguments are those of `minimize`. `varies` gives the tolerances, as in {"R1": "5%"}, and `at` a history whose
    result is the design. The share that passes is the result's `yield_`.
    """
    return Run(f, x0, executor, None).to_end("yield", keys)


def _columns(keys: dict[str, Any]) -> dict[str, list[Any]]:
    """Takes the numbers that were given in memory out of the keys, and leaves their columns' names."""
    data = _values.plain(keys.get("data"))
    columns = data if isinstance(data, dict) else {}
    for key in ("measured", "sigma"):
        if isinstance(numbers := _values.plain(keys.get(key)), list | dict):
            if isinstance(data, str):
                raise ValueError(f"With a file of data, {key} names one of its columns.")
            columns[key], keys[key] = numbers, key

    # A pandas column is a table by its index.
    columns = {name: list(column.values()) if isinstance(column, dict) else column for name, column in columns.items()}
    if len({len(column) for column in columns.values()}) > 1:
        lengths = ", ".join(f"{name} has {len(column)}" for name, column in columns.items())
        raise ValueError(f"The columns of the data differ in length: {lengths}.")
    return columns
