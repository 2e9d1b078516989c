"""The tests' own web server prints no traceback when the browser hangs up."""

import socket
from functools import partial
from http.server import HTTPServer

from tests.browser.server import QuietHandler


def test_a_dropped_request_prints_nothing(tmp_path, capsys):
    (tmp_path / "large.js").write_bytes(bytes(20_000_000))
    with HTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=tmp_path)) as server:
        with socket.create_connection(server.server_address) as client:
            client.sendall(b"GET /large.js HTTP/1.0\r\n\r\n")
        server.handle_request()
    assert capsys.readouterr().err == ""
