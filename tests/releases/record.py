"""Records a release: a small database of each store that it wrote, and what a client of it saw.

    EIGENCUT_BINARY=RELEASED_BINARY PYTHONPATH=bench python3 tests/releases/record.py NAME

It writes the folder NAME beside itself, which tests/http/test_releases.py then holds every later
version to. A recording is never edited or made again.
"""
import gzip
import json
import signal
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import parse_qsl

from exchanges import (FOREST, KARATE, KEYS, LES_MISERABLES, MODELS, PRESETS, USER_TOKENS, VIEWS,
                       record_client)
from keys import OPERATOR_TOKEN, write_key_set
from planted import equal_groups
from postgres import Postgres
from service import Service, edge_list, until

# Few nodes, so that its results are small, and edges enough for the ways of a large graph.
BAND = edge_list((node, (node + step) % 1000) for node in range(1000) for step in range(1, 302))
BAND_VIEWS = ["partition", "partition?k=7", "dendrogram?top=9", "dendrogram?top=9&stage=spectral",
              "curve", "embedding?format=csv", "overview"]
KEYED = {"target": "/v1/jobs?seed=5&wait=60", "body": FOREST,
         "headers": {"Idempotency-Key": "clé-1"}}


def finish_jobs(server):
    jobs = [server.run(LES_MISERABLES, preset=preset) for preset in PRESETS]
    return jobs + [
        server.run(KARATE, metric="euclidean", resolution="auto"), server.run(FOREST),
        server.run(FOREST, largest_component=True),
        server.run({"nodes": list("abcde"), "edges": []}),
        server.run(LES_MISERABLES, start=jobs[0]["id"], resolution=1.5),
        server.run(KARATE, communities=3, max_size=14),
        server.run("1 2\n3 4\n5 6\n", communities=2),
        *(server.run(body, **dict(parse_qsl(query))) for query, body in MODELS),
        server.run({**json.loads(KARATE), "options": {"start": {0: "a", 33: "b"}, "fixed": True}}),
        server.submit(KARATE, timeout=1e-9, wait=60)]


@contextmanager
def server_with_users(*flags):
    """Yields the operator's client."""
    with tempfile.TemporaryDirectory() as folder:
        key_file = write_key_set(Path(folder) / "keys.json", KEYS)
        with Service("--workers", "1", "--jwt-keys", key_file, *flags,
                     env={"EIGENCUT_TOKEN": OPERATOR_TOKEN}) as server:
            yield server.as_caller(OPERATOR_TOKEN)


def answers_to_user(client):
    job = client.run("a b\nb c\nc a\nc d\nd e\ne f\nf d\n")
    return {target: client.get(target).body.decode()
            for target in (job["links"][name] for name in ("self", "graph", "partition"))}


def fill_and_crash(server):
    """Leaves jobs of every status, and returns the answers that must never change."""
    slow = edge_list(equal_groups(400, 4, 10, 0.3, 0)[0])
    jobs = [*finish_jobs(server), server.cancel(server.submit(slow, preset="best"))]
    large_jobs = [server.run(BAND, preset=preset) for preset in ("fast", "balanced")]
    keyed = server.request("POST", KEYED["target"], KEYED["body"],
                           {name: key.encode() for name, key in KEYED["headers"].items()}).json
    server.post("/v1/graphs", "stored,only\n")
    targets = [f"/v1/graphs/{graph['id']}" + ("?include=data" if graph["edge_count"] < 1e4 else "")
               for graph in server.get("/v1/graphs").json["items"]]
    targets += [job["links"]["self"] for job in jobs + large_jobs]
    targets += [f"{job['links']['self']}/{view}" for job in jobs for view in VIEWS]
    targets += [f"{job['links']['self']}/{view}" for job in large_jobs for view in BAND_VIEWS]
    answers = {target: server.get(target) for target in targets}
    users = {token: answers_to_user(server.as_caller(token)) for token in USER_TOKENS.values()}
    start = server.run(slow, preset="fast")["id"]
    unfinished = [server.submit(slow, preset="best", **options)
                  for options in ({}, {"seed": 1}, {"start": start, "communities": 4})]
    until(lambda: server.look(unfinished[0])["status"] == "running", 10)
    server.stop(signal.SIGKILL)
    return {"answers": {target: answer.body.decode() for target, answer in answers.items()
                        if answer.status == 200},
            "keys": KEYS, "users": users,
            "unfinished": [job["id"] for job in unfinished],
            "keyed": [{**KEYED, "id": keyed["id"]}]}


def record_sqlite():
    with server_with_users() as server:
        stored = fill_and_crash(server)
        with closing(sqlite3.connect(server.database)) as database:  # closing folds the log in
            statuses = {row[0] for row in database.execute("SELECT status FROM jobs")}
        assert len(statuses) == 5, statuses
        return server.database.read_bytes(), stored


def record_postgres(postgres):
    url = postgres.new_database()
    with server_with_users("--db", url) as server:
        stored = fill_and_crash(server)
    assert len(postgres.query(url, "SELECT DISTINCT status FROM jobs")) == 5
    dump = subprocess.check_output([postgres.programs / "pg_dump", "--no-owner", url])
    # Only the newest psql knows these two commands.
    return b"".join(line for line in dump.splitlines(keepends=True)
                    if not line.startswith((b"\\restrict", b"\\unrestrict"))), stored


def main(name):
    files = {}
    with Postgres() as postgres:
        files["eigencut.db"], files["stored.json"] = record_sqlite()
        files["postgres.sql"], files["postgres-stored.json"] = record_postgres(postgres)
        files["client.json"] = record_client(postgres)
    folder = Path(__file__).parent / name
    folder.mkdir()
    for file, content in files.items():
        if file.endswith(".json"):
            content = json.dumps(content, indent=1).encode()
        (folder / f"{file}.gz").write_bytes(gzip.compress(content, mtime=0))


if __name__ == "__main__":
    main(*sys.argv[1:])
