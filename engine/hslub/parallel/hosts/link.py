"""Objects over a private socket pair between a host and its own child."""

import pickle
import socket
import struct
from typing import Any

_LENGTH = struct.Struct("<Q")


class Link:
    def __init__(self, end: socket.socket) -> None:
        self.socket = end
        self.closed = False  # by the other side
        self.unsent = bytearray()
        self._received = bytearray()

    def put(self, item: object) -> None:
        data = pickle.dumps(item, pickle.HIGHEST_PROTOCOL)
        self.unsent += _LENGTH.pack(len(data)) + data

    def flush(self, wait: bool) -> None:
        flags = getattr(socket, "MSG_NOSIGNAL", 0) | (0 if wait else socket.MSG_DONTWAIT)
        try:
            while self.unsent:
                del self.unsent[: self.socket.send(self.unsent[: 1 << 18], flags)]
        except BlockingIOError:
            pass
        except OSError:
            self.unsent.clear()  # the next read finds the end of the stream

    def take(self, wait: bool = False) -> list[Any]:
        """The whole objects that have arrived. With `wait`, blocks until some bytes have."""
        try:
            while data := self.socket.recv(1 << 18, 0 if wait else socket.MSG_DONTWAIT):
                self._received += data
                wait = False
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
