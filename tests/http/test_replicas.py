"""Several servers on one PostgreSQL."""
import json
import os
import shutil
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

import cluster
from checked import (ALL_VIEWS, KARATE, LES_MISERABLES, medium_graph, problem, slow_graph,
                     start_slow_job)
from postgres import owned_folder
from service import BINARY, until
from test_releases import assert_opens_whole, each_release, operator_of, recorded

pytestmark = pytest.mark.own_store


@pytest.fixture
def url(postgres):
    return postgres.new_database()


@pytest.fixture
def replica(start, url):
    return lambda *flags: start("--db", url, *flags)


def run_command(*flags):
    return subprocess.run([BINARY, *flags], capture_output=True, text=True, timeout=60)


@pytest.mark.parametrize("preset", ["paper", "balanced"])
def test_both_stores_give_the_same_bytes(start, replica, preset):
    servers = start(), replica()
    for graph in KARATE, LES_MISERABLES, medium_graph():
        jobs = [server.run(graph, preset=preset, max_dimension=16) for server in servers]
        for view in [*ALL_VIEWS.split(","), "graph"]:
            first, second = (server.get(job["links"][view]) for server, job in zip(servers, jobs))
            if view == "graph":
                assert first.json["id"] == second.json["id"]
            else:
                assert first.body == second.body


@pytest.mark.concurrent
def test_any_replica_answers_for_any_job(replica):
    with ThreadPoolExecutor(3) as pool:  # they migrate at once
        worker, front, other = pool.map(lambda count: replica("--workers", count), "100")
    done = front.run(KARATE, include=ALL_VIEWS)
    assert other.look(done, include=ALL_VIEWS) == done
    slow = start_slow_job(front)
    with ThreadPoolExecutor(1) as pool:
        waiting = pool.submit(other.look, slow, wait=300)
        assert front.cancel(slow)["status"] == "cancelled" == waiting.result()["status"]
    assert front.run(KARATE)["result"]["eigenbasis"] == "cached"  # so the worker is free
    assert worker.request("DELETE", done["links"]["graph"]).status == 204
    for server in front, other:
        problem(server.get(done["links"]["partition"]), 404)


def test_a_basis_is_computed_once(replica):
    servers = [replica("--workers", "1") for _ in range(3)]
    jobs = [server.submit(medium_graph(), preset="paper", max_dimension=100) for server in servers]
    origins = [servers[0].look(job, wait=300)["result"]["eigenbasis"] for job in jobs]
    assert sorted(origins) == ["cached", "cached", "computed"]


def test_a_replica_takes_only_what_fits_it(replica):
    start_slow_job(replica("--workers", "1"))
    small = replica("--workers", "1", "--memory", "24M")
    job = small.submit(slow_graph(), preset="paper", max_dimension=256)
    small.run(KARATE)
    assert small.look(job)["status"] == "queued"


@pytest.mark.heavy
def test_the_job_of_a_frozen_replica_runs_elsewhere(replica, postgres, url):
    frozen = replica("--workers", "1")
    job = start_slow_job(frozen)
    other = replica("--workers", "1")
    claim = postgres.query(url, "SELECT claim FROM jobs")
    frozen.process.send_signal(signal.SIGSTOP)
    try:
        until(lambda: postgres.query(url, "SELECT claim FROM jobs WHERE status = 'running'")
              not in ([], claim), 60)
    finally:
        frozen.process.send_signal(signal.SIGCONT)
    claim = postgres.query(url, "SELECT claim FROM jobs")
    frozen.run(KARATE)  # its one worker has let go
    assert frozen.stop() == 0 and other.look(job)["status"] == "running"
    assert postgres.query(url, "SELECT claim FROM jobs ORDER BY seq LIMIT 1") == claim


