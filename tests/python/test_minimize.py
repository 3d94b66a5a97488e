"""The package against the real tool, which DFO, the wheel or the path must provide."""

import math
import multiprocessing
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import pytest

import dfo


def bowl(x: list[float]) -> float:
    return (x[0] - 3) ** 2 + (x[1] + 1) ** 2


def can(x: dict[str, float]) -> dict[str, Any]:
    r, h = x["r"], x["h"]
    return {"area": 2 * math.pi * r * (r + h), "volume": math.pi * r * r * h, "sides": [2 * r, h]}


def test_a_number_within_bounds_is_paid_for_once_on_the_callers_thread() -> None:
    calls = []

    def f(x: list[float]) -> float:
        calls.append((tuple(x), threading.current_thread()))
        return bowl(x)

    result = dfo.minimize(f, [1, 1], lower=[None, 0], upper=math.inf)

    assert result.x == pytest.approx([3, 0], abs=1e-6)
    assert (result.stop, result.curvature.verdict) == ("converged", "nonnegative")
    assert result.bound_prices[1] == pytest.approx(2, abs=1e-3)
    assert len(calls) == len(set(calls)) == result.evaluations
    assert {thread for _, thread in calls} == {threading.current_thread()}


def test_a_dict_names_the_outputs() -> None:
    limits = ["volume >= 1000", "sides <= 30"]
    result = dfo.minimize(can, {"r": 3, "h": 20}, lower=1, objective="area", constraints=limits)

    radius = (500 / math.pi) ** (1 / 3)
    assert result.x == pytest.approx([radius, 2 * radius], rel=1e-4)
    assert result.outputs.volume == pytest.approx(1000)
    assert result.constraints[0].active


@pytest.mark.parametrize(
    "keys",
    [
        {"constraints": ["y2 <= 2"]},
        {"objective": "y[1]", "constraints": "y[2] <= 2"},
        {"outputs": ["a", "b"], "constraints": ["b <= 2"]},
    ],
)
def test_a_sequence_is_named_by_place_or_as_declared(keys: dict[str, Any]) -> None:
    assert dfo.minimize(lambda x: (bowl(x), x[0]), [0, 0], **keys).x == pytest.approx([2, -1], abs=1e-5)


def test_no_call_breaks_a_linear_formula_or_leaves_the_allowed_values() -> None:
    calls = []

    def f(x: list[float]) -> dict[str, float]:
        calls.append(x)
        return {"cost": bowl(x)}

    result = dfo.minimize(f, [5.2, 5], names=["a", "b"], integer=["a"], constraints=["a + b <= 1", "cost <= 100"])

    assert result.f == pytest.approx(1, abs=1e-6)
    assert len(calls) == result.evaluations
    assert all(a.is_integer() and a + b <= 1 + 1e-9 for a, b in calls)


def test_an_exception_is_a_failed_evaluation_even_at_the_start(caplog: pytest.LogCaptureFixture) -> None:
    calls = []

    def f(x: list[float]) -> dict[str, float]:
        calls.append(x)
        if x == [1, 1]:
            raise RuntimeError("no mesh")
        return {"cost": bowl(x)}

    result = dfo.minimize(f, [1, 1], objective="cost")

    assert result.x == pytest.approx([3, -1], abs=1e-5)
    assert (result.failures, result.evaluations) == (1, len(calls))
    assert "RuntimeError: no mesh" in caplog.text


def test_a_function_that_never_works_gives_a_failed_result() -> None:
    result = dfo.minimize(lambda x: None, [1.0], objective="cost")

    assert (result.stop, result.f) == ("failed", None)
    assert "returned None" in result.message


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"budgt": 5}, "budget"),
        ({"lower": [0, 0, 0]}, "3 entries"),
        ({"lower": 2}, "lower bound"),
        ({"objective": "1 +"}, "1 \\+"),
    ],
)
def test_bad_input_is_refused_before_any_call(keys: dict[str, Any], cause: str) -> None:
    calls: list[Any] = []
    with pytest.raises(ValueError, match=cause):
        dfo.minimize(calls.append, [1, 1], **keys)
    assert not calls


