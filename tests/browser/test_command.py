"""``cohesion-explorer`` itself, from a folder outside the checkout."""

import json
import os
import signal
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.support.browser import Served, wait_until
from tests.support.shared import graph_path

COMMAND = ["-m", "explorer", "--no-browser", "--port=0"]


def test_facebook_at_k_20_and_b_20(screen, tmp_path):
    with Served([*COMMAND, graph_path("facebook")], tmp_path) as served:
        screen.visit(served).vertices()
        screen.slide("Friends needed", 20)
        expect(screen.sentence()).to_contain_text("1,854 of the 4,039 people are in the 20-core")
        for tab, budget, verb, followers in (
            ("Anchors", "People to anchor", "Keeping", "keeps 53 more in"),
            ("Collapsers", "People to remove", "Losing", "drives 309 more out of"),
        ):
            screen.open_tab(tab)
            expect(screen.sentence()).to_contain_text(verb)
            screen.slide("Friends needed", 20)
            screen.slide(budget, 20)
            expect(screen.sentence()).to_contain_text(f"{followers} the 20-core")
        # The start leaves these two out, but only for the time being.
        assert screen.python("import scipy.linalg; app.graph.to_networkx().size()") == 88_234
        screen.page.close()


def test_a_first_start_with_a_token_and_a_foreign_kernelspec(screen, tmp_path):
    foreign = tmp_path / "jupyter_data_dir/kernels/python3"
    foreign.mkdir(parents=True)
    spec = {"argv": ["no-such-python"], "display_name": "Another", "language": "python"}
    (foreign / "kernel.json").write_text(json.dumps(spec))
    (tmp_path / "edges.csv").write_text("source,target\na,b\nb,c\nc,a\nc,d\n")
    (tmp_path / "people.csv").write_text("id,age\na,1\nb,2\nc,3\nd,4\n")
    (tmp_path / "pandas.py").write_text("raise SystemExit('a file of the user was imported')")
    words = ["-P", *COMMAND, "edges.csv", "--nodes", "people.csv", "--directed"]
    first_use = {"NUMBA_CACHE_DIR": tmp_path / "empty", "COHESION_EXPLORER_COMPILE": "background"}
    with Served(words, tmp_path, **first_use) as served:
        home = f"http://{urlsplit(served.address).netloc}/"
        assert "/login" in screen.context.request.get(home).url

        screen.visit(served)
        expect(screen.sentence()).to_contain_text("3 of the 4 people")
        expect(screen.find(".ce-size")).to_have_text("4 vertices · 4 edges · directed")
        assert screen.python("app.graph.nodes['age'].tolist()") == [1, 2, 3, 4]

        compiler = "from explorer.panels.framework.compiling import compile_in_background as c; "
        assert screen.python(compiler + "c().poll()") is None

        first_page, kernel = screen.page.url, screen.python("import os; os.getpid()")
        screen.page.goto(served.address)
        assert screen.page.url != first_page
        expect(screen.sentence()).to_contain_text("3 of the 4 people")

        screen.page.close()
        served.process.send_signal(signal.SIGINT)
        assert served.process.wait(60) == 0
        assert len(served.log.read_text().splitlines()) == 2
        assert not is_running(kernel)


def test_the_kernel_of_a_page_that_was_left_ends_and_its_address_still_works(screen, tmp_path):
    impatient = (
        "from explorer.cli import main; from explorer.cli.server import Server; "
        "Server.seconds_to_come_back = 4; main(['--no-browser', '--port=0'])"
    )
    with Served(["-c", impatient], tmp_path) as served:
        screen.visit(served).vertices()
        address = screen.page.url
        (connection_file,) = tmp_path.rglob("kernel-*.json")
        # Playwright's blocking of requests would swallow the goodbye of a page that really left.
        screen.page.evaluate("dispatchEvent(new Event('beforeunload'))")
        wait_until(lambda: not connection_file.exists(), "the kernel to end")

        screen.page.goto(address)
        expect(screen.sentence()).to_contain_text("of the 3,000 people")
        assert screen.page.url != address
        screen.page.close()


def is_running(process):
    try:
        os.kill(process, 0)
    except ProcessLookupError:
        return False
    return True
