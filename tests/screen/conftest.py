import json
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from sphinx_testform.screen.output import write_form
from tests.screen.editions import make_edition


@pytest.fixture
def page(browser):
    """A page in a new profile. An error in our script fails the test."""
    context = browser.new_context(viewport={"width": 1200, "height": 760})
    errors = []
    context.on("weberror", lambda error: errors.append(error.error))
    yield context.new_page()
    context.close()
    assert not errors


@pytest.fixture
def publish(tmp_path):
    """Writes a computer form, and returns its file:// address."""

    def write(make=make_edition, **fields):
        edition = make(tmp_path, **fields)
        write_form(edition, edition.form("A"), tmp_path / "site")
        return (tmp_path / "site/index.html").as_uri()

    return write


class Collector(SimpleHTTPRequestHandler):
    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.posts.append(body)
        self.send_response(self.server.status)
        self.send_header("Location", "/index.html")
        self.send_header("Content-Length", "0")
        self.end_headers()

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(tmp_path):
    """Serves the published form on loopback, and answers posts with its `status`."""
    handler = partial(Collector, directory=tmp_path / "site")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as running:
        running.posts, running.status = [], 204
        running.url = f"http://127.0.0.1:{running.server_port}/"
        threading.Thread(target=running.serve_forever, daemon=True).start()
        yield running
        running.shutdown()
