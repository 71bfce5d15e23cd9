"""Runs the real binary on loopback and talks to it. The tests use this too."""
import copy
import gzip
import http.client
import json
import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import urlencode

ROOT = Path(__file__).resolve().parent.parent
BINARY = Path(os.environ.get("EIGENCUT_BINARY", ROOT / "build" / "eigencut"))
Json = dict[str, Any]
Self = TypeVar("Self", bound="Service")


@dataclass
class Answer:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self) -> Any:
        def refuse(constant: str) -> None:
            raise ValueError(f"{constant} is not JSON")

        packed = self.headers["Content-Encoding"] == "gzip"
        return json.loads(gzip.decompress(self.body) if packed else self.body,
                          parse_constant=refuse)


def request(port: int, method: str, path: str, body: Any, headers: Mapping[str, str] | None,
            timeout: float = 400) -> Answer:
    if isinstance(body, (dict, list)):
        body = json.dumps(body)
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=timeout)) as connection:
        connection.request(method, path, body.encode() if isinstance(body, str) else body,
                           dict(headers or {}))
        response = connection.getresponse()
        return Answer(response.status, response.headers, response.read())


class Service:
    """A server with a database of its own, which lasts until `close`."""

    def __init__(self, *flags: str, env: Mapping[str, str] | None = None,
                 binary: Path = BINARY) -> None:
        self.binary = binary
        self.folder = tempfile.TemporaryDirectory(prefix="eigencut-")
        self.database = Path(self.folder.name) / "eigencut.db"
        self.log = Path(self.folder.name) / "log"
        self.flags = flags
        self.credentials: dict[str, str] = {}
        self.env = {**os.environ, **(env or {})}
        self.start()

    def start(self) -> None:
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                [self.binary, "--listen", "127.0.0.1:0", "--db", self.database, *self.flags],
                stdout=subprocess.PIPE, stderr=log, env=self.env, text=True)
        assert self.process.stdout
        with self.process.stdout as output:
            greeting = output.readline()
        if not greeting.startswith("listening on http://"):
            raise RuntimeError(f"The server did not start: {self.log.read_text()}")
        self.port = int(greeting.rsplit(":", 1)[1])
        self.url = f"http://127.0.0.1:{self.port}"

    def stop(self, how: signal.Signals = signal.SIGTERM) -> int:
        self.process.send_signal(how)
        return self.process.wait(60)

    def close(self) -> None:
        self.stop()
        self.folder.cleanup()

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    def as_caller(self: Self, token: str) -> Self:
        """The same server, for a client that sends this token."""
        client = copy.copy(self)
        client.credentials = {"Authorization": f"Bearer {token}"}
        return client

    def request(self, method: str, path: str, body: Any = None,
                headers: Mapping[str, str] | None = None, **query: Any) -> Answer:
        return request(self.port, method, path + ("?" + urlencode(query) if query else ""), body,
                       {**self.credentials, **(headers or {})})

    def get(self, path: str, **query: Any) -> Answer:
        return self.request("GET", path, None, **query)

    def post(self, path: str, body: Any = None, **query: Any) -> Answer:
        return self.request("POST", path, body, **query)

    def submit(self, graph: Any, **options: Any) -> Json:
        answer = self.post("/v1/jobs", graph, **options)
        assert answer.status in (200, 202), answer.body
        return answer.json

    def run(self, graph: Any, **options: Any) -> Json:
        job = self.submit(graph, wait=300, **options)
        assert job["status"] == "succeeded", job
        return job

    def run_cold(self, graph: Any, **options: Any) -> Json:
        """Leaves nothing in the cache for the next job."""
        job = self.run(graph, **options)
        assert job["result"]["eigenbasis"] == "computed"
        self.request("DELETE", job["links"]["graph"])
        return job

    def look(self, job: Json, **query: Any) -> Json:
        return self.get(job["links"]["self"], **query).json

    def cancel(self, job: Json) -> Json:
        return self.post(job["links"]["self"] + "/cancel").json

    def cut(self, job: Json, count: int) -> list[Any]:
        return labels({"partition": self.get(job["links"]["partition"], k=count).json})

    def await_phase(self, job: Json, phase: str) -> None:
        until(lambda: self.look(job)["progress"]["phase"] == phase)

    def metric(self, name: str) -> float:
        lines = self.get("/metrics").body.decode().splitlines()
        return next(float(line.split()[-1]) for line in lines
                    if line.startswith(f"eigencut_{name} "))

    def forget_peak(self) -> None:
        Path(f"/proc/{self.process.pid}/clear_refs").write_text("5")

    def memory(self, field: str = "VmHWM") -> int:
        """In bytes: the peak, or with VmRSS the present."""
        lines = Path(f"/proc/{self.process.pid}/status").read_text().splitlines()
        return 1024 * next(int(line.split()[1]) for line in lines if line.startswith(field))


def until(condition: Callable[[], object], seconds: float = 120) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("The condition never held.")
        time.sleep(0.005)


def edge_list(edges: Iterable[Iterable[object]]) -> bytes:
    return "".join(" ".join(map(str, edge)) + "\n" for edge in edges).encode()


def labels(job: Json, view: str = "membership") -> list[Any]:
    """From the included partition of a graph whose ids are 0, 1, 2 and so on."""
    values = job["partition"][view]
    return [values[node] for node in sorted(values, key=int)]
