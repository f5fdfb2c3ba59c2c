import numpy as np
import pytest
from PIL import Image
from sources import COPY, COUNTER, image

from tetra_vm import Channel, Error, Shader, ShaderWarning, UsageError, _channels


@pytest.fixture(scope="module")
def copy():
    shader = Shader(COPY)
    return lambda source, size=(10, 6), **scene: shader.render(size, channels=[source], **scene)


def test_a_picture_comes_out_as_it_went_in(copy, photo):
    assert np.array_equal(copy(photo), photo)
    floats = np.random.default_rng(2).normal(0, 1e9, (6, 10, 4)).astype(np.float32)
    assert np.array_equal(copy(floats, dtype=np.float32), floats)
    assert np.array_equal(copy(photo / 255), photo)
    assert np.array_equal(copy(photo.astype(np.uint16) * 257), photo)
    assert np.array_equal(copy(photo[..., 0])[..., 1], photo[..., 0])


def test_any_view_of_an_array_will_do(copy, photo):
    floats = (photo / 255).astype(np.float32)
    unaligned = np.frombuffer(b"\0" + floats.tobytes(), np.float32, offset=1).reshape(floats.shape)
    for whole in photo, floats, unaligned, floats.astype(">f4"), np.asfortranarray(photo):
        for view in [
            lambda it: it[1:5, 2:9],
            lambda it: it[::2],
            lambda it: it[::-1, ::-3],
            lambda it: it[..., 2::-1],
            lambda it: it[-1:, -1:, :3],
            lambda it: it.transpose(1, 0, 2),
            lambda it: np.broadcast_to(it[0], (3, 10, 4)),
        ]:
            height, width, components = view(whole).shape
            assert np.array_equal(copy(view(whole), (width, height))[..., :components], view(photo))


def test_whole_arrays_and_crops_are_read_where_they_lie(photo):
    for array in photo, photo[1:4, 2:5], photo.astype(np.float32)[::2]:
        assert np.shares_memory(_channels.feeds([array], None)[0].picture.numbers, array)


@pytest.mark.parametrize("mode", ["RGBA", "RGB", "L", "LA", "P", "1", "CMYK"])
def test_pillow_images(copy, photo, mode):
    picture = Image.fromarray(photo).convert(mode)
    assert np.array_equal(copy(picture), picture.convert("RGBA"))


def test_paths(copy, photo, tmp_path):
    path = tmp_path / "Volume 2, café.png"
    Image.fromarray(photo).save(path)
    assert np.array_equal(copy(path), photo)
    assert np.array_equal(copy(f"{path},noflip"), photo[::-1])
    assert np.array_equal(copy(Channel(path, vflip=False)), photo[::-1])
    with pytest.raises(Error, match="lost.png is missing"):
        copy(tmp_path / "lost.png")


def test_a_file_that_has_changed_is_read_again(copy, photo, tmp_path):
    for picture in photo, photo[:3, :3], photo[::-1]:
        Image.fromarray(picture).save(tmp_path / "same.png")
        assert np.array_equal(copy(tmp_path / "same.png", picture.shape[1::-1]), picture)


def test_sampling_options():
    shader = Shader(image("c = texture(iChannel0, vec2(at.x * 1.5 - .25, .5));"))
    row = np.array([[0, 200]], np.uint8)
    for options, expected in [({"wrap": "repeat"}, [100, 100]), ({"wrap": "clamp"}, [100, 200])]:
        rgba = shader.render((2, 1), channels=[Channel(row, filter="linear", **options)])
        assert rgba[0, :, 0].tolist() == expected


def test_cube_maps_volumes_and_names():
    layers = np.arange(6, dtype=np.uint8).reshape(6, 1, 1)
    cube = Shader(
        image("c = texture(iChannel1, vec3(0, -1, 0));"), channels={1: Channel(layers, kind="cubemap")}
    )
    assert cube.render((1, 1))[0, 0, 0] == 3
    volume = Shader(
        image("c = texelFetch(iChannel0, ivec3(0, 0, 4), 0);"), channels=[Channel(layers, kind="volume")]
    )
    assert volume.render((1, 1))[0, 0, 0] == 4
    named = Shader(image("c = texture(paper, at);", "uniform sampler2D paper;"))
    assert named.render((1, 1), channels={"paper": layers[5]})[0, 0, 0] == 5


def test_pictures_change_between_frames(photo):
    frames = Shader(COPY).frames((10, 6))
    for picture in photo, photo[::-1], photo / 255:
        assert np.array_equal(
            frames.step(channels=[picture]) / 255, picture / (picture.max() > 1 and 255 or 1)
        )
    assert np.array_equal(next(frames), photo)


def test_buffers_are_not_dropped_without_a_word(photo):
    frames = Shader(COUNTER).frames((1, 1))
    next(frames)
    with pytest.raises(UsageError, match="only an array can replace an array"):
        frames.step(channels=[None, photo])


def test_an_input_gives_its_size_rate_and_length(photo, video):
    assert np.array_equal(Shader(COPY).render(input=photo), photo)
    frames = list(Shader(COPY).frames(input=video))
    assert [rgba[0, 0, 0] for rgba in frames] == list(range(0, 200, 20)) and frames[0].shape == (8, 16, 4)


def test_what_nothing_supplies_is_a_warning_at_the_callers_line_or_an_error(photo):
    shader = Shader(COPY)
    with pytest.warns(ShaderWarning, match="iChannel0 is read but not wired") as caught:
        shader.render((1, 1)), shader.render((1, 1))
    assert [(it.filename, it.message.cause.line) for it in caught] == [(__file__, 2)]

    strict = Shader(image("c = texture(iChannel0, at) * gain;", "uniform float gain;"), strict=True)
    strict.render((1, 1), channels=[photo], uniforms={"gain": 1})
    with pytest.raises(Error, match="iChannel0"):
        strict.render((1, 1), uniforms={"gain": 1})
    with pytest.raises(Error, match="gain"):
        strict.render((1, 1), channels=[photo])


def test_files_come_only_from_the_resolver(photo, tmp_path):
    Image.fromarray(photo).save(tmp_path / "a.png")
    (tmp_path / "lib.glsl").write_text("not GLSL")
    source, name = '#include "lib.glsl"\n#pragma iChannel0 "a.png"', str(tmp_path / "main.glsl")
    with pytest.raises(Error, match="cannot read"):
        Shader(source, name=name, files={})
    for picture in tmp_path / "a.png", (tmp_path / "a.png").read_bytes():
        assert np.array_equal(
            Shader(source, files={"lib.glsl": COPY, "a.png": picture}).render((10, 6)), photo
        )
    with pytest.raises(Error, match="ZeroDivisionError"):
        Shader(source, files=lambda name: 1 / 0)
