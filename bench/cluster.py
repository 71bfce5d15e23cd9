"""Replicas on one PostgreSQL: what they must survive, with clients that retry."""
import http.client
import random
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from crashes import await_end, random_graph
from postgres import Pooler, Postgres, free_port
from service import ROOT, Json, Service, request, until

CLIENTS = 3
LEASE = 15
# Every change of a job that has ended, and every end, as the database itself sees them.
RECORD_ENDS = """
CREATE TABLE ends (id TEXT);
CREATE FUNCTION record_end() RETURNS trigger LANGUAGE plpgsql
    AS 'BEGIN INSERT INTO ends VALUES (NEW.id); RETURN NULL; END';
CREATE TRIGGER record_end AFTER UPDATE ON jobs FOR EACH ROW
    WHEN (NEW.finished_at IS NOT NULL OR OLD.finished_at IS NOT NULL) EXECUTE FUNCTION record_end()
"""


class Client:
    """Keeps up a mixed load, and remembers each job as it was last acknowledged."""

    def __init__(self, ports: Sequence[int], seed: float) -> None:
        self.ports = ports
        self.rng = random.Random(seed)
        self.jobs: dict[str, Json] = {}

    def ask(self, method: str, path: str, body: bytes | None = None, key: str = "") -> Any:
        for _ in range(600):
            with suppress(OSError, http.client.HTTPException):
                answer = request(self.rng.choice(self.ports), method, path, body,
                                 {"Idempotency-Key": key} if key else {}, timeout=3)
                if answer.status not in (502, 503, 504):
                    assert answer.status < 300, answer.body
                    return answer.json
            time.sleep(0.1)
        raise TimeoutError(f"{method} {path} never got an answer.")

    def act(self) -> None:
        graph = random_graph(self.rng)
        job = self.ask("POST", "/v1/jobs?preset=fast&max_dimension=12", graph,
                       f"{self.rng.getrandbits(96):x}")
        action = self.rng.random()
        if action < 0.15:
            job = self.ask("POST", job["links"]["self"] + "/cancel")
        elif action < 0.8:
            job = self.ask("GET", job["links"]["self"] + "?wait=1&include=partition")
        self.jobs[job["id"]] = job
        time.sleep(0.1)

    def act_until(self, done: threading.Event) -> None:
        while not done.wait(0):
            self.act()


@contextmanager
def mixed_load(ports: Sequence[int], seed: int) -> Iterator[list[Client]]:
    clients = [Client(ports, seed * CLIENTS + number) for number in range(CLIENTS)]
    done = threading.Event()
    with ThreadPoolExecutor(CLIENTS) as pool:
        runs = [pool.submit(client.act_until, done) for client in clients]
        try:
            yield clients
        finally:
            done.set()
    for run in runs:
        run.result()


def audit(postgres: Postgres, url: str, server: Service, clients: Sequence[Client]) -> int:
    """Each acknowledged job is there, no other is, and each ended once. Returns their number."""
    jobs = {job_id: job for client in clients for job_id, job in client.jobs.items()}
    until(lambda: server.get("/readyz").status == 200)
    for seen in jobs.values():
        job = await_end(server, seen)
        assert job["status"] in ("succeeded", "cancelled"), job
    for table in "jobs", "ends":
        assert sorted(postgres.query(url, f"SELECT id FROM {table}")) == sorted(jobs), table
    return len(jobs)


def pin_ports(replicas: Sequence[Service]) -> list[int]:
    for replica in replicas:
        replica.flags += ("--listen", f"127.0.0.1:{replica.port}")
    return [replica.port for replica in replicas]


def harass(postgres: Postgres, replicas: Sequence[Service], rounds: int,
           rng: random.Random) -> None:
    """Kills, restarts of the database and freezes past the lease, in turn."""
    for number in range(rounds):
        time.sleep(rng.uniform(0.3, 1.5))
        victim = rng.choice(replicas)
        if number % 3 == 0:
            victim.stop(signal.SIGKILL)
            victim.start()
        elif number % 3 == 1:
            postgres.stop(rng.choice([signal.SIGINT, signal.SIGQUIT]))
            postgres.start()
        else:
            victim.process.send_signal(signal.SIGSTOP)
            time.sleep(LEASE + 3)
            victim.process.send_signal(signal.SIGCONT)


def survive(postgres: Postgres, url: str, replicas: Sequence[Service], rounds: int,
            seed: int) -> int:
    postgres.query(url, RECORD_ENDS)
    with mixed_load(pin_ports(replicas), seed) as clients:
        harass(postgres, replicas, rounds, random.Random(seed))
    return audit(postgres, url, replicas[0], clients)


def survive_failover(pooler: Pooler, url: str, replicas: Sequence[Service], rounds: int,
                     seed: int) -> int:
    """Midway, the primary crashes for good, and the pooler is led to its synchronous standby."""
    rng = random.Random(seed)
    primary = pooler.postgres
    primary.query(url, RECORD_ENDS)
    with Postgres(primary) as standby:
        primary.await_standby_on_commit()
        with mixed_load(pin_ports(replicas), seed) as clients:
            harass(primary, replicas, rounds // 2, rng)
            time.sleep(3)
            primary.stop(signal.SIGQUIT)
            standby.promote()
            pooler.lead_to(standby)
            harass(standby, replicas, rounds - rounds // 2, rng)
        return audit(standby, standby.url(url.rsplit("/", 1)[1]), replicas[0], clients)


@contextmanager
def proxy(ports: Sequence[int]) -> Iterator[tuple[int, Path]]:
    """nginx with the cluster's own settings, but for the addresses. Yields its port and folder."""
    port = free_port()
    site = (ROOT / "docker" / "nginx.conf").read_text()
    site = site.replace("listen 8080;", f"listen 127.0.0.1:{port};").replace(
        "server eigencut:8080 resolve;", "".join(f"server 127.0.0.1:{each};" for each in ports))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        paths = "".join(f"{kind}_temp_path {kind};"
                        for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        (Path(folder) / "nginx.conf").write_text(
            f"daemon off; pid pid; events {{}} http {{ access_log off; {paths}\n{site} }}")
        with subprocess.Popen(["/usr/sbin/nginx", "-p", folder, "-c", "nginx.conf", "-e",
                               f"{folder}/log"]) as nginx:
            try:
                until((Path(folder) / "pid").exists, 20)
                yield port, Path(folder)
            finally:
                nginx.terminate()


def restart_in_turn(postgres: Postgres, url: str, replicas: Sequence[Service], seed: int) -> int:
    postgres.query(url, RECORD_ENDS)
    with proxy(pin_ports(replicas)) as (port, _), mixed_load([port], seed) as clients:
        for replica in replicas:
            time.sleep(1)
            assert replica.stop() == 0
            replica.start()
        time.sleep(1)
    return audit(postgres, url, replicas[0], clients)
