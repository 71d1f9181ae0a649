"""A gateway on loopback stands before a real server, and refuses the requests it is told to."""

import re
import socket
import threading
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit


class Gateway:
    def __init__(self, behind, listener):
        self._behind, self._listener = urlsplit(behind), listener
        self.url = f"http://127.0.0.1:{listener.getsockname()[1]}{self._behind.path}"
        self.refused = 0
        self.refuse("", 0, times=0)

    def refuse(self, pattern, status, body="", times=float("inf")):
        """Answer so to requests whose head starts with this pattern."""
        self._pattern, self._left = re.compile(pattern.encode()), times
        head = f"HTTP/1.1 {status} No\r\nContent-Length: {len(body)}\r\nConnection: close\r\n\r\n"
        self._answer = (head + body).encode()

    def serve(self):
        with suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                far = socket.create_connection((self._behind.hostname, self._behind.port))
                for pipe in ((near, far, True), (far, near, False)):
                    threading.Thread(target=self._relay, args=pipe, daemon=True).start()

    def _relay(self, source, target, is_asking):
        with source, suppress(OSError):
            while block := source.recv(1 << 16):
                if is_asking and self._left > 0 and self._pattern.match(block):
                    self._left, self.refused = self._left - 1, self.refused + 1
                    source.sendall(self._answer)
                    while source.recv(1 << 16):  # The request's body may still be on its way.
                        pass
                    break
                target.sendall(block)
            target.shutdown(socket.SHUT_RDWR)


@contextmanager
def gateway(behind):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        front = Gateway(behind, listener)
        threading.Thread(target=front.serve, daemon=True).start()
        yield front
        listener.shutdown(socket.SHUT_RDWR)
