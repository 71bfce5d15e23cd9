"""The routes, and the life of a job."""
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest

from checked import (KARATE, SPEC, as_json, medium_graph, problem, resolve, start_slow_job)
from service import until


def test_graph_routes(start):
    server = start()
    first, second = server.post("/v1/graphs", KARATE), server.post("/v1/graphs", KARATE)
    assert (first.status, second.status) == (201, 200) and first.json == second.json
    path = first.headers["Location"]
    assert server.get(path).json == {**first.json, "read_as": None}
    exported = server.get(path, include="data").json
    for body in exported, exported["data"]:
        assert server.post("/v1/graphs", body).json["id"] == first.json["id"]
    job = server.post(path + "/jobs", {"options": {"preset": "paper", "seed": 3}},
                      seed=4, wait=60).json
    assert (job["options"]["preset"], job["options"]["seed"]) == ("paper", 4)
    again = server.post(path + "/jobs", {"options": job["options"]}, wait=60).json
    assert again["options"] == job["options"] and again["result"]["eigenbasis"] == "cached"
    problem(server.post(path + "/jobs", weight="none"), 422)
    problem(server.post(path + "/jobs", {"preset": "paper"}), 422)
    assert server.request("DELETE", path).status == 204
    for gone in path, job["links"]["self"], job["links"]["curve"]:
        problem(server.get(gone), 404)
    problem(server.post(path + "/jobs"), 404)
    assert server.metric("cache_bytes") == 0


def test_lists(start):
    server = start()
    jobs = [server.run([[0, size % 3 + 1]]) for size in range(5)]
    seen, cursor = [], {}
    for _ in range(3):
        page = server.get("/v1/jobs", limit=2, **cursor).json
        seen += page["items"]
        cursor = {"cursor": page["next"]}
    assert seen == jobs[::-1] and page["next"] is None
    assert server.get("/v1/jobs", graph_id=jobs[0]["graph_id"], status="succeeded").json == {
        "items": [jobs[3], jobs[0]], "next": None}
    assert server.get("/v1/jobs", status="failed").json["items"] == []
    graphs = server.get("/v1/graphs", limit=3).json
    assert [graph["id"] for graph in graphs["items"]] == [job["graph_id"] for job in jobs[2::-1]]
    assert graphs["next"] is None
    for query in {"limit": 0}, {"cursor": "x"}, {"status": "done"}, {"page": 2}:
        problem(server.get("/v1/jobs", **query), 422)


@pytest.mark.parametrize("query, hint", [
    ("preset=quick", "balanced, fast, best, paper"), ("presett=fast", "preset, laplacian"),
    ("refine", "false, true"), ("max_dimension=0", "4096"), ("max_dimension=4097", "4096"),
    ("max_dimension=2.5", "whole"), ("seed=4294967296", "4294967295"), ("seed=-1", "0 to"),
    ("resolution=0", "positive"), ("resolution=nan", "positive"), ("timeout=3601", "3600"),
    ("wait=soon", "seconds"), ("include=all", "partition, dendrogram"), ("%FF=%00", "preset"),
    ("seed=1&seed=2", "two values"),
])
def test_bad_options_list_the_good_ones(server, query, hint):
    assert hint in problem(server.post(f"/v1/jobs?{query}", KARATE), 422)["detail"]


def test_the_spec_has_every_option_and_default(server):
    options = dict(SPEC["components"]["schemas"]["Options"]["properties"])
    parameters = {item["name"]: item["schema"]
                  for item in map(resolve, SPEC["paths"]["/v1/jobs"]["post"]["parameters"])}
    applied = server.run(KARATE)["options"]
    assert applied.keys() == options.keys() <= parameters.keys()
    assert all(applied[name] == parameters[name].get("default", applied[name]) for name in options)
    assert not any("default" in option for option in options.values())  # or clients must send it
    del options["input_format"], options["distance"], options["rescale"]  # each needs its own file
    for name, option in options.items():
        for value in filter(None, option.get("enum", [])):
            assert server.run("1 2 1\n2 3 1\n", **{name: value})["options"][name] == value


