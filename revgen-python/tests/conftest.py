import subprocess
import sys

import pytest

import revgen

DECLARED = [
    "mul = 1029, add = 1731, modulus = 2048",
    "mul = [1029, 1536], add = [1731, 0], modulus = 2048",
    "mul = 214013, add = 2531011, modulus = 2^32, bits = 16..17",
    "mul = 5^53, modulus = 2^127 - 1, runtime_add",
    "mul = 0xda942042e4dd58b5, add = 1, modulus = 2^128, bits = 64..128",
]


@pytest.fixture(params=[*revgen.presets.__all__, *DECLARED])
def kind(request):
    """Each preset, and a declared class of each shape."""
    return revgen.lcg(request.param)


@pytest.fixture
def python(tmp_path):
    """Runs code in a fresh process, outside the checkout, and returns what it printed."""

    def run(code, stdin=b""):
        command = [sys.executable, "-c", code]
        done = subprocess.run(
            command, input=stdin, capture_output=True, check=False, cwd=tmp_path, timeout=300
        )
        assert done.returncode == 0, done.stderr.decode()
        return done.stdout.decode().strip()

    return run
