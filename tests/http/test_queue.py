"""The order in which jobs start."""
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest

from checked import KARATE, as_json, queue_slow_job, start_slow_job
from service import until


@pytest.mark.concurrent
@pytest.mark.parametrize("threads", ["1", "2"])
def test_a_small_job_passes_large_ones_which_keep_their_order(start, threads):
    server = start("--workers", "1", "--threads", threads)
    running = start_slow_job(server)
    queued = [queue_slow_job(server) for _ in range(3)]
    assert [job["queue_position"] for job in queued] == [1, 2, 3]
    assert server.run(KARATE)["queue_position"] is server.look(running)["queue_position"] is None
    server.cancel(queued[1])
    assert [job["queue_position"] for job in server.get("/v1/jobs").json["items"]] == [
        None, 2, None, 1, None]
    server.cancel(running)
    until(lambda: server.look(queued[0])["status"] == "running")
    assert server.look(queued[2])["queue_position"] == 1


def test_a_job_that_waits_for_memory_holds_up_no_small_one(start):
    server = start("--workers", "2", "--threads", "2", "--memory", "32M")
    start_slow_job(server)
    waiting = queue_slow_job(server)
    server.run(KARATE)
    assert server.look(waiting)["status"] == "queued"


@pytest.mark.concurrent
@pytest.mark.parametrize("workers", ["1", "2"])
def test_a_stream_of_small_jobs_starves_no_large_one(start, workers):
    server = start("--workers", workers, "--threads", "2")
    large = {}

    def stream():
        for _ in range(3000):
            if large.get("progress", {}).get("phase") == "refine":
                return True
            server.run(KARATE)

    with ThreadPoolExecutor(6) as pool:
        streams = [pool.submit(stream) for _ in range(6)]
        until(lambda: server.metric('jobs_finished_total{status="succeeded"}') > 6)
        large.update(server.look(start_slow_job(server)))
    assert all(each.result() for each in streams)


@pytest.mark.heavy
def test_more_threads_than_blas_takes(start):
    server = start("--threads", "256", "--workers", "256")
    graphs = [as_json(nx.gnm_random_graph(500, 2000, seed)) for seed in range(256)]
    paths = [server.post("/v1/graphs", graph).headers["Location"] for graph in graphs]
    with ThreadPoolExecutor(256) as pool:
        jobs = pool.map(lambda path: server.post(path + "/jobs", preset="paper", solver="dense",
                                                 max_dimension=4, wait=300).json, paths)
    assert {job["status"] for job in jobs} == {"succeeded"}
