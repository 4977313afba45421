import re
import socket
import subprocess
import sys

import pytest
import requests

from explorer.cli import main
from explorer.cli.lab import copy_notebooks
from tests.support.browser import Served


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["absent.csv"], "Cannot open absent.csv"),
        (["."], "is a folder"),
        (["edges.csv", "--nodes", "absent.csv"], "Cannot open absent.csv"),
        (["--directed"], "Name that file too"),
        (["--port", "70000"], "from 0 to 65535"),
        (["--colour"], "--help"),
        (["lab", "edges.csv"], "Name another folder"),
    ],
)
def test_a_mistake_gets_one_line(words, cause, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "edges.csv").write_text("a,b\n")
    assert main(words) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


def run_command(folder, *words):
    command = [sys.executable, "-m", "explorer", "--no-browser", *map(str, words)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=200)


def test_a_file_that_is_no_network_ends_the_command_with_one_line(tmp_path):
    (tmp_path / "photo.png").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(range(256)))
    ended = run_command(tmp_path, "photo.png", "--port=0")
    (line,) = ended.stderr.splitlines()
    assert ended.returncode == 2 and "photo.png" in line


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        ended = run_command(tmp_path, "--port", port)
    (line,) = ended.stderr.splitlines()
    assert ended.returncode == 2 and f"Cannot use port {port}" in line


def test_notebooks_are_copied_and_never_overwritten(tmp_path):
    copied, kept = copy_notebooks(tmp_path / "new" / "folder")
    assert len(copied) >= 2 and not kept
    copied[0].write_text("my notes")
    copied[1].unlink()
    again, kept = copy_notebooks(tmp_path / "new" / "folder")
    assert (again, len(kept)) == ([copied[1]], len(copied) - 1)
    assert copied[0].read_text() == "my notes"


def test_refused_requests_get_a_page_and_leave_the_log_clean(tmp_path):
    with Served(["-m", "explorer", "--no-browser", "--port=0"], tmp_path) as served:
        home, query = served.address.split("?")
        session = requests.Session()
        session.trust_env = False
        refusals = [
            session.get(home, headers={"Host": "other.invalid"}),
            session.post(f"{home}voila/api/shutdown/any"),
            session.get(f"{home}voila/labextensions/absent"),
        ]
        assert [reply.status_code for reply in refusals] == [403, 403, 404]
        assert all("your terminal" in reply.text for reply in refusals)

        (xsrf,) = re.findall(r'name="_xsrf" value="(.*?)"', session.get(home).text)
        form = {"password": query.removeprefix("token="), "_xsrf": xsrf}
        assert "?page=" in session.post(f"{home}login", form).url
        assert session.get(f"{home}voila/files/app.ipynb?{query}").status_code == 403
        assert len(served.log.read_text().splitlines()) == 2
