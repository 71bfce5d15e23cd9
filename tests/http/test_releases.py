"""The two promises, held against the recording of each release in tests/releases."""
import base64
import gzip
import json
import re
import subprocess

import pytest

from keys import OPERATOR_TOKEN, write_key_set
from service import BINARY, ROOT

RELEASES = sorted(path.parent for path in (ROOT / "tests" / "releases").glob("*/client.json.gz"))
JOB_ID = re.compile(r"\b[0-9a-f]{32}\b")
ADDED_FIELDS = re.compile(r',"evidence":[^,]+,"weak":\w+')
SAME_VALUE = {"code", "type", "status", "graph_id", "pointer", "line", "column", "options",
              "node_count", "edge_count", "total_weight", "component_count", "data"}
SAME_HEADER = {"Content-Type", "Content-Encoding", "Access-Control-Allow-Origin"}

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def recorded(release, name):
    return gzip.decompress((release / f"{name}.gz").read_bytes())


def kind_of(value):
    return float if type(value) is int else type(value)


def assert_kept(old, new, where, exactly):
    """Every field is still there with its type, and with `exactly` its value. More may be added."""
    if old is None and not exactly:
        return  # it had no value yet
    assert kind_of(new) == kind_of(old), where
    if isinstance(old, dict):
        assert old.keys() <= new.keys(), where
        for name, value in old.items():
            is_graph_id = name == "id" and len(str(value)) == 64
            assert_kept(value, new[name], f"{where} {name}",
                        exactly or name in SAME_VALUE or is_graph_id)
    elif where.endswith("warnings") and not exactly:
        assert {item["code"] for item in old} <= {item["code"] for item in new}, where
    elif isinstance(old, list):
        assert len(new) == len(old) if exactly else bool(new) >= bool(old), where
        for index, pair in enumerate(zip(old, new)):
            assert_kept(*pair, f"{where} {index}", exactly)
    elif exactly:
        assert new == old, where


def series(metrics):
    return {line.rsplit(" ", 1)[0] for line in metrics.splitlines()
            if not line.startswith(("#", "eigencut_build_info"))}


def assert_same_kind_of_answer(exchange, answer):
    where = f"{exchange['method']} {exchange['target']}"
    assert answer.status == exchange["status"], (where, answer.body)
    for name, value in exchange["answer_headers"].items():
        assert name in answer.headers, (where, name)
        assert name not in SAME_HEADER or answer.headers[name] == value, (where, name)
    old = exchange["answer"]
    if exchange["target"] == "/metrics" and answer.status == 200:
        assert series(old) <= series(answer.body.decode())
    elif "format=csv" in where:
        assert answer.body.decode().startswith(old.splitlines()[0]), where
    elif "format=tree" in where:  # a better tree has another shape
        assert_kept({**old, "children": []}, answer.json, where, False)
    elif answer.status == 202:  # a worker may or may not have taken it yet
        assert_kept({**old, "status": answer.json["status"], "started_at": None}, answer.json,
                    where, False)
    elif not isinstance(old, str):
        assert_kept(old, answer.json, where, False)


def test_the_releases_are_recorded():
    assert {"a3f6052", "5c2868b", "6f2c640"} <= {release.name for release in RELEASES}


def user_flags(recording, folder):
    keys = recording.get("keys")
    return ["--jwt-keys", write_key_set(folder / "keys.json", keys)] if keys else []


def operator_of(start, database, stored, folder):
    server = start("--db", database, *user_flags(stored, folder), EIGENCUT_TOKEN=OPERATOR_TOKEN)
    return server.as_caller(OPERATOR_TOKEN)


@each_release
def test_its_database_opens_whole(start, tmp_path, release):
    (tmp_path / "old.db").write_bytes(recorded(release, "eigencut.db"))
    stored = json.loads(recorded(release, "stored.json"))
    assert_opens_whole(operator_of(start, str(tmp_path / "old.db"), stored, tmp_path), stored)


