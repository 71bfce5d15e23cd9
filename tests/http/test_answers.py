"""Large answers stay within the server's memory, and one k is one cut in every view."""
import itertools
import json
from collections import Counter

import pytest
from pytest import approx
from sklearn.metrics import adjusted_mutual_info_score

from checked import KARATE, LES_MISERABLES, communities, problem

MEBIBYTE = 2 ** 20


@pytest.mark.heavy
def test_an_answer_is_refused_before_it_outgrows_the_memory(start):
    ids = [f"{node:01000}" for node in range(500)]
    clique = {"nodes": [{"id": name} for name in ids],
              "links": [{"source": a, "target": b}
                        for a, b in itertools.combinations(range(500), 2)]}
    server = start("--memory", "64M")
    job = server.run(json.dumps(clique), preset="fast")
    path = job["links"]["self"]
    for target in (job["links"]["graph"] + "?include=data", f"{path}/partition?format=graphml",
                   f"{path}/communities/0"):  # each has 250 MB
        before = server.memory("VmRSS")
        server.forget_peak()
        problem(server.get(target), 413, "memory-limit")
        assert server.memory() - before < 66 * MEBIBYTE
    assert len(server.get(f"{path}/communities/0", top=200).body) > 40 * 10 ** 6
    assert len(server.get(f"{path}/partition").json["membership"]) == 500


def cut_of_merges(dendrogram, k):
    clusters = {index: {leaf} for index, leaf in enumerate(dendrogram["leaves"])}
    leaves = len(clusters)
    for step, (left, right, *_) in enumerate(dendrogram["merges"][:leaves - k]):
        clusters[leaves + step] = clusters.pop(left) | clusters.pop(right)
    return set(map(frozenset, clusters.values()))


def test_one_k_is_one_cut_where_a_fixed_community_is_in_pieces(server):
    labels = {"16": "far", "26": "far", "0": "left", "33": "right"}
    job = server.run({**json.loads(KARATE), "options": {"start": labels, "fixed": True}})
    path, dendrogram = job["links"]["self"], server.get(job["links"]["dendrogram"]).json
    assert dendrogram["cut"] is None
    own = server.get(f"{path}/partition").json["membership"]
    assert own["16"] == own["26"]
    for k in range(1, 9):
        partition = server.get(f"{path}/partition", k=k).json
        sizes = [community["size"] for community in partition["communities"]]
        assert communities(partition) == cut_of_merges(dendrogram, k)
        assert partition["modularity"] == dendrogram["modularity"][34 - k]
        assert server.get(f"{path}/dendrogram", top=k).json["leaf_sizes"] == sizes
        assert [node["size"] for node in server.get(f"{path}/overview", k=k).json["nodes"]] == sizes
        assert server.get(f"{path}/communities/0", k=k).json["size"] == sizes[0]


def test_other_k_cuts_the_other_job(server):
    job = server.run(LES_MISERABLES)
    path, itself = job["links"]["self"], {"job": job["id"]}

    def labels(**cut):
        return list(server.get(f"{path}/partition", **cut).json["membership"].values())

    same = server.post(f"{path}/compare", itself, k=30, other_k=30).json
    assert (same["ami"], same["k"], same["other_k"]) == (approx(1), 30, 30)
    for query, other in ({}, labels()), ({"other_k": 3}, labels(k=3)):
        scores = server.post(f"{path}/compare", itself, k=30, **query).json
        assert (scores["k"], scores["other_k"]) == (30, len(Counter(other)))
        assert scores["ami"] == approx(adjusted_mutual_info_score(labels(k=30), other))
    assert server.post(f"{path}/compare", itself, stage="spectral").json["stage"] == "spectral"
    assert "other_k runs from 1 to 77" in problem(
        server.post(f"{path}/compare", itself, other_k=78), 422)["detail"]
    problem(server.post(f"{path}/compare", "Valjean,a\nJavert,b\n", other_k=2), 422)


@pytest.mark.heavy
def test_long_ids_count_in_a_jobs_memory(start, tmp_path):
    database = "--db", str(tmp_path / "shared.db")
    roomy = start(*database)
    path = roomy.post("/v1/graphs", "".join(f"{node:01000} {node + 1:01000}\n"
                                            for node in range(30000))).headers["Location"]
    roomy.stop()
    tight = start(*database, "--memory", "28M")  # the ids alone have 30 MB
    problem(tight.post(path + "/jobs", preset="fast"), 422, "memory-limit")
    problem(tight.get(path, include="data"), 413, "memory-limit")
