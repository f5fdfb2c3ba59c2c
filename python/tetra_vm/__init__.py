"""Render shaders into NumPy arrays, with no GPU and no driver.

>>> shader = Shader("void mainImage(out vec4 c, vec2 at) { c = vec4(at / iResolution.xy, iTime, 1); }")
>>> shader.render(size=(2, 2), time=1.0)[0, 0].tolist()
[64, 191, 255, 255]

Arrays are height x width x channels, top row first, and `uint8` or `float32`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._errors import DeadlineError, Error, ShaderWarning, UsageError
from ._native import VERSION as __version__
from ._native import backends

if TYPE_CHECKING:
    from ._channels import Channel
    from ._compare import Comparison, Trial, compare
    from ._declared import Pass, Sampler, Uniform
    from ._frames import Frames, Inspection, Variable
    from ._run import run
    from ._shader import Shader, Sound
else:
    # These import NumPy, which would only delay the `tetra` command.
    _MODULES = {
        "_channels": ["Channel"],
        "_compare": ["Comparison", "Trial", "compare"],
        "_declared": ["Pass", "Sampler", "Uniform"],
        "_frames": ["Frames", "Inspection", "Variable"],
        "_run": ["run"],
        "_shader": ["Shader", "Sound"],
    }

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                return globals().setdefault(name, getattr(import_module(f".{module}", __name__), name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "Channel",
    "Comparison",
    "DeadlineError",
    "Error",
    "Frames",
    "Inspection",
    "Pass",
    "Sampler",
    "Shader",
    "ShaderWarning",
    "Sound",
    "Trial",
    "Uniform",
    "UsageError",
    "Variable",
    "__version__",
    "backends",
    "compare",
    "run",
]
