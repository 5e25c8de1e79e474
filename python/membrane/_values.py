"""Python's values as the program reads them, and its messages as Python spells them."""

import math
import numbers
import os
import re
from collections.abc import Iterable
from datetime import timedelta
from typing import Any, SupportsFloat

import numpy as np

#: A number, any sequence or array of numbers, or a list as typed: "0:1:0.1", "log:1e-3:1:7".
Numbers = SupportsFloat | Iterable[SupportsFloat] | str
#: A whole number, which may be written 1e6.
Whole = int | float
Words = str | int | Iterable[str | int]
PathLike = str | os.PathLike[str]
#: Seconds, or a time with its unit: "10m".
Duration = float | timedelta | str

MENTION = re.compile(r"\{([a-z][a-z0-9-]*)(=[^{}]*|\(\))?\}")


def encode(name: str, value: Any) -> Any:
    """Gives the JSON value of a parameter. A float keeps every bit."""
    if isinstance(value, timedelta):
        value = value.total_seconds()
    if name == "checkpoint_every" and isinstance(value, numbers.Real):
        return f"{float(value):.9f}s"
    if isinstance(value, os.PathLike):
        return os.path.abspath(value)
    if isinstance(value, str) or not np.iterable(value):
        return encode_one(name, value)
    items = [encode_one(name, item) for item in value]
    if name in ("devices", "kernel", "only"):
        return ",".join(map(str, items))
    return items


def encode_one(name: str, value: Any) -> str | bool | int | float:
    if not isinstance(value, str) and np.iterable(value):
        raise ValueError(f"{name} has more than one dimension: give a flat list")
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has a masked value")
    if hasattr(value, "item"):
        value = value.item()
    if isinstance(value, str | bool | int):
        return value
    try:
        number = float(value)
    except (TypeError, ValueError):
        raise ValueError(f"{name}: {value!r} is not a real number") from None
    return number if math.isfinite(number) else str(number)  # JSON has no such numbers


def spell(message: str) -> str:
    """Rewrites {half-width}, {method=newton} and {tension()} as Python has them."""

    def keyword(mention: re.Match[str]) -> str:
        name, rest = mention[1].replace("-", "_"), mention[2] or ""
        if rest == "()":
            return f"membrane.{name}()"
        if rest and not re.fullmatch(r"=-?[\d.]+(e[+-]?\d+)?", rest):
            return f'{name}="{rest[1:]}"'
        return name + rest

    return MENTION.sub(keyword, message)
