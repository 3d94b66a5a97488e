"""Python's values as JSON, and points as the user's function takes them."""

import math
import os
import sys
from collections.abc import Iterable
from datetime import timedelta
from typing import Any


def plain(value: Any) -> Any:
    """A setting as JSON. An infinite bound becomes null, which leaves it out."""
    if value is None or isinstance(value, str | bool | int):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, timedelta):
        return value.total_seconds()
    if hasattr(value, "items"):
        return {str(key): plain(item) for key, item in value.items()}
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, Iterable):
        return [plain(item) for item in value]
    if callable(value):
        raise TypeError(f"{value!r} cannot be a setting. Let f return its value, and name that in a formula.")
    return number(value)


def outputs(value: Any) -> Any:
    """What a function returned, as a number, a list or a table by name."""
    if value is None or isinstance(value, str | bytes):
        raise TypeError(f"f returned {value!r} in place of a number")
    if hasattr(value, "items"):
        return {str(key): outputs(item) for key, item in value.items()}
    if hasattr(value, "_asdict"):
        return outputs(value._asdict())
    if hasattr(value, "tolist"):
        value = value.tolist()
    if not isinstance(value, Iterable):
        return number(value)
    members = [outputs(item) for item in value]
    return [member for item in members for member in (item if isinstance(item, list) else [item])]


def number(value: Any) -> float | None:
    converted = float(value)
    return converted if math.isfinite(converted) else None


def floats(x: list[Any]) -> list[Any]:
    """JSON writes 1.0 as 1."""
    return [float(value) if isinstance(value, int) else value for value in x]


def like(start: Any, x: list[Any]) -> Any:
    """The point as a dict or a NumPy array if the start is one, and otherwise as a list."""
    if hasattr(start, "items"):
        return dict(zip((name for name, _ in start.items()), floats(x), strict=True))
    numpy = sys.modules.get("numpy")
    if numpy and isinstance(start, numpy.ndarray):
        has_labels = any(isinstance(value, str) for value in x)
        return numpy.array(floats(x), dtype=object if has_labels else float)
    return floats(x)
