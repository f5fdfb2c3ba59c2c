import numpy as np
import pytest
from sources import COPY, COUNTER, ENDLESS, image

import tetra_vm
from tetra_vm import Comparison, Error, Shader, Trial, _compare


@pytest.mark.parametrize("name", ["primes.tetra", "collatz.gbc", "gcd.trix"])
@pytest.mark.parametrize("engine", ["interpreter", None])
def test_a_program_prints_what_the_command_does(name, engine, examples, command):
    assert (
        tetra_vm.run(examples / name, "84 36", engine=engine)
        == command("run", examples / name, stdin=b"84 36").decode()
    )


def test_input_globals_and_what_was_printed_before_an_error():
    assert tetra_vm.run("read_float $x\nmul $x, $by\nprint $x", "1.25", uniforms={"by": 2}) == "x = 2.5f\n"
    with pytest.raises(Error) as caught:
        tetra_vm.run("print 1\nagain:\njmp again", max_steps=9)
    assert (caught.value.kind, caught.value.line, caught.value.output) == ("out_of_steps", 3, "1\n")


def test_engines_agree(examples, photo):
    comparison = tetra_vm.compare(Shader(COPY), (10, 6), channels=[photo])
    assert comparison and [it.engine for it in comparison.trials] == ["interpreter", *tetra_vm.backends()]
    assert all(it.seconds > 0 and it.fallback is None for it in comparison.trials)
    assert tetra_vm.compare(examples / "primes.tetra")
    assert tetra_vm.compare(COUNTER, (32, 16), count=2, blocks=3).blocks == (2 * 2 * 3, 2 * 2 * 8)
    assert tetra_vm.compare(
        image("c = vec4(1);", "vec2 mainSound(int n, float t) { return vec2(t); }"), (1, 1)
    )


def test_an_error_that_all_engines_raise_is_no_difference():
    comparison = tetra_vm.compare(Shader(ENDLESS, max_steps=10), (2, 2))
    assert comparison and comparison.error.kind == "out_of_steps"


def test_a_difference_is_named():
    expected = np.zeros((3, 2, 4), np.float32)
    found = expected.copy()
    found[0, 1, 2] = -0.0
    comparison = Comparison([Trial("interpreter"), Trial("a"), Trial("b"), Trial("c")])
    outcomes = [(expected, None), (expected, None), (found, None), (expected, Error("oops", line=3))]
    comparison._note(outcomes, lambda a, b: _compare._different_pixel(7, a, b))
    assert not comparison
    assert [it.difference and it.difference.split(", where")[0] for it in comparison.trials[1:]] == [
        None,
        "frame 7, pixel 1,2 is [0.0, 0.0, -0.0, 0.0]",
        "the error `oops` on line 3",
    ]
    assert _compare._different_line("a\nb", "a\nc") == "output line 2 is 'c', where the interpreter has 'b'"