def test_a_resumed_run_pays_for_nothing_twice(tmp_path: Path) -> None:
    calls = []

    def f(x: dict[str, float]) -> dict[str, Any]:
        calls.append(tuple(x.values()))
        return can(x)

    keys: dict[str, Any] = {
        "lower": 1,
        "constraints": ["volume >= 1000"],
        "history": tmp_path / "größe.csv",
        "resume": True,
    }
    assert dfo.minimize(f, {"r": 3, "h": 20}, budget=6, **keys).stop == "budget"
    result = dfo.minimize(f, {"r": 3, "h": 20}, time_limit="1h", **keys)

    assert result.stop == "converged"
    assert len(calls) == len(set(calls)) == result.evaluations


@pytest.mark.parametrize("asynchronous", [False, True])
def test_workers_run_side_by_side(asynchronous: bool) -> None:
    running: list[None] = []
    counts = []

    def f(x: list[float]) -> float:
        running.append(None)
        counts.append(len(running))
        time.sleep(0.03)
        running.pop()
        return bowl(x)

    result = dfo.minimize(f, [0, 0], workers=3, asynchronous=asynchronous)

    assert result.x == pytest.approx([3, -1], abs=1e-5)
    assert max(counts) == 3


def test_a_pool_of_processes_serves_as_the_executor() -> None:
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")) as pool:
        assert dfo.minimize(bowl, [0, 0], executor=pool).x == pytest.approx([3, -1], abs=1e-5)
        with pytest.raises(Exception, match=r"pickle|local object"):
            dfo.minimize(lambda x: x[0], [0], workers=2, executor=pool)


def test_a_fit_has_the_textbook_errors() -> None:
    t, y = [0, 1, 2, 3], [1.1, 2.9, 5.2, 6.8]
    results = [
        dfo.fit(lambda p: [p[0] + p[1] * s for s in t], [1, 1], measured=y),
        dfo.fit(lambda p: [p[0] + p[1] * s - v for s, v in zip(t, y, strict=True)], [1, 1]),
        dfo.fit(None, {"a": 1, "b": 1}, data={"t": t, "y": y}, measured="y", model="a + b * t"),
    ]

    for result in results:
        assert result.x == pytest.approx([1.09, 1.94], abs=1e-6)
        assert result.errors[1] == pytest.approx(math.sqrt(0.082 / 2 / 5), rel=1e-3)


def test_a_check_finds_a_saddle() -> None:
    result = dfo.check(lambda x: x[0] ** 2 - x[1] ** 2, [0, 0], h=0.01)

    assert (result.verdict, result.h) == ("negative", 0.01)
    assert result.lambda_ == pytest.approx(-2, rel=1e-3)


def test_a_missing_tool_is_named(monkeypatch: pytest.MonkeyPatch, tmp_path: Path) -> None:
    monkeypatch.setenv("DFO", str(tmp_path / "absent"))
    with pytest.raises(FileNotFoundError, match="absent"):
        dfo.minimize(bowl, [0, 0])


def test_a_function_gets_labels_and_conditions() -> None:
    strength = {"steel": 355.0, "10": 240.0}

    def tie(x: dict[str, Any], force: float) -> dict[str, float]:
        return {"use": force / x["area"] / strength[x["material"]]}

    result = dfo.minimize(
        tie,
        {"material": "10", "area": 9},
        choices={"material": list(strength)},
        lower={"area": 0.1},
        cases={"calm": {"force": 100}, "storm": {"force": 710}},
        objective="area",
        constraints="use <= 1",
    )
    assert result.choices == {"material": "steel"}
    assert result.x == pytest.approx([0, 2])
    assert result.constraints[0].case == "storm"


def test_several_objectives_give_a_front() -> None:
    result = dfo.minimize(can, {"r": 3, "h": 9}, lower=1, upper=10, objective=["area", "maximize volume"])

    assert result.objectives == ["area", "volume"]
    assert len(result.front) > 10
    for design in result.front:
        outputs = can(dict(zip("rh", design.x, strict=True)))
        assert design.objectives == [outputs["area"], outputs["volume"]]
    # This is the rate along the radius, which no bound holds at the knee.
    r, h = result.x
    assert result.exchange[0] == pytest.approx((2 * r + h) / (r * h), rel=1e-3)
