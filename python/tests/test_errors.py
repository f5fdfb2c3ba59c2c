import itertools
import pickle
import warnings

import numpy as np
import pytest
from sources import COPY, ENDLESS, GAIN, RAMP, image

import tetra_vm
from tetra_vm import Channel, DeadlineError, Error, Shader, ShaderWarning, UsageError, _frames, _options


def test_an_error_has_its_place_and_can_cross_processes():
    with pytest.raises(Error) as caught:
        Shader(image("c = vec4(iTiem);"), name="slip.glsl")
    for error in caught.value, pickle.loads(pickle.dumps(caught.value)):
        assert (error.kind, error.file, error.line, error.column) == ("source", "slip.glsl", 2, 48)
        assert "slip.glsl:2:48" in str(error) and "iTiem" in error.message


def test_a_pixels_error_is_raised():
    with pytest.raises(Error, match="still running after 50 steps") as caught:
        Shader(ENDLESS, max_steps=50).render((2, 2))
    assert (caught.value.kind, caught.value.line) == ("out_of_steps", 2)


def test_a_timeout_leaves_the_shader_whole():
    shader = Shader(ENDLESS, max_steps=2**62)
    with pytest.raises(TimeoutError) as caught:
        shader.render((8, 8), timeout=0.05)
    assert isinstance(pickle.loads(pickle.dumps(caught.value)), DeadlineError)
    assert shader.render((8, 8), time=1, timeout=1e300)[-1, 0, 0] == 128


def test_a_fallback_is_a_warning():
    source = "ld $retval, 1, 1, 1\nld $i, 0\nmore:\npush_frame\ninc $i\njmp_lt $i, $fragCoord.x, more"
    with pytest.warns(ShaderWarning, match="falling back to the interpreter"):
        assert Shader(source).render((2, 1)).min() == 255


@pytest.mark.parametrize(
    "arguments, raised, text",
    [
        ({"size": (0, 4)}, UsageError, "the width must be from 1 to 65535, not 0"),
        ({"size": (4, 4, 4)}, UsageError, "size must be (width, height)"),
        ({"size": 64}, TypeError, "size must be (width, height)"),
        ({"size": (4, 2.5)}, TypeError, "the height must be an integer"),
        ({"time": "1"}, TypeError, "time must be a number"),
        ({"fps": 0}, UsageError, "fps must be finite and at least"),
        ({"tiem": 1}, TypeError, "no argument 'tiem'"),
        ({"dtype": np.int32}, TypeError, "uint8 or float32"),
        ({"uniforms": {"gian": 1}}, UsageError, "did you mean `gain`"),
        ({"uniforms": {"tint": [1, 2]}}, UsageError, "tint"),
        ({"uniforms": {"gain": "loud"}}, TypeError, "`gain` takes a number"),
        ({"channels": np.zeros((2, 2))}, TypeError, "as in [picture]"),
        ({"channels": [np.zeros((3, 8, 8))]}, UsageError, "not (3, 8, 8)"),
        ({"channels": [np.zeros((2, 2), int)]}, TypeError, "not int64"),
        ({"channels": [[[0]]]}, TypeError, "iChannel0 takes an array"),
        ({"channels": [None] * 5}, UsageError, "there is no channel 4"),
        ({"channels": {"paper": np.zeros((2, 2))}}, Error, "paper"),
        ({"size": (2, 3), "out": np.zeros((2, 3, 4), np.uint8)}, UsageError, "shape (3, 2, 4)"),
        ({"size": (2, 2), "out": np.zeros((2, 2, 4), np.uint8, "F")}, UsageError, "C-contiguous"),
    ],
)
def test_a_wrong_argument_is_named(arguments, raised, text):
    with pytest.raises(raised) as caught:
        Shader(GAIN).render(**arguments)
    assert text in str(caught.value)


def test_wrong_sources(tmp_path):
    with pytest.raises(TypeError, match="Shader.load reads a file"):
        Shader(tmp_path)
    with pytest.raises(Error, match="lost.glsl`: No such file"):
        Shader.load(tmp_path / "lost.glsl")
    with pytest.raises(UsageError, match="unknown host"):
        Shader(RAMP, host="nobody")
    with pytest.raises(UsageError, match="filter must be one of"):
        Channel("a.png", filter="cubic")


ODD = [None, -1, 0, 2**70, 1e308, float("nan"), "", "\0", "\udc80", b"x", (), (1, -1), {}, {1: 2}, object()]
ODD += [np.zeros(()), np.zeros((0, 3)), [np.zeros((0, 3))], ["memory:x"], {"gain": 2**70}, {"gain": np.nan}]
OPTIONS = [*_options.Options.__annotations__, "name"]
SCENE = [*_frames.Scene.__annotations__, "size", "frame", "out"]


@pytest.mark.parametrize("source", [COPY, GAIN])
def test_no_odd_argument_reaches_a_panic(source):
    shader = Shader(source)
    calls = [lambda it, name=name: Shader(source, **{name: it}).render((2, 2)) for name in OPTIONS]
    calls += [lambda it, name=name: shader.render(**{"size": (2, 2), name: it}) for name in SCENE]
    calls += [shader.sound, tetra_vm.run, lambda it: next(shader.frames((2, 2), duration=it), None)]
    for call, value in itertools.product(calls, ODD):
        with warnings.catch_warnings(action="ignore"):
            try:
                call(value)
            except Error as error:
                assert error.kind != "internal"
            except (TypeError, ValueError):
                pass
