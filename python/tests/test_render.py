import datetime
import io
import json

import numpy as np
import pytest
from PIL import Image
from sources import COUNTER, GAIN, RAMP, image

from tetra_vm import Pass, Sampler, Shader, ShaderWarning, Uniform, UsageError


def pixel(shader, **scene):
    return shader.render((1, 1), dtype=np.float32, **scene)[0, 0].tolist()


def test_the_top_row_comes_first():
    rgba = Shader(RAMP).render(size=(2, 4), time=0.5, dtype="float32")
    assert rgba.shape == (4, 2, 4) and rgba.dtype == np.float32
    assert rgba[0, 1].tolist() == [0.75, 0.875, 0.5, 1]
    assert Shader(RAMP).render().shape == (360, 640, 4)


def test_it_draws_into_the_callers_array():
    batch = np.zeros((2, 3, 5, 4), np.uint8)
    assert Shader(RAMP).render((5, 3), out=batch[1]).base is batch
    assert not batch[0].any() and np.array_equal(batch[1], Shader(RAMP).render((5, 3)))


@pytest.mark.parametrize("name", ["showcase.glsl", "glow.tetra", "rings.sasm", "ink"])
def test_frames_are_the_commands(name, examples, command):
    options = "--size 24x10 --time 0 --fps 7 --frames 2..4 --samples 2 --mouse 3,4 -o - --format rgb24"
    expected = command("render", examples / name, *options.split())
    shader = Shader.load(examples / name, samples=2)
    frames = list(shader.frames((24, 10), fps=7, first=2, count=3, mouse=(3, 4)))
    assert np.stack(frames)[..., :3].tobytes() == expected
    assert np.array_equal(shader.render((24, 10), fps=7, frame=4, mouse=(3, 4)), frames[2])


@pytest.mark.parametrize("duration, fps, count", [(2, 30, 60), (0.07, 100, 7), (0.01, 10, 1), (0, 10, 0)])
def test_a_duration_has_so_many_frames(duration, fps, count):
    assert len(list(Shader(RAMP).frames((1, 1), fps=fps, duration=duration))) == count


def test_uniforms_last_for_a_call_or_for_the_frames_that_follow():
    shader = Shader(GAIN, uniforms={"gain": 2})
    assert pixel(shader, uniforms={"gain": 0.5, "tint": np.array([2, 4, 8])}) == [1, 2, 4, 1]
    assert pixel(shader) == [2, 4, 6, 1]
    frames = shader.frames((1, 1), dtype=np.float32)
    assert frames.step(uniforms={"gain": 3})[0, 0, 0] == next(frames)[0, 0, 0] == 3
    with pytest.raises(UsageError, match="did you mean `gain`"):
        frames.step(uniforms={"gian": 1})
    assert next(frames)[0, 0, 0] == 3 and frames.number == 3


def test_uniforms_keep_their_types():
    declarations = "uniform int seed = 0; uniform bool on = false; uniform mat2 m = mat2(1);"
    shader = Shader(image("c = vec4(seed & 3, on, m[1]);", declarations))
    assert pixel(shader, uniforms={"seed": 2**24 + 1, "on": True, "m": [[1, 2], [3, 4]]}) == [1, 1, 3, 4]
    assert [type(it.default) for it in shader.uniforms.values()] == [int, bool, tuple]


def test_each_iterator_has_its_own_buffers():
    shader = Shader(COUNTER)
    first, second = shader.frames((1, 2)), shader.frames((1, 2))
    next(first), next(second), first.step(uniforms={"step": 10})
    assert first.buffer("Buffer A")[:, 0, :2].tolist() == [[11, 3], [11, 1]]
    assert second.buffer("Buffer A")[0, 0, 0] == 1
    assert [pixel(shader, frame=number)[0] for number in (3, 0, 3)] == [4, 1, 4]


def test_the_world_reaches_the_shader(tmp_path):
    date = datetime.datetime(2024, 3, 5, 1, 0, 0)
    assert pixel(Shader(image("c = iDate;")), date=date, time=2) == [2024, 2, 5, 3602]
    assert pixel(Shader(image("c = vec4(iTime, iFrame, iFrameRate, 0);")), time=1, fps=4, frame=2) == [
        1.5,
        2,
        4,
        0,
    ]
    events = {"version": 1, "events": [{"time": 0.5, "type": "mousedown", "x": 30, "y": 20}]}
    (tmp_path / "click.json").write_text(json.dumps(events))
    assert pixel(Shader(image("c = iMouse;")), events=tmp_path / "click.json", time=1) == [30, 20, 30, -20]


def test_keys_are_held_pressed_and_toggled():
    shader = Shader(image("c = texelFetch(iChannel0, ivec2(65, at.x), 0);", "#pragma iChannel0 keyboard"))
    frames = shader.frames((3, 1))
    states = [(frames.step(keys=keys)[0, :, 0] // 255).tolist() for keys in ([65], None, [], [65])]
    assert states == [[1, 1, 1], [1, 0, 1], [0, 0, 1], [1, 1, 0]]
    with pytest.warns(ShaderWarning, match="idle"):
        shader.render((1, 1))


def test_a_host_and_its_controls():
    header = {"INPUTS": [{"NAME": "level", "TYPE": "float", "DEFAULT": 0.25, "MIN": 0, "MAX": 2}]}
    shader = Shader(f"/*{json.dumps(header)}*/\nvoid main() {{ gl_FragColor = vec4(level); }}")
    assert shader.host == "isf"
    assert shader.uniforms == {"level": Uniform("level", "float", 0.25, (0, 2), None, False)}
    assert pixel(shader)[0] == 0.25 and pixel(shader, uniforms={"level": 1})[0] == 1
    assert pixel(Shader("o = vec4(t);", host="twigl"), time=3) == [3] * 4


def test_a_transition_runs_from_one_picture_to_the_other():
    shader = Shader("vec4 transition(vec2 uv) { return mix(getFromColor(uv), getToColor(uv), progress); }")
    pictures = [np.full((2, 2), level, np.uint8) for level in (0, 200)]
    assert [rgba[0, 0, 0] for rgba in shader.frames((2, 2), count=3, channels=pictures)] == [0, 100, 200]


def test_passes_are_described():
    wiring = (Sampler(0, "iChannel0", "buffer_a, linear, clamp, noflip"),)
    assert Shader(COUNTER).passes == [Pass("Buffer A", wiring), Pass("Image", wiring)]
    assert repr(Shader(COUNTER, name="count.tetra")) == "<Shader 'count.tetra': Buffer A, Image>"


def test_sound():
    samples, rate = Shader("vec2 mainSound(int n, float t) { return vec2(n, -2); }").sound(0.5, start=1)
    assert (rate, samples.shape) == (44100, (22050, 2))
    assert samples[1].tolist() == [44101, -2]
    with pytest.raises(UsageError, match="no sound"):
        Shader(RAMP).sound(1)


def test_one_pixel_can_be_inspected():
    frames = Shader(image("float height = at.y; print(height); c = vec4(height);")).frames((2, 4))
    next(frames)
    inspection = frames.inspect(0, 3)
    assert inspection.colour == (3.5,) * 4 and "3.5" in inspection.output and inspection.error is None
    assert any(it.name == "height" and it.line == 2 for it in inspection.variables)


def test_a_notebook_shows_it_opaque():
    shader = Shader(image("c = vec4(at / iResolution.xy, 1, 0);"))
    assert np.array_equal(Image.open(io.BytesIO(shader._repr_png_())), shader.render()[..., :3])
