"""Objects over a private socket pair between a host and its own child."""

import pickle
import select
import socket
import struct
import threading
from typing import Any

_LENGTH = struct.Struct("<Q")
_SEND_FLAGS = getattr(socket, "MSG_NOSIGNAL", 0)


class Link:
    """The socket never blocks, since macOS ignores MSG_DONTWAIT on a send."""

    def __init__(self, end: socket.socket) -> None:
        end.setblocking(False)
        self.socket = end
        self.closed = False  # by the other side
        self.unsent = bytearray()
        self._received = bytearray()
        self._sending = threading.Lock()  # a solver's signs of life come from a second OS thread

    def put(self, item: object) -> None:
        data = pickle.dumps(item, pickle.HIGHEST_PROTOCOL)
        with self._sending:
            self.unsent += _LENGTH.pack(len(data)) + data

    def flush(self, wait: bool) -> None:
        while self.unsent:
            try:
                with self._sending:
                    del self.unsent[: self.socket.send(self.unsent[: 1 << 18], _SEND_FLAGS)]
            except BlockingIOError:
                if not wait:
                    return
                self._await(select.POLLOUT)
            except OSError:
                self.unsent.clear()  # the next read finds the end of the stream

    def _await(self, event: int) -> None:
        poll = select.poll()
        poll.register(self.socket, event)
        poll.poll()

    def take(self, wait: bool = False) -> list[Any]:
        """The whole objects that have arrived. With `wait`, blocks until some bytes have."""
        if wait:
            self._await(select.POLLIN)
        try:
            while data := self.socket.recv(1 << 18):
                self._received += data
            self.closed = True
        except BlockingIOError:
            pass
        except OSError:
            self.closed = True
        items = []
        while len(self._received) >= _LENGTH.size:
            end = _LENGTH.size + _LENGTH.unpack_from(self._received)[0]
            if len(self._received) < end:
                break
            items.append(pickle.loads(self._received[_LENGTH.size : end]))
            del self._received[:end]
        return items
