"""Threads, signals and `fork`."""

import multiprocessing
import pickle
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from sources import COPY, COUNTER, ENDLESS, GAIN, RAMP

import tetra_vm
from tetra_vm import Shader

unix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no fork, and no such signals")
forks = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")


def in_child(work):
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=lambda: sender.send(work()), daemon=True)
    child.start()
    sender.close()
    assert receiver.poll(120), "the child hangs"
    result = receiver.recv()
    child.join()
    return result


def test_threads_share_one_shader():
    shader = Shader(GAIN)
    with ThreadPoolExecutor(6) as threads:
        frames = threads.map(lambda n: shader.render((64, 64), uniforms={"gain": n}, dtype="f4"), range(60))
        assert [np.unique(rgba[..., 0]).tolist() for rgba in frames] == [[n] for n in range(60)]


@unix
@pytest.mark.parametrize("engine", ["interpreter", None])
def test_another_thread_runs_meanwhile_and_its_ctrl_c_stops_the_work(engine):
    shader = Shader(ENDLESS, engine=engine, max_steps=2**62)
    sound = Shader(
        "vec2 mainSound(int n, float t) { while (t < 9.) t = fract(t); return vec2(t); }", max_steps=2**62
    )
    shader.render((8, 8), time=1)
    # A shell's background jobs start with it ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for endless in [
        lambda: shader.render((8, 8)),
        lambda: sound.sound(1),
        lambda: tetra_vm.run("again:\njmp again", engine=engine),
    ]:
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
            endless()
    assert shader.render((8, 8), time=1)[-1, 0, 0] == 128


@unix
@forks
def test_children_and_grandchildren_go_on_from_where_the_parent_was():
    shader = Shader(COUNTER)
    frames = shader.frames((1, 1), dtype=np.float32)
    next(frames)

    def child():
        own = next(frames)[0, 0, 0], shader.render((1, 1))[0, 0, 0], Shader(RAMP).render((1, 1))[0, 0, 0]
        # `multiprocessing` lets no daemon have children.
        multiprocessing.current_process().daemon = False
        return *own, in_child(lambda: next(frames)[0, 0, 0])

    assert in_child(child) == (2, 255, 128, 3)
    assert next(frames)[0, 0, 0] == 2


@unix
@forks
def test_a_fork_while_another_thread_renders():
    shader, done = Shader(RAMP), threading.Event()
    expected = shader.render((64, 64))

    def keep_busy():
        while not done.is_set():
            shader.render((64, 64))

    threading.Thread(target=keep_busy).start()
    try:
        assert all(np.array_equal(in_child(lambda: shader.render((64, 64))), expected) for _ in range(10))
    finally:
        done.set()


@unix
@forks
def test_parent_and_child_each_play_a_video_on(video):
    frames = Shader(COPY).frames(input=video)
    next(frames)
    rest = list(range(20, 200, 20))
    assert in_child(lambda: [rgba[0, 0, 0] for rgba in frames]) == rest
    assert [rgba[0, 0, 0] for rgba in frames] == rest


def test_a_shader_can_be_pickled(photo):
    shader = Shader(COPY, channels=[photo])
    shader.render((1, 1))
    assert np.array_equal(pickle.loads(pickle.dumps(shader)).render((10, 6)), photo)


def test_the_command_keeps_its_statuses_and_needs_no_numpy(command):
    assert command("--version").decode().split() == ["tetra", tetra_vm.__version__]
    command("render", "lost.glsl", "-o", "a.png", status=1)
    command("render", "--no-such-option", status=2)
    check = "import sys, tetra_vm.__main__; sys.exit('numpy' in sys.modules)"
    subprocess.run([sys.executable, "-c", check], check=True)


@unix
def test_ctrl_c_stops_the_command(tmp_path):
    (tmp_path / "a.glsl").write_text(RAMP)
    line = [
        sys.executable,
        "-m",
        "tetra_vm",
        "render",
        "a.glsl",
        "-o####.png",
        "--size=8x8",
        "--duration=999",
    ]
    with subprocess.Popen(line, cwd=tmp_path) as process:
        while not (tmp_path / "0001.png").exists() and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
    assert process.returncode == 130
