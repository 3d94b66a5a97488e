"""Answers the tool's requests for evaluations until it has a result."""

from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import Any

from . import _values
from ._result import Fields, Result
from ._tool import Tool

Function = Callable[..., Any]
Callback = Callable[[Fields], object]


def evaluate(f: Function, x: Any, keywords: dict[str, Any]) -> dict[str, Any]:
    """The answer for one point. It stands at the top level, so that a pool of processes can pickle it."""
    try:
        return {"outputs": _values.outputs(f(x, **keywords))}
    except Exception as error:
        return failure(error)


def failure(error: BaseException) -> dict[str, Any]:
    return {"failed": f"{type(error).__name__}: {error}".encode(errors="replace").decode()}


class Run:
    """One command. Without workers or an executor, f runs on the caller's thread."""

    def __init__(self, f: Function | None, start: Any, executor: Executor | None, callback: Callback | None) -> None:
        if f is not None and not callable(f):
            raise TypeError(f"f must be a function or None, not {f!r}.")
        self._f, self._start, self._executor, self._callback = f, start, executor, callback
        self._running: dict[Future[dict[str, Any]], int] = {}
        self._cancelled = False

    def to_end(self, command: str, keywords: dict[str, Any]) -> Result:
        keys = {key.rstrip("_").replace("_", "-"): _values.plain(value) for key, value in keywords.items()}
        start = _values.plain(self._start)
        request = {"protocol": 1, "command": command, "x0": start, "problem": keys}
        request |= {"evaluates": self._f is not None, "progress": self._callback is not None}
        if self._executor and keys.get("workers") is None:
            # Only the standard pools say how large they are.
            keys["workers"] = getattr(self._executor, "_max_workers", None)
            if keys["workers"] is None:
                raise ValueError("With this executor, give workers: how many evaluations it may run at once.")
        own = None
        if not self._executor and isinstance(workers := keys.get("workers"), int | float) and workers > 1:
            self._executor = own = ThreadPoolExecutor(int(workers), thread_name_prefix="dfo")

        tool = Tool()
        try:
            tool.send(request)
            result = self._serve(tool)
        finally:
            for future in self._running:
                future.cancel()
            if own:
                own.shutdown(wait=False)
            tool.close()
        if result is None:
            raise tool.fault()
        return Result(result, x=_values.floats(result["x"]))

    def _serve(self, tool: Tool) -> Fields | None:
        while True:
            try:
                while (event := tool.next_event()) is not None:
                    if isinstance(event, Future):
                        self._answer(tool, event)
                    elif "result" in event:
                        return Fields(event["result"])
                    elif not self._cancelled:
                        self._follow(tool, event)
                return None
            except KeyboardInterrupt:
                if self._cancelled:
                    raise
                self._cancel(tool)

    def _follow(self, tool: Tool, message: Fields) -> None:
        if (trial := message.get("evaluate")) and self._f:
            call = (self._f, _values.like(self._start, trial["x"]), dict(trial.get("keywords", {})))
            if self._executor:
                future = self._executor.submit(evaluate, *call)
                self._running[future] = trial["id"]
                future.add_done_callback(tool.events.put)
            else:
                tool.send({"id": trial["id"], **evaluate(*call)})
        elif (progress := message.get("progress")) and self._callback:
            try:
                self._callback(Fields(progress, x=_values.like(self._start, progress["x"])))
            except StopIteration:
                self._cancel(tool)

    def _answer(self, tool: Tool, future: Future[dict[str, Any]]) -> None:
        """What the executor itself raises, as when it cannot pickle f, is no fault of the point's."""
        number = self._running.pop(future)
        if not self._cancelled:
            tool.send({"id": number, **future.result()})

    def _cancel(self, tool: Tool) -> None:
        self._cancelled = True
        tool.send({"cancel": True})
