"""Dfo as a method of scipy.optimize.minimize. NumPy and SciPy are imported only when it is called."""

import inspect
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ._commands import minimize
from ._result import Fields
from ._run import Callback, Function

# SciPy's names for options that Dfo has too. An iteration counts as one evaluation.
ALIASES = {"maxfev": "budget", "maxfun": "budget", "maxiter": "budget", "tol": "tolerance"}
STATUS = {"converged": 0, "target": 0, "budget": 1, "time": 1, "infeasible": 2, "cancelled": 99}


@dataclass
class Outputs:
    """The objective and each constraint's values as one function, which a pool of processes can pickle."""

    calls: dict[str, tuple[Function, Sequence[Any]]]

    def __call__(self, x: Any) -> dict[str, Any]:
        import numpy as np

        return {name: np.ravel(call(x.copy(), *args)) for name, (call, args) in self.calls.items()}


def method(
    fun: Function,
    x0: Any,
    args: Sequence[Any] = (),
    *,
    bounds: Any = None,
    constraints: Any = (),
    callback: Callable[..., object] | None = None,
    **options: Any,
) -> Any:
    """For `scipy.optimize.minimize(f, x0, method=dfo.method, ...)`, which then returns an OptimizeResult.

    Derivatives are not used. The options are the keywords of `dfo.minimize`, and SciPy's maxfev, maxiter and tol. The
    result's `dfo` holds all of Dfo's fields.
    """
    import numpy as np
    from scipy import optimize, sparse

    for unused in ("jac", "hess", "hessp", "disp"):
        options.pop(unused, None)
    keys = {ALIASES.get(key, key): value for key, value in options.items() if value is not None}
    start = np.array(x0, dtype=float, ndmin=1)
    names = keys.pop("names", None) or [f"x{i + 1}" for i in range(start.size)]
    lower, upper = _bounds(bounds, start.size)
    calls: dict[str, tuple[Function, Sequence[Any]]] = {"fun": (fun, args)}
    limits: list[str] = []
    single = (dict, optimize.LinearConstraint, optimize.NonlinearConstraint)
    for k, given in enumerate([constraints] if isinstance(constraints, single) else constraints or (), start=1):
        if isinstance(given, optimize.LinearConstraint):
            rows = given.A.toarray() if sparse.issparse(given.A) else np.atleast_2d(given.A)
            for row, low, high in zip(rows, *np.broadcast_arrays(given.lb, given.ub, rows[:, 0])[:2], strict=True):
                terms = (f"({float(a)!r}) * {name}" for a, name in zip(row, names, strict=True) if a)
                limits += _limits(" + ".join(terms) or f"0 * {names[0]}", low, high)
        elif isinstance(given, optimize.NonlinearConstraint):
            calls[f"c{k}"] = (given.fun, ())
            lows, highs = np.broadcast_arrays(np.ravel(given.lb), np.ravel(given.ub))
            for member, (low, high) in enumerate(zip(lows, highs, strict=True), start=1):
                limits += _limits(f"c{k}" if lows.size == 1 else f"c{k}[{member}]", low, high)
        elif isinstance(given, dict) and str(given.get("type")).lower() in ("eq", "ineq") and "fun" in given:
            calls[f"c{k}"] = (given["fun"], given.get("args", ()))
            limits += _limits(f"c{k}", 0, 0 if given["type"].lower() == "eq" else math.inf)
        else:
            raise ValueError(f"Constraint {k} is no LinearConstraint, NonlinearConstraint, or dict of type and fun.")

    result = minimize(
        Outputs(calls),
        np.clip(start, lower, upper),
        callback=_on_improvement(callback) if callback else None,
        names=names,
        lower=lower,
        upper=upper,
        outputs=["fun", *(f"{name}[]" for name in calls if name != "fun")],
        constraints=limits or None,
        **keys,
    )
    status = STATUS.get(result.stop, 3)
    return optimize.OptimizeResult(
        x=np.array(result.x),
        fun=math.nan if result.f is None else float(result.f),
        success=status == 0 and result.feasible,
        status=status,
        message=result.message,
        nfev=result.evaluations,
        nit=result.evaluations,
        maxcv=max(
            (limit.violation if limit.violation is not None else math.nan for limit in result.constraints), default=0.0
        ),
        dfo=result,
    )


def _bounds(bounds: Any, size: int) -> tuple[Any, Any]:
    import numpy as np

    if hasattr(bounds, "lb"):
        return np.broadcast_to(bounds.lb, size), np.broadcast_to(bounds.ub, size)
    pairs = [(None, None)] * size if bounds is None else list(bounds)
    if len(pairs) not in (1, size):
        raise ValueError(f"There are {len(pairs)} bounds for {size} variables.")
    lower = [-math.inf if low is None else low for low, _ in pairs]
    upper = [math.inf if high is None else high for _, high in pairs]
    return np.broadcast_to(lower, size), np.broadcast_to(upper, size)


def _limits(formula: str, lower: float, upper: float) -> Iterator[str]:
    if lower == upper:
        yield f"{formula} == {float(lower)!r}"
        return
    if lower != -math.inf:
        yield f"{formula} >= {float(lower)!r}"
    if upper != math.inf:
        yield f"{formula} <= {float(upper)!r}"


def _on_improvement(callback: Callable[..., object]) -> Callback:
    """Calls SciPy's callback, in either of its forms, whenever the best point changes."""
    from scipy.optimize import OptimizeResult

    try:
        takes_result = list(inspect.signature(callback).parameters) == ["intermediate_result"]
    except ValueError:
        takes_result = False
    last: list[float] = []

    def report(progress: Fields) -> None:
        if progress.f is None or list(progress.x) == last:
            return
        last[:] = progress.x
        if takes_result:
            callback(intermediate_result=OptimizeResult(x=progress.x, fun=progress.f))
        else:
            callback(progress.x)

    return report
