"""What a shader declares."""

from dataclasses import dataclass
from typing import Any, TypeAlias

Value: TypeAlias = float | tuple[float, ...]


@dataclass(frozen=True)
class Uniform:
    """A value that can be set in each frame.

    Attributes:
        type: Its type in the source, such as "float" or "vec3".
        default: A number, or a tuple for a vector, a matrix or an array.
        range: The least and the greatest value that it is meant to have, if the file says.
        step: What a slider should move by, if the file says.
        is_colour: Whether the file says that it is a colour.
    """

    name: str
    type: str
    default: Value
    range: tuple[Value, Value] | None
    step: float | None
    is_colour: bool


@dataclass(frozen=True)
class Sampler:
    """A channel that a pass reads or is wired to.

    Attributes:
        name: What the source calls it, such as "iChannel0".
        input: What it reads and how, as a `.channel` line would say it, or None if it is not wired.
    """

    number: int
    name: str
    input: str | None


@dataclass(frozen=True)
class Pass:
    """One of the shaders that make a frame, such as "Buffer A" or "Image", or the "Sound"."""

    name: str
    channels: tuple[Sampler, ...]


def uniform(fields: dict[str, Any]) -> Uniform:
    number = {"bool": bool, "int": int, "float": float}[fields["kind"]]

    def value(numbers: list[float]) -> Any:
        return number(numbers[0]) if len(numbers) == 1 else tuple(map(number, numbers))

    limits = fields["range"] and (value(fields["range"][0]), value(fields["range"][1]))
    name, type_name = fields["name"], fields["type_name"]
    return Uniform(name, type_name, value(fields["default"]), limits, fields["step"], fields["is_colour"])
