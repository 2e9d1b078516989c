"""A fresh build of the whole book, served on loopback and opened in Chromium."""

import os
import shutil
import subprocess
import sys
import threading
from functools import partial
from http.server import ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.server import QuietHandler
from tests.browser.tab import Tab

ROOT = Path(__file__).parents[2]
BROWSER_NAMES = ("chromium", "chromium-browser", "google-chrome")


@pytest.fixture(scope="package")
def browser():
    path = next(filter(None, map(shutil.which, BROWSER_NAMES)), None)
    if path is None:
        reason = f"no browser: none of {', '.join(BROWSER_NAMES)} is on PATH"
        if os.environ.get("QTREND_REQUIRE_BROWSER") == "1":
            pytest.fail(reason)
        pytest.skip(reason)
    expect.set_options(timeout=30_000)  # other tests may be loading both cores
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-quic"])


@pytest.fixture(scope="package")
def site(browser, tmp_path_factory):
    """The folder of HTML. Asking for the browser first spares the build when there is none."""
    output = tmp_path_factory.mktemp("site")
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build"]
    build = subprocess.run(
        [*command, ROOT, "-W", "--keep-going", "-q", "--path-output", output],
        env={**os.environ, "QTREND_REPOSITORY": ""},
        capture_output=True,
        text=True,
    )
    assert build.returncode == 0, build.stderr
    return output / "_build" / "html"


@pytest.fixture(scope="package")
def address(site):
    """The site's address. It lies below the server's root, as it does on GitHub Pages."""
    handler = partial(QuietHandler, directory=site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{site.name}/"
        server.shutdown()


@pytest.fixture(scope="package")
def contexts(browser):
    return {scripts: browser.new_context(java_script_enabled=scripts) for scripts in (True, False)}


@pytest.fixture
def visit(contexts, address):
    """Open a page. Any stray request or console error from then on fails the test."""
    tabs = []

    def open_tab(page, root=address, scripts=True):
        tabs.append(Tab(contexts[scripts], root, page, scripts))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.release()
    assert [fault for tab in tabs for fault in tab.faults] == []
