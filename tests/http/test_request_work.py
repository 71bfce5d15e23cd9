"""A request takes turns and can be stopped, however small its body is."""
import gzip
import http.client
import json
import select
import socket
import sqlite3
from contextlib import ExitStack, closing

import numpy as np
import pytest

from checked import KARATE, connect, problem
from service import until
from uploads import upload, warnings

# This has under 256 KiB, and takes many seconds to read.
COSTLY = "".join(f"{i},{i}\n" for i in range(20_000))
POINTS = "/v1/graphs?input_format=points&neighbors="


def send(caller, target, body):
    headers = {"Host": "localhost", "Content-Length": len(body), **caller.credentials}
    lines = "".join(f"{name}: {value}\r\n" for name, value in headers.items())
    return connect(caller, f"POST {target} HTTP/1.1\r\n{lines}\r\n{body}")


def answer_on(client):
    response = http.client.HTTPResponse(client)
    response.begin()
    return response.status, json.loads(response.read())


def are_unanswered(clients):
    return not select.select(clients, [], [], 0)[0]


def await_reading(operator, count):
    """Waits until so many costly uploads have reserved their 12 bytes for each neighbour."""
    until(lambda: operator.metric("memory_reserved_bytes") > count * 20_000 * 1000 * 12)


def operator_of(server):
    return server.as_caller(server.env.get("EIGENCUT_TOKEN", ""))


@pytest.mark.concurrent
@pytest.mark.parametrize("has_users", [True, False])
def test_costly_uploads_hold_up_nobody_and_stop_when_their_clients_leave(start, site, has_users):
    server = (site if has_users else start)("--memory", "8G")
    operator = operator_of(server)
    ann, bob = server.as_users("ann", "bob") if has_users else (server, server)
    with ExitStack() as stack:
        clients = [stack.enter_context(send(ann, POINTS + "1000", COSTLY)) for _ in range(8)]
        await_reading(operator, 2)
        assert bob.get("/v1/jobs").json["items"] == []
        assert bob.cancel(bob.submit(KARATE))["id"]
        assert server.get("/readyz").status == 200
        if has_users:
            assert upload(bob, b"a b\n" * 100_000)["edge_count"] == 1
        assert are_unanswered(clients)
    until(lambda: server.log.read_text().count("code=client-left") == 8)
    until(lambda: operator.metric("memory_reserved_bytes") == 0)
    assert [graph["node_count"] for graph in ann.get("/v1/graphs").json["items"]] == (
        [] if has_users else [34])


@pytest.mark.concurrent
def test_reading_stops_at_shutdown(start):
    server = start("--memory", "8G")
    with send(server, POINTS + "1000", COSTLY) as client:
        await_reading(server, 1)
        assert server.stop() == 0
        status, answer = answer_on(client)
    assert (status, answer["code"]) == (503, "stopping")


@pytest.mark.concurrent
def test_a_client_that_has_only_finished_sending_gets_its_graph(start):
    server = start("--memory", "8G")
    body = "".join(f"{i},{i}\n" for i in range(3000))
    with ExitStack() as stack:
        others = [stack.enter_context(send(server, POINTS + "1000", COSTLY)) for _ in range(2)]
        await_reading(server, 2)
        client = stack.enter_context(send(server, POINTS + "300&directed=true", body))
        client.shutdown(socket.SHUT_WR)
        assert select.select([client], [], [], 0.3)[0] == [] or client.recv(
            12, socket.MSG_PEEK) == b"HTTP/1.1 100"
        for other in others:
            other.close()
        status, graph = answer_on(client)
    assert (status, graph["edge_count"]) == (201, 3000 * 300)


def test_an_upload_that_starts_again_is_submitted_once(start):
    server = start()
    body = gzip.compress(b"# " + b"x" * (1 << 20) + b"\na b\nb c\n")
    key = {"Idempotency-Key": "once"}
    jobs = [server.request("POST", "/v1/jobs", body, key, wait=60).json for _ in range(2)]
    assert jobs[0]["id"] == jobs[1]["id"] and len(server.get("/v1/jobs").json["items"]) == 1
    assert jobs[0]["graph_id"] == upload(server, "a b\nb c\n")["id"]


