"""No user can crowd out another."""
import gzip
import sqlite3
import subprocess
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import pytest

from checked import (KARATE, LES_MISERABLES, connect, medium_graph, post_headers, problem,
                     queue_slow_job, slow_graph, start_slow_job)
from keys import OPERATOR_TOKEN, sign
from service import BINARY, ROOT, edge_list, until


@pytest.fixture
def replicas(request, site):
    """Two servers on PostgreSQL, and the same one twice on SQLite."""
    def start_both(*flags):
        first = site(*flags)
        if request.config.getoption("--store") == "sqlite":
            return [first, first]
        return [first, site(*flags, "--db", first.flags[1])]

    return start_both


def path_graph(name, length):
    return edge_list((f"{name}{node}", f"{name}{node + 1}") for node in range(length))


@pytest.mark.concurrent
def test_the_limit_on_jobs_holds_under_concurrent_requests(replicas):
    servers = replicas("--user-max-jobs", "3", "--workers", "1")
    anns = [server.as_caller(sign("ann")) for server in servers]
    path = start_slow_job(anns[0])["links"]["graph"] + "/jobs"
    with ThreadPoolExecutor(16) as pool:
        answers = list(pool.map(lambda i: anns[i % 2].post(path, preset="best"), range(16)))
    assert Counter(answer.status for answer in answers) == {202: 2, 429: 14}
    refused = anns[0].post("/v1/jobs", KARATE)
    assert problem(refused, 429, "too-many-jobs") and refused.headers["Retry-After"]
    assert len(anns[0].get("/v1/graphs").json["items"]) == 1
    servers[0].as_caller(sign("bob")).run(KARATE)
    assert all(queue_slow_job(servers[0].as_caller(OPERATOR_TOKEN)) for _ in range(4))
    anns[1].cancel(next(answer.json for answer in answers if answer.status == 202))
    anns[0].run(KARATE)


def test_one_user_cannot_fill_the_queue(site):
    ann, bob = site("--max-queue", "4", "--workers", "1").as_users("ann", "bob")
    path = start_slow_job(ann)["links"]["graph"] + "/jobs"
    assert [ann.post(path, preset="best").status for _ in range(4)] == [202, 429, 429, 429]
    bob.run(KARATE)


@pytest.mark.concurrent
def test_the_limit_on_storage_holds_under_concurrent_requests(replicas):
    servers = replicas("--user-max-storage", "100K")
    ann, bob = servers[0].as_users("ann", "bob")
    graphs = [path_graph(name, 1000) for name in "abcdefghijklmnop"]
    in_turn = [bob.post("/v1/graphs", graph).status for graph in graphs]
    anns = [server.as_caller(sign("ann")) for server in servers]
    with ThreadPoolExecutor(16) as pool:
        answers = list(pool.map(lambda i: anns[i % 2].post("/v1/graphs", graphs[i]), range(16)))
    assert Counter(answer.status for answer in answers) == Counter(in_turn)
    assert set(in_turn) == {201, 413} and bob.post("/v1/graphs", graphs[0]).status == 200
    refused = next(place for place, answer in enumerate(answers) if answer.status == 413)
    detail = problem(ann.post("/v1/graphs", graphs[refused]), 413, "storage-full")["detail"]
    assert ann.request("DELETE", detail.split("DELETE ")[1].split()[0]).status == 204
    assert ann.post("/v1/graphs", graphs[refused]).status == 201
    assert "smaller" in problem(ann.post("/v1/graphs", path_graph("", 20_000)), 413)["detail"]


def in_database(request, server, sql):
    """The first column of the answer, on either store."""
    if request.config.getoption("--store") == "postgres":
        return request.getfixturevalue("postgres").query(server.flags[1], sql)
    with closing(sqlite3.connect(server.database)) as database, database:
        return [row[0] for row in database.execute(sql)]


def stored_for_jobs(request, server):
    """The bytes of every text and blob that the jobs have."""
    texts = sum(len(text.encode()) for column in (
        "options", "warnings", "read_as", "summary", "problem", "request_key")
        for text in in_database(request, server, f"SELECT coalesce({column}, '') FROM jobs"))
    return texts + sum(int(size) for table in ("start_chunks", "result_chunks") for size
                       in in_database(request, server, f"SELECT length(data) FROM {table}"))


def counted_for_jobs(request, server):
    return sum(map(int, in_database(request, server, "SELECT bytes FROM jobs")))


