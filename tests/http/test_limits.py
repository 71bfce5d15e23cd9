"""One client cannot take the server down."""
import gzip
from contextlib import ExitStack

import pytest

from checked import (KARATE, connect, medium_graph, post_headers, problem, queue_slow_job,
                     start_slow_job)
from service import until


def test_body_size(start):
    server = start("--max-body", "10K")
    large = b"a b\n" * 2_000_000
    for body in large, iter([large]), gzip.compress(large), b" " * 10241:
        problem(server.post("/v1/jobs", body), 413, "body-too-large")
    for headers in post_headers(20000, "Expect: 100-continue\r\n"), post_headers(10 ** 12):
        with connect(server, headers) as client:
            assert client.recv(12) == b"HTTP/1.1 413"
    server.run(KARATE.ljust(10240))


def test_queue_length(start):
    server = start("--workers", "1", "--max-queue", "1")
    running = start_slow_job(server)
    queued = queue_slow_job(server)
    refused = server.post("/v1/jobs", [[1, 2]])
    assert problem(refused, 503, "queue-full") and refused.headers["Retry-After"]
    assert len(server.get("/v1/graphs").json["items"]) == 1
    server.cancel(running)
    server.await_phase(queued, "refine")


@pytest.mark.concurrent
def test_memory(start):
    server = start("--workers", "2", "--threads", "2", "--memory", "32M")
    refused = problem(server.post("/v1/jobs", medium_graph(), max_dimension=2000), 422)
    assert refused["code"] == "memory-limit" and "32.0 MiB" in refused["detail"]
    problem(server.post("/v1/graphs", b"1 2\n" * 1_500_000), 413, "memory-limit")
    running = start_slow_job(server)
    assert server.metric("memory_reserved_bytes") > 16 * 2 ** 20
    waiting = server.post(running["links"]["graph"] + "/jobs", preset="best", max_dimension=2,
                          wait=0.5).json
    assert waiting["status"] == "queued"
    server.cancel(running)
    server.await_phase(waiting, "refine")
    server.cancel(waiting)
    until(lambda: server.metric("memory_reserved_bytes") == 0)


@pytest.mark.concurrent
def test_slow_clients_are_dropped_but_waiting_ones_are_not(start):
    server = start("--idle-timeout", "1", "--workers", "1")
    for opening in "GET /healthz HTTP/1.1\r\nX: ", post_headers(100000):
        with connect(server, opening) as client, pytest.raises(ConnectionError):
            until(lambda: not client.send(b"a"), 20)
    with connect(server, post_headers(100)) as client:
        assert client.recv(12) == b"HTTP/1.1 408"
    assert server.look(start_slow_job(server), wait=2.5)["status"] == "running"


@pytest.mark.concurrent
def test_connections(start):
    server = start("--max-connections", "8")
    with ExitStack() as clients:
        for _ in range(30):
            clients.enter_context(connect(server))
        assert server.get("/healthz").status == 200  # idle connections make room
        for _ in range(8):
            client = clients.enter_context(
                connect(server, post_headers(100, "Expect: 100-continue\r\n")))
            assert client.recv(12) == b"HTTP/1.1 100"
        problem(server.get("/healthz"), 503, "too-many-connections")
    until(lambda: server.get("/healthz").status == 200)


@pytest.mark.concurrent
def test_a_client_that_stops_waiting_leaves_its_job_running(start):
    server = start("--workers", "1")
    running = start_slow_job(server)
    queued = queue_slow_job(server)
    with connect(server, f"GET {queued['links']['self']}?wait=300 HTTP/1.0\r\n\r\n"):
        until(lambda: server.metric("http_waiting_clients") == 1)
    until(lambda: server.metric("http_waiting_clients") == 0)
    server.cancel(running)
    server.await_phase(queued, "refine")
