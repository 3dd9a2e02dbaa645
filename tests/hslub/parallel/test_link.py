"""Links over sockets whose buffers are as small as on macOS."""

import socket
from threading import Thread

from hslub.parallel.hosts.link import Link

LARGE = bytes(range(256)) * 4000


class Deaf(socket.socket):
    """It ignores MSG_DONTWAIT."""

    def send(self, data, flags=0):
        return super().send(data, flags & ~socket.MSG_DONTWAIT)


def test_both_ends_may_send_more_than_the_buffers_hold():
    host, child = (Link(Deaf(fileno=end.detach())) for end in socket.socketpair())
    for link in host, child:
        link.socket.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 4096)
        link.put(LARGE)
    heard, answered = [], []

    def serve():
        child.flush(wait=True)
        while not heard:
            heard.extend(child.take(wait=True))

    def relay():
        while host.unsent or not answered:
            host.flush(wait=False)
            answered.extend(host.take())

    threads = [Thread(target=work, daemon=True) for work in (serve, relay)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join(60)
    assert heard == answered == [LARGE]
    host.socket.close()
    assert child.take(wait=True) == [] and child.closed
    child.socket.close()
