"""What each user sees."""
import re
import subprocess

import pytest

from checked import KARATE, LES_MISERABLES, SPEC, problem, start_slow_job, view_formats
from keys import OPERATOR_TOKEN
from service import BINARY, ROOT

FIXED_ROUTES = re.findall(r'\{"([A-Z]+)", "(/[^"]*)", \w+,\s+([^}]*)\}',
                          (ROOT / "src" / "server" / "http" / "routes.c").read_text())
ROUTES = FIXED_ROUTES + [("POST" if view == "compare" else "GET", f"/v1/jobs/{{id}}/{view}", "")
                         for view in view_formats()]


def ask(caller, method, pattern, job):
    path = (pattern.replace("/graphs/{id}", "/graphs/" + job["graph_id"])
            .replace("{id}", job["id"]).replace("{number}", "0").replace("{name}", "main.js"))
    body = {"/v1/jobs": KARATE, "/v1/graphs": KARATE, "/v1/jobs/{id}/compare": {"job": job["id"]}}
    return caller.request(method, path, body.get(pattern) if method == "POST" else None)


def ids(caller, path, **query):
    return [item["id"] for item in caller.get(path, **query).json["items"]]


def test_the_walk_has_every_route():
    assert {(method.lower(), pattern) for method, pattern, _ in ROUTES} == {
        (method, pattern) for pattern, item in SPEC["paths"].items() for method in item
        if method != "parameters"}


def test_every_route_as_the_owner_another_the_operator_and_nobody(site):
    nobody = site()
    operator = nobody.as_caller(OPERATOR_TOKEN)
    for number, (method, pattern, flags) in enumerate(ROUTES):
        owner, other = nobody.as_users("ann", f"other {number}")
        job = owner.run(LES_MISERABLES)
        if "EC_PUBLIC" in flags:
            for caller in nobody, other, owner, operator:
                assert ask(caller, method, pattern, job).status == 200
            continue
        problem(ask(nobody, method, pattern, job), 401)
        if pattern == "/metrics":
            problem(ask(owner, method, pattern, job), 403, "operator-only")
            assert ask(operator, method, pattern, job).status == 200
            continue
        assert owner.look(job) == job  # so that the server remembers it
        answer = ask(other, method, pattern, job)
        if "{id}" in pattern:
            absent = ask(other, method, pattern, {"id": "0" * 32, "graph_id": "0" * 64})
            assert problem(answer, 404) and absent.body == answer.body.replace(
                job["id"].encode(), b"0" * 32).replace(job["graph_id"].encode(), b"0" * 64)
        else:
            assert answer.status < 300 and job["graph_id"] not in answer.body.decode()
        assert owner.look(job) == job
        for caller in owner, operator:
            job = owner.run([[f"{number} {caller is owner}", 1], [1, 2]])
            answer = ask(caller, method, pattern, job)
            assert answer.status < 300, (method, pattern, answer.body)
            if method == "GET" and "{id}" not in pattern:
                assert job["graph_id"] in answer.body.decode()
            if method == "DELETE":
                problem(owner.get(job["links"]["self"]), 404)


def test_anothers_job_is_no_start_no_comparison_and_no_match_for_an_etag(site):
    ann, bob = site().as_users("ann", "bob")
    hers, his = ann.run(KARATE), bob.run(KARATE)
    for answer in (bob.post("/v1/jobs", KARATE, start=hers["id"]),
                   bob.post(his["links"]["graph"] + "/jobs", {"options": {"start": hers["id"]}}),
                   bob.post(his["links"]["self"] + "/compare", {"job": hers["id"]})):
        problem(answer, 422, "job-not-found")
    tag = ann.get(hers["links"]["partition"]).headers["ETag"]
    problem(bob.request("GET", hers["links"]["partition"], None, {"If-None-Match": tag}), 404)
    assert ids(bob, "/v1/jobs", graph_id=hers["graph_id"]) == [his["id"]]
    assert ids(bob, "/v1/jobs", status="succeeded") == [his["id"]]


def test_another_cannot_stop_or_await_a_running_job(site):
    ann, bob = site().as_users("ann", "bob")
    job = start_slow_job(ann)
    problem(bob.post(job["links"]["self"] + "/cancel"), 404)
    problem(bob.request("DELETE", job["links"]["self"]), 404)
    problem(bob.get(job["links"]["self"], wait=300), 404)
    assert ann.look(job)["status"] == "running"


