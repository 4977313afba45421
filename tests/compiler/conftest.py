import os
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
HEADER = """
import numpy as np
from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.jit import borrowing, inlined, kernel, wide
"""


class Sandbox:
    """Modules with toy kernels, run in new processes with a cache of their own."""

    def __init__(self, folder):
        self.folder = folder
        self.env = os.environ | {
            "NUMBA_CACHE_DIR": str(folder / "cache"),
            "PYTHONPATH": os.pathsep.join(
                [str(folder), os.environ.get("PYTHONPATH", ""), str(ROOT)]
            ),
            "PYTHONDONTWRITEBYTECODE": "1",
        }

    def write(self, name, source):
        (self.folder / f"{name}.py").write_text(HEADER + textwrap.dedent(source))

    def start(self, code, mode):
        command = [sys.executable, "-P", "-c", textwrap.dedent(code)]
        env = self.env | {"COHESION_EXPLORER_COMPILE": mode}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen(command, env=env, cwd=self.folder, text=True, **pipes)

    def run(self, code, mode="wait"):
        process = self.start(code, mode)
        output, self.errors = process.communicate()
        assert process.returncode == 0, self.errors
        return output.strip()

    def entries(self):
        return sorted(self.folder.glob("cache/*/*"))


@pytest.fixture
def sandbox(tmp_path):
    return Sandbox(tmp_path)
