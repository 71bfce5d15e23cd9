"""Kills the server under a mixed load, and checks that nothing acknowledged is lost."""
import http.client
import random
import signal
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field

from service import Json, Service, edge_list

CLIENTS = 4


@dataclass
class Ledger:
    graphs: set[str] = field(default_factory=set)
    jobs: dict[str, Json] = field(default_factory=dict)  # as last seen
    deleted: set[str] = field(default_factory=set)


def random_graph(rng: random.Random) -> bytes:
    size = rng.choice([20, 200, 3000])
    return edge_list((node, rng.randrange(size)) for node in list(range(size)) * 2)


def act(server: Service, rng: random.Random, ledger: Ledger) -> None:
    graph = random_graph(rng)
    action = rng.random()
    if action < 0.2:
        ledger.graphs.add(server.post("/v1/graphs", graph).json["id"])
        return
    job = server.submit(graph, preset=rng.choice(["fast", "paper"]), max_dimension=12)
    ledger.graphs.add(job["graph_id"])
    if action < 0.3:
        assert server.request("DELETE", job["links"]["self"]).status == 204
        ledger.deleted.add(job["id"])
        return
    ledger.jobs[job["id"]] = job
    if action < 0.4:
        ledger.jobs[job["id"]] = server.cancel(job)
    elif action < 0.8:
        ledger.jobs[job["id"]] = server.look(job, wait=5, include="partition")


def keep_acting(server: Service, seed: float, ledger: Ledger) -> None:
    rng = random.Random(seed)
    try:
        for _ in range(1000):
            act(server, rng, ledger)
    except (OSError, http.client.HTTPException):
        pass  # the kill


def await_end(server: Service, seen: Json) -> Json:
    """A job that was seen to have ended must be just as it was."""
    job = server.look(seen, wait=300, include="partition")
    assert not seen["finished_at"] or {name: job[name] for name in seen} == seen
    return job


def audit(server: Service, ledger: Ledger) -> None:
    for graph in ledger.graphs:
        assert server.get(f"/v1/graphs/{graph}", include="data").status == 200
    for job_id in ledger.deleted:
        assert server.get(f"/v1/jobs/{job_id}").status == 404
    for seen in ledger.jobs.values():
        job = await_end(server, seen)
        # A cancel may have landed unanswered, and a job may have met three kills.
        assert job["status"] in ("succeeded", "cancelled") or job["error"]["code"] == "crashed"


def survive(server: Service, rounds: int, seed: int) -> Ledger:
    rng = random.Random(seed)
    ledger = Ledger()
    for _ in range(rounds):
        with ThreadPoolExecutor(CLIENTS) as pool:
            clients = [pool.submit(keep_acting, server, rng.random(), ledger)
                       for _ in range(CLIENTS)]
            time.sleep(rng.uniform(0.05, 0.9))
            server.stop(signal.SIGKILL)
        for client in clients:
            client.result()
        server.start()
        with closing(sqlite3.connect(f"file:{server.database}?mode=ro", uri=True)) as database:
            assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
            assert database.execute("PRAGMA foreign_key_check").fetchall() == []
    audit(server, ledger)
    return ledger
