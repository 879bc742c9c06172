import json
import subprocess
import sys

import pytest


@pytest.fixture(scope="session")
def command():
    """Runs the command that the package brings."""

    def run(*words):
        return subprocess.run(
            [sys.executable, "-m", "pmuplace", *map(str, words)], capture_output=True, text=True
        )

    return run


@pytest.fixture(scope="session")
def command_json(command):
    def run(*words):
        done = command(*words, "--format=json")
        assert done.returncode < 2, done.stderr
        return json.loads(done.stdout)

    return run
