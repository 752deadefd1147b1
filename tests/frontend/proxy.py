"""A TCP proxy that can freeze, to stand for a database or a broker that has stopped without closing its sockets."""

import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit


class FreezingProxy:
    def __init__(self, url):
        self._target = urlsplit(url)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = url.replace(f":{self._target.port}", f":{self._listener.getsockname()[1]}")
        self._is_flowing = threading.Event()
        self.freeze, self.thaw = self._is_flowing.clear, self._is_flowing.set

    def __enter__(self):
        self.thaw()
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        self.thaw()
        with suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                near, far = self._listener.accept()[0], socket.create_connection(("127.0.0.1", self._target.port))
                for source, sink in ((near, far), (far, near)):
                    sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=self._pass_on, args=(source, sink), daemon=True).start()

    def _pass_on(self, source, sink):
        with suppress(OSError):
            while (data := source.recv(65_536)) and self._is_flowing.wait():
                sink.sendall(data)
        with source, suppress(OSError):
            sink.shutdown(socket.SHUT_RDWR)
