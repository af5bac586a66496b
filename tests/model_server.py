"""A local stand-in for Hugging Face, which serves a small file in place of the weights."""

import hashlib
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
from safetensors.numpy import save

from texstudio.analysis.objects import weights

CONTENT = save({"weight": np.arange(300_000, dtype=np.float32)})


@contextmanager
def serving(monkeypatch, folder, body=CONTENT, status=200, gate=None):
    """Yield the paths that were asked for. The second half waits for a ``gate``, if any."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_response(status)
            self.send_header("Content-Length", str(len(CONTENT)))
            self.end_headers()
            with suppress(ConnectionError):
                self.wfile.write(body[: len(body) // 2])
                if gate:
                    gate.wait(30)
                self.wfile.write(body[len(body) // 2 :])

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        monkeypatch.delenv("HF_HUB_OFFLINE")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("HF_ENDPOINT", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv(weights.FOLDER_VARIABLE, str(folder))
        monkeypatch.setattr(weights, "SIZE", len(CONTENT))
        monkeypatch.setattr(weights, "SHA256", hashlib.sha256(CONTENT).hexdigest())
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield requests
        finally:
            if gate:
                gate.set()
            server.shutdown()
            thread.join()
