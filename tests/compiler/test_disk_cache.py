"""The cache of compiled kernels is never stale, and never needed."""

import os
import re
import shutil
import sys
import time
from pathlib import Path

import numba
import pytest
from numba.core import compiler, cpu

import explorer
from explorer.kernels.common import jit
from explorer.kernels.compiler import disk_cache
from explorer.kernels.compiler.fingerprint import describe_type, source_digest

HELPER = """
    STEP = {}
    @inlined
    def step(x):
        {}
        return x + STEP
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(disk_cache, "cache_folders", lambda: ([tmp_path], tmp_path))
    return tmp_path


def double(x):
    return 2 * x


@pytest.mark.parametrize(
    ("statement", "call"),
    [
        ("from toys.helper import step", "step(x)"),
        ("from .helper import step as other", "other(x)"),
        ("from toys.helper import *", "step(x)"),
        ("from toys import helper", "helper.step(x)"),
        ("import toys.helper", "toys.helper.step(x)"),
        ("import toys.helper as short", "x + short.STEP"),
        ("from toys.helper import step", "[step(y) for y in range(x)][0]"),
    ],
)
def test_the_digest_sees_a_change_however_it_is_imported(sandbox, monkeypatch, statement, call):
    (sandbox.folder / "toys").mkdir()
    monkeypatch.syspath_prepend(sandbox.folder)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    sandbox.write("toys/main", f"{statement}\n@kernel\ndef main(x):\n    return {call}")

    def digest(step, docstring):
        sandbox.write("toys/helper", HELPER.format(step, repr(docstring)))
        try:
            return source_digest(__import__("toys.main").main.main)
        finally:
            for name in ("toys", "toys.main", "toys.helper"):
                del sys.modules[name]

    assert digest(1, "A step.") == digest(1, "Other words.") != digest(2, "A step.")


def test_the_digest_sees_options_and_the_order_of_fields():
    from collections import namedtuple

    assert source_digest(jit.kernel(double)) != source_digest(jit.borrowing(double))
    first, second = (numba.typeof(namedtuple("Pair", order)(1, 2)) for order in ("a b", "b a"))
    assert describe_type(first) != describe_type(second)


def test_an_entry_is_loaded_and_a_damaged_one_replaced(folder):
    def is_loaded():
        kernel = jit.kernel(double)
        assert kernel(4) == 8
        return bool(kernel.for_python.stats.cache_hits)

    assert [is_loaded(), is_loaded()] == [False, True]
    (entry,) = folder.iterdir()
    content = entry.read_bytes()
    entry.write_bytes(content[:200] + bytes(50) + content[250:])
    assert [is_loaded(), is_loaded()] == [False, True]


def test_processes_that_write_at_once_keep_their_entries_apart(sandbox):
    sandbox.write(
        "toy", "@kernel\ndef half(x):\n    return x / 2 if isinstance(x, float) else x // 2"
    )
    writers = [sandbox.start(f"import toy; toy.half({x})", "wait") for x in (5, 5.0, 5)]
    assert [(writer.communicate()[1], writer.returncode)[1] for writer in writers] == [0, 0, 0]
    code = "from toy import half; print(half(5), half(5.0), len(half.for_python.stats.cache_hits))"
    assert sandbox.run(code) == "2 2.5 2"
    assert len(sandbox.entries()) == 2


def test_a_full_folder_loses_only_what_was_long_unused(folder, monkeypatch):
    monkeypatch.setattr(disk_cache, "_MOST_BYTES", 250)
    days = {"a.kernel": 1, "b.kernel": 2, "c.kernel": 3, "d.kernel": 30, "e.draft": 40, "mine": 50}
    for name, age in days.items():
        (folder / name).write_bytes(bytes(100))
        os.utime(folder / name, (time.time() - age * 86_400,) * 2)
    assert not disk_cache.is_complete()
    assert disk_cache.mark_complete()
    assert disk_cache.is_complete()
    assert days.keys() - {path.name for path in folder.iterdir()} == {"d.kernel", "e.draft"}


@pytest.mark.parametrize("name", ["_reduce", "_rebuild"])
def test_a_numba_that_caches_in_another_way_is_warned_of(folder, monkeypatch, name):
    if name == "_rebuild":
        jit.kernel(double)(1)
    monkeypatch.delattr(compiler.CompileResult, name)
    with pytest.warns(RuntimeWarning, match="compiled again in each process"):
        assert jit.kernel(double)(4) == 8


def test_a_numba_without_the_private_names_is_warned_of(folder, monkeypatch):
    with pytest.warns(RuntimeWarning, match=r"Dispatcher\._cache"):
        jit.kernel(double).cache.attach(object())
    monkeypatch.setattr(cpu, "CPUTargetOptions", object)
    with pytest.warns(RuntimeWarning, match="_nrt"):
        kernel = jit.borrowing(double)
    monkeypatch.undo()
    assert "_nrt" not in kernel.options


@pytest.fixture
def locked_out(sandbox):
    """No cache folder can be made, not even by root: a file stands in the way of each."""
    root = Path(explorer.__file__).parents[1]
    skipped = shutil.ignore_patterns("__pycache__")
    for name in ("explorer", "data"):
        shutil.copytree(root / name, sandbox.folder / name, ignore=skipped)
    (blocker := sandbox.folder / "explorer/kernels/__pycache__").touch()
    for name in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME", "LOCALAPPDATA"):
        sandbox.env[name] = str(blocker / "below")
    return sandbox


def test_the_users_folder_serves_when_the_packages_cannot(locked_out):
    for name in ("XDG_CACHE_HOME", "HOME", "LOCALAPPDATA"):
        locked_out.env[name] = str(locked_out.folder / "home")
    locked_out.write("toy", "@kernel\ndef same(x):\n    return x")
    assert locked_out.run("import toy; print(toy.same(3))") == "3"
    assert len(list(locked_out.folder.glob("home/**/same-*.kernel"))) == 1


def test_the_readme_example_runs_with_no_folder_to_write(locked_out):
    readme = (Path(explorer.__file__).parents[1] / "README.md").read_text(encoding="utf-8")
    example = re.search(r"^```python\n(.*?)^```", readme, re.M | re.S)[1]
    check = "from explorer.kernels.compiler.disk_cache import *; print(cache_folders()[1])"
    *answer, folder = locked_out.run(f"{example}\n{check}", "background").splitlines()
    assert folder == "None"
    assert re.search(r"\d", answer[0])
    assert "Traceback" not in locked_out.errors
    assert list(locked_out.folder.rglob("*.kernel")) == []
