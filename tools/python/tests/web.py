"""A static web server on loopback, whose answers a test can change."""

import hashlib
import threading
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit


@dataclass
class Exchange:
    path: str
    query: str
    asked: dict
    status: int = 404
    body: bytes = b""
    headers: dict = field(default_factory=dict)


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        server, address = self.server, urlsplit(self.path)
        exchange = Exchange(unquote(address.path), address.query, {k.lower(): v for k, v in self.headers.items()})
        self.rfile.read(int(self.headers.get("content-length", 0)))
        server.requests.append(exchange)
        file = server.folder / exchange.path.lstrip("/")
        if file.is_file():
            body = server.content(exchange, file.read_bytes())
            exchange.status, exchange.body = 200, body
            exchange.headers["ETag"] = f'"{hashlib.sha1(body).hexdigest()}"'
            if server.has_ranges and "range" in exchange.asked:
                first, last = exchange.asked["range"].removeprefix("bytes=").split("-")
                taken = range(len(body))[slice(int(first), int(last) + 1) if first else slice(-int(last), None)]
                exchange.status, exchange.body = (206 if taken else 416), body[taken.start : taken.stop]
                place = f"{taken.start}-{taken.stop - 1}" if taken else "*"
                exchange.headers["Content-Range"] = f"bytes {place}/{len(body)}"
        server.change(exchange)
        headers = {"Content-Length": len(exchange.body), **exchange.headers}
        self.close_connection = headers["Content-Length"] != len(exchange.body)
        self.send_response(exchange.status)
        for name, value in headers.items():
            if value is not None:
                self.send_header(name, value)
        self.end_headers()
        self.wfile.write(exchange.body)

    do_PUT = do_POST = do_GET

    def log_message(self, *_):
        pass


class Server(ThreadingHTTPServer):
    request_queue_size = 128

    def __init__(self, folder, tls=None):
        super().__init__(("127.0.0.1", 0), Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.folder, self.requests, self.has_ranges = folder, [], True
        self.host = f"127.0.0.1:{self.server_port}"
        self.url = f"{'https' if tls else 'http'}://{self.host}"
        self.content = lambda exchange, body: body
        self.change = lambda exchange: None

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def handle_error(self, *_):
        """A client that has given up is what some tests are about."""

    def sent_bytes(self):
        return sum(len(exchange.body) for exchange in self.requests)
