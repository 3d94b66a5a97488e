"""The tool's JSON as objects."""

import re
from typing import Any


class Fields(dict[str, Any]):
    """A JSON object whose fields are attributes too, as they are spelled or in snake case."""

    def __getattr__(self, name: str) -> Any:
        for key in (name, re.sub(r"(?<=[a-z])_([a-z])", lambda match: match[1].upper(), name), name.removesuffix("_")):
            if key in self:
                return self[key]
        raise AttributeError(f"There is no field {name!r}; there are {', '.join(self)}.")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]


class Result(Fields):
    """What the command prints with --json. A number that is missing or not finite is None."""

    x: list[float]
    f: float | None
    feasible: bool
    outputs: Fields
    constraints: list[Fields]
    evaluations: int
    message: str