@pytest.mark.own_store
@pytest.mark.parametrize("release", [path for path in RELEASES if path.name != "a3f6052"],
                         ids=lambda path: path.name)
def test_its_postgres_dump_opens_whole(start, postgres, tmp_path, release):
    url = postgres.new_database()
    subprocess.run([postgres.programs / "psql", "-Xq", "-v", "ON_ERROR_STOP=1", url], check=True,
                   input=recorded(release, "postgres.sql"), stdout=subprocess.DEVNULL)
    stored = json.loads(recorded(release, "postgres-stored.json"))
    assert_opens_whole(operator_of(start, url, stored, tmp_path), stored)


def corrected(answers, target):
    """The recorded answer, less its `cut` if components were grouped, which no cut can do."""
    job, _, view = target.rpartition("/")
    of_partition = view.startswith("dendrogram") and "stage=spectral" not in view
    if of_partition and '"components-grouped"' in answers[job]:
        return re.sub(r'"cut":\d+', '"cut":null', answers[target])
    return answers[target]


def assert_opens_whole(server, stored):
    for keyed in stored.get("keyed", []):
        headers = {name: key.encode() for name, key in keyed["headers"].items()}
        again = server.request("POST", keyed["target"], keyed["body"], headers)
        assert again.json["id"] == keyed["id"]
    for job_id in stored["unfinished"]:
        job = server.get(f"/v1/jobs/{job_id}", wait=300, include="partition").json
        assert job["status"] == "succeeded" and len(job["partition"]["membership"]) == 400
    assert_same_answers(server, stored["answers"])
    for token, answers in stored.get("users", {}).items():
        user = server.as_caller(token)
        assert_same_answers(user, answers)
        assert len(user.get("/v1/jobs").json["items"]) == 1


def assert_same_answers(server, answers):
    for target, body in answers.items():
        answer = server.get(target)
        if target.count("/") == 3:  # a graph or a job, which may gain fields
            assert_kept(json.loads(body), answer.json, target, True)
        else:
            known = answer.body.decode()
            if not ADDED_FIELDS.search(body):
                known = ADDED_FIELDS.sub("", known)
            assert known == corrected(answers, target), target
        if target.endswith("/partition"):
            assert_new_views_work(server, target.removesuffix("/partition"), answer.json)


def assert_new_views_work(server, job, partition):
    assert server.get(f"{job}/cover").json["memberships"].keys() == partition["membership"].keys()
    if server.get(server.get(job).json["links"]["graph"]).json["signed"]:
        return  # a signed graph has no levels
    for level in server.get(f"{job}/levels").json["levels"]:
        cut = server.get(f"{job}/partition", k=level["k"]).json
        assert cut["modularity"] == level["modularity"]


@each_release
def test_its_client_still_works(start, postgres, tmp_path, release):
    client = json.loads(recorded(release, "client.json"))
    for command in client["commands"]:
        run = subprocess.run([BINARY, *command["flags"]], capture_output=True, timeout=60)
        assert run.returncode == command["exit"], command
    for session in client["sessions"]:
        store = ["--db", postgres.new_database()] if session.get("needs_postgres") else []
        flags = [*store, *user_flags(session, tmp_path), *session["flags"]]
        replay(start(*flags, **session["variables"]), session["exchanges"])


def replay(server, exchanges):
    job_ids = {}

    def with_new_ids(text):
        return JOB_ID.sub(lambda old: job_ids.get(old[0], old[0]), text)

    for exchange in exchanges:
        body = with_new_ids(base64.b64decode(exchange["body"]).decode("latin-1")).encode("latin-1")
        answer = server.request(exchange["method"], with_new_ids(exchange["target"]), body,
                                exchange["headers"])
        assert_same_kind_of_answer(json.loads(with_new_ids(json.dumps(exchange))), answer)
        if "/jobs" in answer.headers.get("Location", ""):
            job_ids[exchange["answer"]["id"]] = answer.json["id"]