@pytest.mark.parametrize("shape", ["sorted", "equal", "grid"])
@pytest.mark.parametrize("count", [1, 7])
def test_equally_near_neighbours_go_to_the_lower_number(server, shape, count):
    numbers = np.arange(1200)
    points = {"sorted": np.c_[numbers, numbers], "equal": np.c_[numbers % 3, numbers % 2],
              "grid": np.c_[numbers // 30, numbers % 30]}[shape]
    graph = upload(server, "".join(f"{x},{y}\n" for x, y in points), input_format="points",
                   neighbors=count, rescale=False, directed=True)
    distances = ((points[:, None] - points[None]) ** 2).sum(axis=2).astype(float)
    np.fill_diagonal(distances, np.inf)
    nearest = np.argsort(distances, axis=1, kind="stable")[:, :count]
    arcs = server.get(f"/v1/graphs/{graph['id']}", include="data").json["data"]["edges"]
    assert {(int(arc["source"]), int(arc["target"])) for arc in arcs} == {
        (point, other) for point in numbers for other in nearest[point]}


@pytest.mark.parametrize("options", [
    {}, {"preset": "paper"}, {"directed": True, "seed": 5}, {"communities": 3, "weight": "none"},
    {"input_format": "points", "neighbors": 6, "resolution": "auto"}])
def test_a_job_s_own_options_repeat_it(server, options):
    rows = "".join(f"{i},{i * step % 41}\n" for i in range(41) for step in (2, 7))
    job = server.run(rows, include="partition", **options)
    again = server.post(job["links"]["graph"] + "/jobs", {"options": job["options"]}, wait=60,
                        include="partition").json
    assert again["partition"] == job["partition"]
    assert all(value in (None, job["options"][name]) for name, value in again["options"].items())
    assert again["options"]["weight"] is None


def test_options_for_reading_do_not_pass_silently_on_a_stored_graph(server):
    plain, arcs, signed = (
        f"/v1/graphs/{upload(server, body, **options)['id']}/jobs" for body, options in [
            (KARATE, {}), (KARATE, {"directed": True}), ("a b 2\nb c -1", {"negative": "keep"})])
    for path, options in [(plain, {"directed": True}), (arcs, {"directed": False}),
                          (signed, {"negative": "drop"})]:
        problem(server.post(path, {"options": options}), 422, "conflicting-options")
    problem(server.post(plain, directed=False), 422, "unknown-option")
    assert "options-not-applied" in warnings(server.post(plain, {"options": {"weight": "x"}}).json)


def test_a_job_s_options_do_not_carry_its_labels(server):
    path = f"/v1/graphs/{upload(server, 'a b')['id']}/jobs"
    job = server.post(path, {"options": {"start": {"a": 0, "b": 1}}}).json
    refusal = problem(server.post(path, {"options": job["options"]}), 422)
    assert "does not carry them" in refusal["detail"]


def test_a_long_segment_of_a_path_is_read_whole(server):
    job = server.run(KARATE)
    path = job["links"]["self"] + "/communities/"
    for zeros in (15, 300):
        assert server.get(path + "0" * zeros + "1").json == server.get(path + "1").json
        problem(server.get(path + "0" * zeros + "x"), 404)
    problem(server.get(path + "1%000"), 404)
    for tail in ("0", "0" * 3000, "%C3%A9" * 1000):
        problem(server.get(job["links"]["self"] + tail), 404, "job-not-found")
        problem(server.get(job["links"]["graph"] + tail), 404, "graph-not-found")
        problem(server.get("/assets/main.js" + tail), 404, "not-found")


@pytest.mark.concurrent
def test_the_server_is_not_ready_while_its_threads_are_stalled(start, request):
    if request.config.getoption("--store") != "sqlite":
        pytest.skip("The test locks a SQLite file.")
    server = start()
    with ExitStack() as stack:
        database = stack.enter_context(closing(sqlite3.connect(server.database, timeout=60)))
        database.execute("BEGIN IMMEDIATE")
        clients = [stack.enter_context(send(server, "/v1/graphs", f"a {i}")) for i in range(9)]
        until(lambda: server.get("/readyz").json.get("code") == "requests-stalled", 30)
        database.rollback()
        assert answer_on(clients[-1])[0] == 201
    until(lambda: server.get("/readyz").status == 200)
