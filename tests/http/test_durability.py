"""Crashes, restarts, full disks and damage."""
import resource
import signal
import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

import crashes
from checked import ALL_VIEWS, KARATE, medium_graph, problem, start_slow_job, views
from service import BINARY, until

pytestmark = pytest.mark.own_store


def edit(path, sql):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(sql)


def refusal(database):
    run = subprocess.run([BINARY, "--listen", "127.0.0.1:0", "--db", database],
                         capture_output=True, text=True, timeout=60)
    assert run.returncode == 1
    return run.stderr


def disk_use(server):
    return sum(path.stat().st_size for path in server.database.parent.glob("eigencut.db*"))


@pytest.mark.heavy
def test_nothing_acknowledged_is_lost(start):
    assert len(crashes.survive(start(), rounds=6, seed=1).jobs) > 6


def test_a_job_fails_after_three_crashes_but_not_three_shutdowns(start):
    server = start()
    job = start_slow_job(server)
    for how in [signal.SIGTERM] * 3 + [signal.SIGKILL] * 3:
        server.await_phase(job, "refine")
        server.stop(how)
        server.start()
    assert server.look(job)["error"]["code"] == "crashed"


@pytest.mark.concurrent
def test_sigterm_answers_waiting_clients_and_requeues(start):
    server = start()
    job = start_slow_job(server)
    with ThreadPoolExecutor(5) as pool:
        waits = [pool.submit(server.look, job, wait=300) for _ in range(5)]
        until(lambda: server.metric("http_waiting_clients") == 5)
        assert server.stop() == 0
    assert [wait.result()["status"] for wait in waits] == ["queued"] * 5


def test_a_full_disk_gives_507_until_there_is_room(start):
    server = start("--workers", "1")
    kept = server.run(KARATE, include=ALL_VIEWS)

    def limit_files(size):
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    limit_files(2 * 2 ** 20)
    problem(server.post("/v1/jobs", "".join(f"{i} {i + 1}\n" for i in range(200000))), 507)
    problem(server.get("/readyz"), 503)
    assert server.look(kept, include=ALL_VIEWS) == kept
    server.run(medium_graph(), preset="paper", max_dimension=250)
    assert "cache-write-failed" in server.log.read_text()
    pairs = "".join(f"{i} {i + 1}\n" for i in range(0, 60000, 2))
    # An exact spectral stage keeps a tree of every node, so the result is too large to store.
    job = server.submit(pairs, preset="fast", max_dimension=1)
    until(lambda: "result-write-failed" in server.log.read_text())
    limit_files(resource.RLIM_INFINITY)
    assert server.look(job, wait=60)["result"]["community_count"] == 30000
    assert server.get("/readyz").status == 200


@pytest.mark.parametrize("damage", [
    "UPDATE eigenvectors SET data = zeroblob(length(data)) WHERE position = 12",
    "UPDATE eigenvectors SET data = substr(data, 1, 50) WHERE position = 0",
    "DELETE FROM eigenvectors WHERE position = 3",
])
def test_a_damaged_basis_is_recomputed(start, damage):
    server = start()

    def run():
        return server.run(medium_graph(), preset="paper", max_dimension=20, include=ALL_VIEWS)

    expected = views(run())
    edit(server.database, damage)
    mended, cached = run(), run()
    assert mended["result"]["eigenbasis"] != "cached" == cached["result"]["eigenbasis"]
    assert views(mended) == views(cached) == expected


def test_databases_that_are_refused(start, tmp_path):
    server = start()
    assert "in use" in refusal(server.database)
    server.stop()
    edit(server.database, "PRAGMA user_version = 999")
    assert "newer version" in refusal(server.database)
    edit(tmp_path / "other.db", "CREATE TABLE notes (text)")
    (tmp_path / "notes.txt").write_text("not a database\n" * 100)
    for path in tmp_path / "other.db", tmp_path / "notes.txt":
        before = path.read_bytes()
        assert "database" in refusal(path) and path.read_bytes() == before


def test_a_failed_migration_leaves_nothing_behind(tmp_path):
    path = tmp_path / "clash.db"
    edit(path, f"PRAGMA application_id = {int.from_bytes(b'EGCT', 'big')};"
               "CREATE TABLE eigenvectors (x)")
    assert "eigenvectors" in refusal(path)
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("SELECT name FROM sqlite_schema").fetchall() == [("eigenvectors",)]


def test_a_live_backup_opens_whole(start, tmp_path):
    server = start()
    job = server.run(KARATE, include=ALL_VIEWS)
    start_slow_job(server)
    subprocess.run(["sqlite3", "-readonly", server.database, "VACUUM INTO 'backup.db'"],
                   cwd=tmp_path, check=True)
    assert start("--db", str(tmp_path / "backup.db")).look(job, include=ALL_VIEWS) == job


def test_eviction_and_expiry_give_space_back(start):
    server = start("--cache-size", "1M")
    origins = [server.run(medium_graph(seed), preset="paper", max_dimension=64)["result"]
               ["eigenbasis"] for seed in (0, 0, 1, 0)]
    assert origins == ["computed", "cached", "computed", "computed"]
    assert 0 < server.metric("cache_bytes") <= 2 ** 20
    server.stop()
    assert disk_use(server) > 1_500_000
    server.flags = ("--cache-size", "0", "--job-ttl", "0.5")
    server.start()
    until(lambda: not server.get("/v1/jobs").json["items"] and disk_use(server) < 800_000)
    assert len(server.get("/v1/graphs").json["items"]) == 2
