"""The handler that serves the built site to the browser."""

from contextlib import suppress
from http.server import SimpleHTTPRequestHandler


class QuietHandler(SimpleHTTPRequestHandler):
    def handle(self):
        # A browser that leaves a page drops the files still in flight. That is no fault.
        with suppress(ConnectionError):
            super().handle()

    def log_message(self, *args):
        pass