def test_all_goes_on_after_an_outage(replica, postgres):
    server = replica()
    job = server.submit(medium_graph(), preset="paper", max_dimension=250)
    until(lambda: server.look(job)["status"] != "queued")
    postgres.stop()
    try:
        for answer in server.get(job["links"]["self"]), server.post("/v1/jobs", KARATE):
            assert problem(answer, 503) and answer.headers["Retry-After"]
        assert (server.get("/readyz").status, server.get("/healthz").status) == (503, 200)
        assert server.metric("database_up") == 0
    finally:
        postgres.start()
    until(lambda: server.get("/readyz").status == 200)
    assert server.look(job, wait=300)["status"] == "succeeded"
    assert postgres.PASSWORD not in server.log.read_text()


def test_no_password_is_shown(postgres, url, monkeypatch):
    for address in url + "_missing", url + "?nonsense=1", url.replace("@", "%zz@"), \
            url.replace("@", "@["), url.replace("-of-", "/of@"), url.replace("://", ":/"):
        monkeypatch.setenv("EIGENCUT_DB", address)
        for flag in "--listen=127.0.0.1:0", "--help":
            run = run_command(flag)
            assert run.returncode == (flag != "--help")
            assert not any(word in run.stdout + run.stderr for word in ("s3cret", "the-store"))


@pytest.mark.parametrize("name", ["me@12:00.db", "http://a.db", "password=a.db"])
def test_a_file_whose_name_looks_like_an_address_is_a_file(start, tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    start("--db", f"{tmp_path}/{name}").run(KARATE)
    assert (tmp_path / name).read_bytes().startswith(b"SQLite")


@pytest.mark.parametrize("mode", [0o555, 0o777])
@pytest.mark.parametrize("left", [[""], ["", "-wal"], ["", "-wal", "-shm"]], ids="+".join)
def test_an_import_only_reads_its_folder(start, url, left, mode):
    old = start()
    job = old.run(KARATE, include="partition")
    old.stop(signal.SIGKILL if "-wal" in left else signal.SIGTERM)
    home, unprivileged = owned_folder("import")  # root could write in any folder
    folder = home / "what? 100% #1"
    folder.mkdir()
    try:
        for ending in left:
            shutil.copy(f"{old.database}{ending}", folder)
            (folder / f"eigencut.db{ending}").chmod(mode & 0o666)
        folder.chmod(mode)
        old.start()  # so that it ends as the fixture expects
        (home / "link").symlink_to(folder / "eigencut.db")
        before = {file: file.read_bytes() for file in folder.iterdir()}
        subprocess.run([shutil.copy(BINARY, home), "--db", url, "--import", "link"], check=True,
                       env={**os.environ, "HOME": str(home)}, **unprivileged)
        assert {file: file.read_bytes() for file in folder.iterdir()} == before
    finally:
        folder.chmod(0o755)
        shutil.rmtree(home)
    assert start("--db", url).look(job, include="partition") == job


@each_release
def test_a_release_is_imported_whole(start, postgres, url, tmp_path, release):
    file = tmp_path / "old.db"
    file.write_bytes(recorded(release, "eigencut.db"))
    assert run_command("--db", url, "--import", file).returncode == 0
    # As if it had been interrupted.
    postgres.query(url, "DELETE FROM eigenbases; DELETE FROM jobs WHERE seq > 2")
    assert run_command("--db", url, "--import", file).returncode == 0
    assert postgres.query(url, "SELECT count(*) > 0 FROM eigenvectors") == ["t"]
    stored = json.loads(recorded(release, "stored.json"))
    assert_opens_whole(operator_of(start, url, stored, tmp_path), stored)


@pytest.mark.heavy
def test_replicas_survive_kills_freezes_and_outages(replica, postgres, url):
    replicas = [replica("--workers", "1") for _ in range(3)]
    assert cluster.survive(postgres, url, replicas, rounds=5, seed=1) > 10


@pytest.mark.heavy
def test_a_rolling_restart_fails_no_request(replica, postgres, url):
    replicas = [replica("--workers", "1") for _ in range(3)]
    assert cluster.restart_in_turn(postgres, url, replicas, seed=1) > 10