def test_methods_and_paths(server):
    assert server.get("/healthz").status == server.get("/readyz").status == 200
    assert server.get("/v1/openapi.yaml").body.startswith(b"openapi:")
    head = server.request("HEAD", "/healthz")
    assert (head.status, head.body) == (200, b"")
    refused = server.request("PUT", "/v1/jobs", KARATE)
    assert refused.status == 405 and {"GET", "POST"} <= set(refused.headers["Allow"].split(", "))
    for path in "/v1", "/v1/jobs/", "/v1/jobs/%FF", "/v1/jobs/" + "a" * 500, "/assets/..%2Fx":
        problem(server.get(path), 404)


@pytest.mark.concurrent
def test_life_of_a_job(start):
    server = start("--workers", "1")
    running = start_slow_job(server)
    answer = server.post("/v1/jobs", medium_graph(), preset="paper", max_dimension=200,
                         headers={"Prefer": "respond-async, wait=0.1"})
    queued = answer.json
    assert (answer.status, queued["status"], queued["started_at"]) == (202, "queued", None)
    assert answer.headers["Location"] == queued["links"]["self"]
    problem(server.get(queued["links"]["partition"]), 409)
    problem(server.request("DELETE", queued["links"]["graph"]), 409)
    with ThreadPoolExecutor(40) as pool:
        waits = [pool.submit(server.look, job, wait=300) for job in [running, queued] * 20]
        until(lambda: server.metric("http_waiting_clients") == 40)
        cancelled = server.cancel(running)
    assert [wait.result()["status"] for wait in waits] == ["cancelled", "succeeded"] * 20
    assert server.cancel(running) == cancelled
    assert server.cancel(queued)["status"] == "succeeded"

    doomed = start_slow_job(server)
    assert server.request("DELETE", doomed["links"]["self"]).status == 204
    problem(server.request("DELETE", doomed["links"]["self"]), 404)
    server.run(KARATE)


def test_progress_rises_through_the_phases(server):
    job = server.submit(medium_graph(3), preset="paper", max_dimension=200)
    seen = []
    until(lambda: seen.append(server.look(job)["progress"]) or seen[-1]["phase"] == "done")
    fractions = [progress["fraction"] for progress in seen]
    assert fractions == sorted(fractions) and fractions[-1] == 1
    assert {"eigensolve", "sweep"} <= {progress["phase"] for progress in seen}


@pytest.mark.concurrent
@pytest.mark.parametrize("phase, options", [
    ("eigensolve", {"max_dimension": 4000}),
    ("eigensolve", {"max_dimension": 4000, "solver": "arpack"}),
    pytest.param("sweep", {"max_dimension": 32, "linkage": "centroid", "laplacian": "regularized"},
                 marks=pytest.mark.heavy),
])
def test_cancelling_frees_the_worker(start, phase, options):
    server = start("--workers", "1")
    graph = nx.star_graph(40000) if phase == "sweep" else nx.grid_2d_graph(100, 100)
    job = server.submit(as_json(graph), preset="paper", **options)
    server.await_phase(job, phase)
    assert server.cancel(job)["status"] == "cancelled"
    assert server.submit(KARATE, solver="arpack", wait=60)["status"] == "succeeded"


@pytest.mark.concurrent
def test_a_job_waiting_for_arpack_or_a_basis_can_time_out(start):
    server = start("--workers", "3")
    path = as_json(nx.path_graph(20000))
    server.await_phase(server.submit(path, preset="paper", solver="arpack"), "eigensolve")
    for graph in path, as_json(nx.path_graph(20001)):
        job = server.submit(graph, preset="paper", solver="arpack", timeout=0.3, wait=60)
        assert (job["status"], job["error"]["code"]) == ("failed", "timeout")


@pytest.mark.concurrent
def test_a_retry_with_its_key_gives_the_first_job(start):
    server = start()
    stored = server.post("/v1/graphs", KARATE).headers["Location"] + "/jobs"
    for key, path, body in ("a", "/v1/jobs", KARATE), ("b", stored, None):
        def send(**options):
            return server.request("POST", path, body, {"Idempotency-Key": key}, **options)

        with ThreadPoolExecutor(4) as pool:
            ids = set(pool.map(lambda _: send(seed=1).json["id"], range(4)))
        assert ids == {send(seed=1, wait=60).json["id"]}
        problem(send(seed=2), 422, "idempotency-key-reused")
    problem(server.request("POST", "/v1/jobs", "1 2\n", {"Idempotency-Key": "a"}, seed=1), 422)
    assert len(server.get("/v1/jobs").json["items"]) == 2
