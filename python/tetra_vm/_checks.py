"""Arguments, checked and put in the form that the native half takes."""

import math
import numbers
import operator
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import UsageError
from ._native import LARGEST_SIDE

Uniforms: TypeAlias = Mapping[str, ArrayLike]


def integer(name: str, value: Any, least: int, most: int) -> int:
    try:
        whole = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    if not least <= whole <= most:
        raise UsageError(f"{name} must be from {least} to {most}, not {whole}")
    return whole


def real(name: str, value: Any, least: float = -math.inf) -> float:
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    if not math.isfinite(value) or value < least:
        limit = f" and at least {least:g}" if math.isfinite(least) else ""
        raise UsageError(f"{name} must be finite{limit}, not {value}")
    return float(value)


def items(name: str, value: Any, form: str, *lengths: int) -> list[Any]:
    if isinstance(value, str | bytes) or not isinstance(value, Sequence | np.ndarray):
        raise TypeError(f"{name} must be {form}, not {value!r}")
    if len(value) not in lengths:
        raise UsageError(f"{name} must be {form}, not {value!r}")
    return list(value)


def size(value: Any) -> tuple[int, int]:
    width, height = items("size", value, "(width, height)", 2)
    return integer("the width", width, 1, LARGEST_SIDE), integer("the height", height, 1, LARGEST_SIDE)


def mouse(value: Any) -> list[float]:
    given = [real("mouse", part) for part in items("mouse", value, "(x, y) or (x, y, z, w)", 2, 4)]
    return [*given, 0.0, 0.0][:4]


def named(name: str, value: Any) -> Mapping[str, Any]:
    if value is None:
        return {}
    if not isinstance(value, Mapping) or not all(isinstance(key, str) for key in value):
        raise TypeError(f"{name} must map names to values, as a dict does")
    return value


def uniforms(values: Uniforms | None) -> dict[str, list[float]]:
    flat = {}
    for name, value in named("uniforms", values).items():
        array = np.asarray(value)
        if array.dtype.kind not in "biuf":
            raise TypeError(f"the uniform `{name}` takes a number or a sequence of numbers, not {value!r}")
        flat[name] = (array.astype(int) if array.dtype.kind == "b" else array).ravel().tolist()
    return flat


def component_type(value: Any) -> np.dtype[Any]:
    chosen: np.dtype[Any] = np.dtype(value)
    if chosen not in (np.uint8, np.float32):
        raise TypeError(f"a frame is uint8 or float32, not {chosen}")
    return chosen


def canvas(out: Any, size: tuple[int, int]) -> NDArray[Any]:
    if not isinstance(out, np.ndarray):
        raise TypeError(f"out must be a NumPy array, not {type(out).__name__}")
    component_type(out.dtype)
    if out.shape != (shape := (size[1], size[0], 4)):
        raise UsageError(f"out must have the shape {shape}, not {out.shape}")
    if not (out.flags.c_contiguous and out.flags.writeable and out.flags.aligned):
        raise UsageError("out must be writeable, aligned and C-contiguous")
    return out
