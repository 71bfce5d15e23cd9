"""HTTP as clients really speak it."""
import gzip
import http.client
import signal
import socket
import time
from contextlib import ExitStack

import pytest

from checked import KARATE, LES_MISERABLES, connect, post_headers, problem
from service import Answer, edge_list, until

HEALTH = "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n"


def answer_on(client):
    response = http.client.HTTPResponse(client)
    response.begin()
    return Answer(response.status, response.headers, response.read())


def exchange(server, line, *headers, body=b""):
    with connect(server, "\r\n".join([f"{line} HTTP/1.1", *headers, "", ""])) as client:
        client.sendall(body)
        return answer_on(client)


@pytest.mark.parametrize("count", [127, 128, 256])
def test_any_number_of_sockets_ready_at_once(start, count):
    server = start("--idle-timeout", "600")
    with ExitStack() as stack:
        clients = [stack.enter_context(connect(server, HEALTH)) for _ in range(count)]
        assert all(answer_on(client).status == 200 for client in clients)
        server.process.send_signal(signal.SIGSTOP)
        time.sleep(0.1)
        for client in clients:
            client.sendall(HEALTH.encode())
        server.process.send_signal(signal.SIGCONT)
        assert all(answer_on(client).status == 200 for client in clients)


def test_a_steady_reader_gets_it_all_and_a_stalled_one_is_dropped(start):
    server = start("--idle-timeout", "1")
    graph = server.post("/v1/graphs", edge_list((node, node + 1) for node in range(130_000)))
    target = graph.headers["Location"] + "?include=data"
    with socket.socket() as stalled, connect(server, f"GET {target} HTTP/1.0\r\n\r\n") as steady:
        stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        stalled.connect(("127.0.0.1", server.port))
        stalled.sendall(f"GET {target} HTTP/1.0\r\n\r\n".encode())
        response = http.client.HTTPResponse(steady)
        response.begin()
        received = 0
        for _ in range(60):
            received += len(response.read(4000))
            time.sleep(0.1)
        assert received + len(response.read()) == int(response.headers["Content-Length"]) > 7e6
        until(lambda: "aborted=true" in server.log.read_text(), 30)


@pytest.mark.concurrent
@pytest.mark.parametrize("opening, body, statuses", [
    (post_headers(len(KARATE)), KARATE, (200, 202)),
    (post_headers(len(KARATE), "Prefer: wait=60\r\n"), KARATE, (200,)),
    ("GET /v1/jobs HTTP/1.1\r\nHost: localhost\r\n\r\n", b"", (200,)), (HEALTH, b"", (200,)),
], ids=["submit", "wait", "list", "health"])
def test_a_client_that_has_finished_sending_is_answered(start, opening, body, statuses):
    server = start("--idle-timeout", "600")
    with connect(server, opening) as client:
        client.sendall(body)
        client.shutdown(socket.SHUT_WR)
        assert answer_on(client).status in statuses
        assert client.recv(1) == b""


@pytest.mark.concurrent
@pytest.mark.parametrize("pause", [0, 1])
def test_more_clients_than_connections_all_get_an_answer(start, pause):
    server = start("--max-connections", "10")
    with ExitStack() as stack:
        clients = [stack.enter_context(connect(server)) for _ in range(30)]
        time.sleep(pause)
        for client in clients:
            client.sendall(post_headers(4, "Expect: 100-continue\r\n").encode())
        statuses = [client.recv(12, socket.MSG_PEEK)[-3:] for client in clients]
        assert sorted(statuses) == [b"100"] * 10 + [b"503"] * 20
        refused = answer_on(clients[statuses.index(b"503")])
        assert problem(refused, 503, "too-many-connections") and refused.headers["Retry-After"]


def test_every_line_of_a_repeated_header_counts(server):
    view = server.run(LES_MISERABLES)["links"]["dendrogram"]
    packed = exchange(server, f"GET {view}", "Accept-Encoding: br", "Accept-Encoding: gzip")
    assert packed.headers["Content-Encoding"] == "gzip"
    assert exchange(server, f"GET {view}", 'If-None-Match: "a"', 'If-None-Match: "b"',
                    f"If-None-Match: {packed.headers['ETag']}").status == 304
    body = gzip.compress(KARATE)
    post = "POST /v1/jobs", f"Content-Length: {len(body)}"
    waited = exchange(server, *post, 'Prefer: a="b,wait=0"', 'Prefer: wait="50"', body=body)
    assert waited.json["status"] == "succeeded"
    problem(exchange(server, *post, "Content-Encoding: gzip", "Content-Encoding: br", body=body),
            415)
    for lines in ["Content-Length: 1"], ["Host: localhost", "Host: example.org"]:
        problem(exchange(server, *post, *lines), 400, "invalid-header")


@pytest.mark.parametrize("coding", ["gzip", "identity"])
def test_a_304_has_the_length_of_the_whole_answer(start, coding):
    server = start()
    for path in server.run(LES_MISERABLES)["links"]["dendrogram"], "/v1/openapi.yaml":
        headers = {"Accept-Encoding": coding, "If-None-Match": "*"}
        answers = [server.get(path, headers=headers) for _ in range(2)]
        size = len(server.get(path, headers={"Accept-Encoding": coding}).body)
        assert [(each.status, int(each.headers["Content-Length"])) for each in answers] == [
            (304, size)] * 2
        with connect(server, f"GET {path} HTTP/1.1\r\nIf-None-Match: *\r\n\r\n") as client:
            assert answer_on(client).status == 304
            client.sendall(HEALTH.encode())
            assert answer_on(client).status == 200


def test_an_absolute_target(server):
    assert exchange(server, "GET http://localhost:1/v1/jobs?limit=1").status == 200
    assert exchange(server, "GET HTTP://localhost").headers.get_content_type() == "text/html"
    problem(exchange(server, "GET http://example.org/v1/jobs", "Host: localhost"), 403)


@pytest.mark.parametrize("codings", [["gzip, chunked"], ["gzip", "chunked"], ["identity"]])
def test_other_transfer_codings_are_refused(server, codings):
    problem(exchange(server, "POST /v1/jobs", *(f"Transfer-Encoding: {each}" for each in codings)),
            501, "unsupported-transfer-encoding")
