"""What channels read: arrays, Pillow images and files."""

import os
import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import UsageError

NUMBERED = 4
MOST_PIXELS = 1 << 26


class HasArrayInterface(Protocol):
    @property
    def __array_interface__(self) -> Any: ...


class HasArray(Protocol):
    def __array__(self) -> NDArray[Any]: ...


Source: TypeAlias = HasArray | HasArrayInterface | str | os.PathLike[str]


@dataclass(frozen=True, eq=False)
class Channel:
    """What a channel reads, with how it is sampled. Whatever is None is as it is for a picture file.

    Attributes:
        source: An array, a Pillow image or a path.
        kind: "cubemap" takes an array of 6 x side x side x channels, "volume" one of depth x height x width x
            channels, and "audio" a file's sound.
        filter: "nearest", "linear" or "mipmap".
        wrap: "clamp" or "repeat".
        vflip: Whether the picture's bottom row is at coordinate 0, so that it shows upright.
        srgb: Whether to convert it from sRGB to linear.
    """

    source: Source
    _: KW_ONLY
    kind: Literal["cubemap", "volume", "audio"] | None = None
    filter: Literal["nearest", "linear", "mipmap"] | None = None
    wrap: Literal["clamp", "repeat"] | None = None
    vflip: bool | None = None
    srgb: bool = False

    def __post_init__(self) -> None:
        for name, value, choices in [
            ("kind", self.kind, ["cubemap", "volume", "audio"]),
            ("filter", self.filter, ["nearest", "linear", "mipmap"]),
            ("wrap", self.wrap, ["clamp", "repeat"]),
        ]:
            if value is not None and value not in choices:
                raise UsageError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


Input: TypeAlias = Source | Channel
Channels: TypeAlias = Sequence[Input | None] | Mapping[Any, Input | None]

# A channel's number, a sampler's name, or None for the input of a filter.
Key: TypeAlias = int | str | None

# A file's path, and numbers that change when it does.
Version: TypeAlias = tuple[str, int, int, int]


@dataclass(frozen=True, eq=False)
class Picture:
    """Rows that start `stride` elements apart in a flat array."""

    numbers: NDArray[Any]
    size: tuple[int, int]
    layers: int
    components: int
    stride: int


@dataclass(frozen=True, eq=False)
class Feed:
    """One channel's input as `--channel0` would spell it, and its texels if they are in memory."""

    spec: str
    picture: Picture | None
    version: Version | None = None


def _version(path: str) -> Version | None:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return os.path.normpath(path), status.st_ino, status.st_size, status.st_mtime_ns


def label(key: Key) -> str:
    """What messages call a channel, which also names its picture in memory."""
    return "input" if key is None else f"iChannel{key}" if isinstance(key, int) else key


def feeds(channels: Channels | None, input: Source | None) -> dict[Key, Feed]:
    given: dict[Key, Input | None] = {}
    if isinstance(channels, Mapping):
        given = {_key(key): value for key, value in channels.items()}
    elif isinstance(channels, Sequence) and not isinstance(channels, str | bytes):
        given = {_key(number): value for number, value in enumerate(channels)}
    elif channels is not None:
        raise TypeError(f"channels must be a list or a dict, as in [picture], not {type(channels).__name__}")
    found = {key: _feed(label(key), value) for key, value in given.items() if value is not None}
    if isinstance(input, str | os.PathLike):
        found[None] = Feed(os.fspath(input), None, _version(os.fspath(input)))
    elif input is not None:
        found[None] = Feed("memory:input", _picture("input", input, False))
    return found


def _key(key: object) -> Key:
    if isinstance(key, str):
        if not re.fullmatch(r"[A-Za-z_]\w*(\[\d+\])?", key):
            raise UsageError(f"{key!r} is not a sampler's name")
        return int(key[-1]) if re.fullmatch("iChannel[0-3]", key) else key
    if not isinstance(key, int):
        raise TypeError(f"a channel goes by its number or its sampler's name, not {key!r}")
    if not 0 <= key < NUMBERED:
        raise UsageError(f"there is no channel {key}; they are 0 to {NUMBERED - 1}, and others go by name")
    return key


def _feed(name: str, given: Input) -> Feed:
    if isinstance(given, str):
        return Feed(given, None, _version(given) or _version(given.partition(",")[0]))
    channel = given if isinstance(given, Channel) else Channel(given)
    if isinstance(channel.source, str | os.PathLike):
        file, picture = os.fspath(channel.source), None
    else:
        file, picture = f"memory:{name}", _picture(name, channel.source, channel.kind is not None)
    flip = {True: "vflip", False: "noflip", None: None}[channel.vflip]
    words = [f'{channel.kind or ""} "{file}"', channel.filter, channel.wrap, flip, channel.srgb and "srgb"]
    return Feed(",".join(word for word in words if word), picture, None if picture else _version(file))


def _array(name: str, source: Any) -> NDArray[Any]:
    pillow = sys.modules.get("PIL.Image")
    if pillow and isinstance(source, pillow.Image):
        # The others hold palette indices, grey with alpha, or colours that are not red, green and blue.
        if source.mode not in ("L", "RGB", "RGBA", "F") and not source.mode.startswith("I"):
            source = source.convert("RGBA")
        elif source.mode == "I":
            source = source.convert("I;16")
    elif not hasattr(source, "__array__") and not hasattr(source, "__array_interface__"):
        raise TypeError(f"{name} takes an array, a Pillow image or a path, not {type(source).__name__}")
    array = np.asarray(source)
    if array.dtype.kind == "u" and array.itemsize == 2:
        return array.astype(np.float32) / np.float32(65535)
    if array.dtype.kind in "fb":
        return array.astype(np.float32, copy=False)
    if array.dtype != np.uint8:
        raise TypeError(f"{name} takes an array of uint8, uint16, bool or floats, not {array.dtype}")
    return array


def _picture(name: str, source: Any, has_layers: bool) -> Picture:
    array = given = _array(name, source)
    if not has_layers:
        array = array[np.newaxis]
    if array.ndim == 3:
        array = array[..., np.newaxis]
    if array.ndim != 4 or not 1 <= array.shape[3] <= 4 or array.size == 0:
        form = f"{'layers x ' * has_layers}height x width, with 1 to 4 channels after that"
        raise UsageError(f"{name} must have the shape {form}, not {given.shape}")
    layers, height, width, components = array.shape
    if layers * height * width > MOST_PIXELS:
        raise UsageError(f"{name} has the shape {given.shape}, and may have at most {MOST_PIXELS} pixels")
    stride = row = width * components
    # A crop of a larger picture is read where it lies.
    is_crop = layers == 1 and array[0, 0].flags.c_contiguous and array.strides[1] > row * array.itemsize
    if is_crop and array.flags.aligned:
        stride = array.strides[1] // array.itemsize
        numbers = np.lib.stride_tricks.as_strided(array, [(height - 1) * stride + row], [array.itemsize])
    else:
        numbers = np.require(array, requirements=["C", "A"]).reshape(-1)
    return Picture(numbers, (width, height), layers, components, stride)