def test_long_ids_cannot_store_more_than_the_limit(request, site):
    server = site("--user-max-storage", "1M")
    ann, = server.as_users("ann")
    graph = [["é" * 500 + str(node), "é" * 500 + str(node + 1)] for node in range(5)]
    for _ in range(400):
        answer = ann.post("/v1/jobs", graph, wait=300)
        if answer.status != 200:
            break
    problem(answer, 413, "storage-full")
    assert 0.75 * 2 ** 20 < stored_for_jobs(request, server) <= 2 ** 20


def test_every_text_of_a_job_counts(request, site):
    server = site()
    ann, = server.as_users("ann")
    first = ann.run("é b\né b\nc d\n", headers={"Idempotency-Key": "k" * 255})
    assert first["warnings"]
    ann.run("é b\nc d\n", start=first["id"])
    assert ann.submit(KARATE, timeout=1e-9, wait=300)["status"] == "failed"
    slow = start_slow_job(ann)
    assert counted_for_jobs(request, server) > stored_for_jobs(request, server)
    ann.cancel(slow)
    assert counted_for_jobs(request, server) == stored_for_jobs(request, server)


@pytest.mark.own_store
def test_the_texts_of_a_releases_jobs_count(start, postgres, tmp_path):
    release = ROOT / "tests" / "releases" / "6f2c640"
    file = tmp_path / "old.db"
    file.write_bytes(gzip.decompress((release / "eigencut.db.gz").read_bytes()))
    imported, restored = postgres.new_database(), postgres.new_database()
    subprocess.run([BINARY, "--db", imported, "--import", file], check=True)
    subprocess.run([postgres.programs / "psql", "-Xq", restored], check=True, capture_output=True,
                   input=gzip.decompress((release / "postgres.sql.gz").read_bytes()))
    for address in str(file), restored:
        start("--db", address).stop()
    sql = """SELECT bytes - (SELECT sum(length(data)) FROM result_chunks WHERE job_id = jobs.id),
                    options || warnings || read_as || summary || coalesce(request_key, '')
             FROM jobs WHERE owner <> ''"""
    with closing(sqlite3.connect(file)) as database:
        rows = database.execute(sql).fetchall()
    rows += [row.split("|", 1) for url in (imported, restored) for row in postgres.query(url, sql)]
    assert len(rows) == 6 and all(int(size) == len(texts.encode()) for size, texts in rows)


def test_results_count_from_the_submission_on(site):
    server = site("--user-max-storage", "1M")
    ann, = server.as_users("ann")
    path = ann.post("/v1/graphs", medium_graph()).headers["Location"] + "/jobs"
    answers = [ann.post(path, preset="fast") for _ in range(8)]
    jobs = [ann.look(answer.json, wait=300) for answer in answers if answer.status < 300]
    assert {job["status"] for job in jobs} == {"succeeded"}
    assert "jobs on this graph" in problem(answers[-1], 413, "storage-full")["detail"]
    assert ann.request("DELETE", jobs[0]["links"]["self"]).status == 204
    assert ann.post(path, preset="fast", wait=300).json["status"] == "succeeded"


@pytest.mark.own_store
def test_no_result_outgrows_the_room_kept_for_it(site):
    server = site()
    ann, = server.as_users("ann")
    with closing(sqlite3.connect(server.database)) as database:
        database.executescript("""
            CREATE TABLE rooms (kept, taken);
            CREATE TRIGGER note AFTER UPDATE OF bytes ON jobs
                BEGIN INSERT INTO rooms VALUES (old.bytes, new.bytes); END""")
        for graph in [[1, 2]], path_graph("", 3), path_graph("", 301), LES_MISERABLES:
            for options in ({}, {"preset": "fast"}, {"preset": "paper"}, {"communities": 2},
                            {"max_dimension": 200}, {"refine": "false"}, {"directed": "true"}):
                ann.run(graph, **options)
        ann.run(path_graph("", 301), objective="bipartite", communities=3)
        rooms = database.execute("SELECT * FROM rooms").fetchall()
    assert len(rooms) == 29 and all(0 < taken <= kept for kept, taken in rooms)


def test_users_take_turns_and_positions_are_true(site):
    server = site("--workers", "1")
    operator = server.as_caller(OPERATOR_TOKEN)
    ann, bob = server.as_users("ann", "bob")
    running = start_slow_job(ann)
    counts = (ann, 12), (bob, 2), (operator, 1)
    jobs = [queue_slow_job(caller) for caller, count in counts for _ in range(count)]
    places = [operator.look(job)["queue_position"] for job in jobs]
    assert places == [1, 4, *range(6, 16), 2, 5, 3]
    assert [job["queue_position"] for job in bob.get("/v1/jobs").json["items"]] == [5, 2]
    assert [job["queue_position"] for job in operator.get("/v1/jobs", status="queued").json[
        "items"]] == places[::-1]
    bob.run(KARATE)
    for _, job in sorted(zip(places, jobs))[:6]:
        operator.cancel(running)
        until(lambda: operator.look(job)["status"] == "running")
        running = job


