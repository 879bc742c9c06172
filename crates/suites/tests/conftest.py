import csv
import os
import subprocess

import pytest


@pytest.fixture
def bench(tmp_path):
    """Runs the benchmark, and gives a reader of its tables."""

    def run(*words):
        subprocess.run([os.environ["SUITES"], *words, "--output", tmp_path / "out"], check=True)
        return lambda name: list(csv.DictReader((tmp_path / "out" / name).read_text().splitlines()))

    return run