def test_a_graph_is_new_to_each_user_and_outlives_anothers_delete(site):
    ann, bob = site().as_users("ann", "bob")
    first = ann.post("/v1/graphs", KARATE)
    hers = ann.run(KARATE)
    second = bob.post("/v1/graphs", KARATE)
    assert (first.status, second.status, bob.post("/v1/graphs", KARATE).status) == (201, 201, 200)
    assert first.json["id"] == second.json["id"]
    assert first.json["created_at"] < second.json["created_at"]
    his = bob.run(KARATE)
    assert hers["result"]["eigenbasis"] == his["result"]["eigenbasis"] == "computed"
    assert ann.request("DELETE", hers["links"]["graph"]).status == 204
    assert ids(ann, "/v1/graphs") == ids(ann, "/v1/jobs") == []
    assert bob.look(his) == his and bob.get(his["links"]["partition"]).status == 200
    assert bob.run(KARATE)["result"]["eigenbasis"] == "cached"


def test_the_operator_works_on_a_copy_of_its_own(site):
    server = site()
    operator = server.as_caller(OPERATOR_TOKEN)
    ann, bob = server.as_users("ann", "bob")
    path = ann.post("/v1/graphs", KARATE).headers["Location"]
    job = operator.post(path + "/jobs", wait=300).json
    assert job["status"] == "succeeded" and "owner" not in job and ids(ann, "/v1/jobs") == []
    assert ann.run(KARATE)["result"]["eigenbasis"] == "computed"
    bob.run(KARATE)
    assert [graph.get("owner") for graph in operator.get("/v1/graphs").json["items"]] == [
        "bob", None, "ann"]
    assert len(ids(operator, "/v1/jobs", graph_id=job["graph_id"])) == 3
    assert operator.request("DELETE", path).status == 204
    assert ann.get(path).status == bob.get(path).status == 200
    assert operator.request("DELETE", path).status == 204
    assert ann.get(path).status == bob.get(path).status == operator.get(path).status == 404


def test_idempotency_keys_are_each_callers_own(site):
    server = site()
    callers = [*server.as_users("ann", "bob"), server.as_caller(OPERATOR_TOKEN)]
    first, again = ([caller.request("POST", "/v1/jobs", [[0, place + 1]],
                                    {"Idempotency-Key": "same"}).json["id"]
                     for place, caller in enumerate(callers)] for _ in range(2))
    assert first == again and len(set(first)) == 3


def test_any_name_is_a_user_of_its_own(site):
    names = ["é", "\\u00e9", "\\u00E9", "ann", "Ann", "ann ", '"', "' OR ''='", "%", "a/b",
             "🙂" * 63, '"' * 255]
    users = site().as_users(*names)
    jobs = [user.run([[1, 2]]) for user in users]
    assert [job["owner"] for job in jobs] == names
    assert [ids(user, "/v1/jobs") for user in users] == [[job["id"]] for job in jobs]


def test_what_was_stored_without_users_is_the_operators(start, key_file):
    server = start()
    job = server.run(KARATE)
    server.stop()
    server.flags += "--jwt-keys", str(key_file)
    server.env["EIGENCUT_TOKEN"] = OPERATOR_TOKEN
    server.start()
    ann, = server.as_users("ann")
    assert server.as_caller(OPERATOR_TOKEN).look(job) == job
    assert ids(ann, "/v1/jobs") == ids(ann, "/v1/graphs") == []


@pytest.mark.own_store
def test_an_import_keeps_the_owners(site, postgres):
    old = site()
    jobs = [user.run(KARATE) for user in old.as_users("ann", "böb")]
    old.stop()
    url = postgres.new_database()
    subprocess.run([BINARY, "--db", url, "--import", old.database], check=True)
    for user, job in zip(site("--db", url).as_users("ann", "böb"), jobs):
        assert user.get("/v1/jobs").json["items"] == [job]
        assert user.run(KARATE)["result"]["eigenbasis"] == "cached"


def test_deleting_users_copies_is_logged(site):
    server = site()
    operator = server.as_caller(OPERATOR_TOKEN)
    users = list(server.as_users("ann", "bob", "cy"))
    path, = {caller.post("/v1/graphs", KARATE).headers["Location"] for caller in [operator, *users]}
    for caller in users[0], operator:
        assert caller.request("DELETE", path).status == 204
    assert "user-copies-deleted" not in server.log.read_text()
    assert operator.request("DELETE", path).status == 204
    assert [user.get(path).status for user in users] == [404] * 3
    assert f"user-copies-deleted graph={path.split('/')[-1]} copies=2" in server.log.read_text()