def test_users_who_submit_one_job_after_another_starve_nobody(site):
    server = site("--workers", "1")
    ann, *others = server.as_users("ann", "bob", "cy", "dee")
    running = ann, start_slow_job(ann)
    waiting = [(user, queue_slow_job(user)) for user in (ann, *others, ann)]
    last = waiting[-1]
    for _ in range(8):
        running[0].cancel(running[1])
        if running[0] is not ann:
            waiting.append((running[0], queue_slow_job(running[0])))
        until(lambda: any(user.look(job)["status"] == "running" for user, job in waiting))
        running = next((user, job)
                       for user, job in waiting if user.look(job)["status"] == "running")
        waiting.remove(running)
    assert last not in waiting


def test_a_cancelled_job_gives_its_turn_back(site):
    ann, bob = site("--workers", "1").as_users("ann", "bob")
    start_slow_job(ann)
    _, his = ([queue_slow_job(user) for _ in range(5)] for user in (ann, bob))
    for job in his[:4] + his[:1]:
        bob.cancel(job)
    assert [bob.look(his[4])["queue_position"], queue_slow_job(bob)["queue_position"]] == [2, 4]


@pytest.mark.own_store
@pytest.mark.parametrize("late", [{}, {"preset": "fast"}, {"preset": "best", "timeout": 0.2}],
                         ids=["alike", "shorter", "large"])
def test_a_job_waits_for_few_of_anothers_small_ones(site, postgres, late):
    url = postgres.new_database()
    ann, bob = site("--db", url, "--workers", "0").as_users("ann", "bob")
    jobs = [ann.submit(medium_graph()) for _ in range(11)] + [ann.submit(KARATE)]
    assert jobs[-1]["queue_position"] == 1  # her own shorter job passes
    jobs.append(bob.submit(slow_graph() if "timeout" in late else medium_graph(), **late))
    operator = site("--db", url, "--workers", "1").as_caller(OPERATOR_TOKEN)
    starts = [operator.look(job, wait=300)["started_at"] for job in jobs]
    assert sum(start < starts[-1] for start in starts) in (1, 2)


def as_ann(more=""):
    return f"Authorization: Bearer {sign('ann')}\r\n{more}"


def test_a_users_uploads_in_progress_are_bounded(site):
    server = site("--max-connections", "32", "--memory", "64M")
    ann, bob = server.as_users("ann", "bob")
    with ExitStack() as clients:
        for _ in range(4):
            clients.enter_context(connect(server, post_headers(1000, as_ann())))
        until(lambda: ann.post("/v1/graphs", KARATE).status == 429, 10)
        assert ann.get("/v1/jobs").status == 200 and bob.run(KARATE)
    until(lambda: ann.post("/v1/graphs", KARATE).status < 300, 10)
    with connect(server, post_headers(10 << 20, as_ann()) + " " * (9 << 20)):
        until(lambda: server.as_caller(OPERATOR_TOKEN).metric("memory_reserved_bytes") > 8 << 20)
        padded = KARATE + b" " * (1 << 20)
        problem(ann.post("/v1/graphs", padded), 429, "too-many-uploads")
        assert ann.run(KARATE) and bob.run(padded)
    assert "half" in problem(bob.post("/v1/graphs", KARATE + b" " * (33 << 20)), 413)["detail"]


def test_a_users_long_polls_and_other_requests_are_bounded(site):
    server = site("--max-connections", "32")
    operator = server.as_caller(OPERATOR_TOKEN)
    ann, bob = server.as_users("ann", "bob")
    job = start_slow_job(ann)
    get = f"GET {job['links']['self']}?wait=300 HTTP/1.1\r\nHost: localhost\r\n"
    with ExitStack() as clients:
        for _ in range(4):
            clients.enter_context(connect(server, get + as_ann("\r\n")))
        until(lambda: operator.metric("http_waiting_clients") == 4)
        assert ann.look(job, wait=300)["status"] == "running"
        for _ in range(8):
            clients.enter_context(connect(server, get + as_ann("Content-Length: 9\r\n\r\n")))
        until(lambda: ann.get("/v1/jobs").status == 429, 10)
        bob.run(KARATE)
    until(lambda: ann.get("/v1/jobs").status == 200, 10)
