"""Dfo as a method of SciPy, against published optima."""

from typing import Any

import pytest

import dfo

np = pytest.importorskip("numpy")
optimize = pytest.importorskip("scipy.optimize")


def hs71(x: Any) -> Any:
    return x[0] * x[3] * x[:3].sum() + x[2]


@pytest.mark.parametrize(
    "constraints",
    [
        [
            {"type": "ineq", "fun": lambda x, least: x.prod() - least, "args": (25,)},
            {"type": "eq", "fun": lambda x: x @ x - 40},
        ],
        optimize.NonlinearConstraint(lambda x: [x.prod(), x @ x], [25, 40], [np.inf, 40]),
    ],
)
def test_nonlinear_constraints_in_both_forms(constraints: Any) -> None:
    result = optimize.minimize(
        hs71, [1, 5, 5, 1], method=dfo.method, bounds=optimize.Bounds(1, 5), constraints=constraints
    )

    assert isinstance(result, optimize.OptimizeResult)
    assert result.success
    assert result.fun == pytest.approx(17.0140173, abs=1e-5)
    assert result.maxcv < 1e-6


def test_no_call_leaves_the_bounds_or_the_linear_constraints() -> None:
    calls = []

    def f(x: Any, centre: float) -> Any:
        calls.append(x)
        return np.sum((x - centre) ** 2)

    limit = optimize.LinearConstraint([[1, 2]], ub=3)
    result = optimize.minimize(
        f, [9, -4], args=(2,), method=dfo.method, bounds=[(None, 5), (0, None)], constraints=limit
    )

    assert result.x == pytest.approx([1.4, 0.8], abs=1e-6)
    assert result.nfev == len(calls)
    assert all(a <= 5 and b >= 0 and a + 2 * b <= 3 + 1e-9 for a, b in calls)


def test_the_budget_and_the_callback_end_a_run() -> None:
    short = optimize.minimize(optimize.rosen, [-1.2, 1], method=dfo.method, options={"maxfev": 10})
    assert (short.success, short.status, short.nfev) == (False, 1, 10)

    def stop(intermediate_result: Any) -> None:
        if intermediate_result.fun < 1:
            raise StopIteration

    stopped = optimize.minimize(optimize.rosen, [-1.2, 1], method=dfo.method, callback=stop)
    assert stopped.status == 99
    assert 1e-6 < stopped.fun < 1
