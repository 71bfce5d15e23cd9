"""The views, read by their real consumers."""
import csv
import io
import json
import os
import subprocess

import dendropy
import networkx as nx
import numpy as np
import pytest
from pytest import approx
from scipy.cluster.hierarchy import is_valid_linkage

from checked import (ALL_VIEWS, AWKWARD_IDS, KARATE, LES_MISERABLES, as_json, as_networkx,
                     communities, medium_graph, problem)

FOREST = "1 2\n3 4\n5 6"


def view(server, job, name, **query):
    answer = server.get(job["links"][name], **query)
    assert answer.status == 200, answer.body
    return answer


def replay(dendrogram, count):
    clusters = {i: frozenset([leaf]) for i, leaf in enumerate(dendrogram["leaves"])}
    for made, (left, right, _, _) in enumerate(dendrogram["merges"][:count], len(clusters)):
        clusters[made] = clusters.pop(left) | clusters.pop(right)
    return set(clusters.values())


def read_csv(answer):
    return list(csv.reader(io.StringIO(answer.body.decode(), newline="")))


def d3_hierarchy(answer):
    script = """const root = require('d3-hierarchy').hierarchy(
        JSON.parse(require('fs').readFileSync(0, 'utf8'))).sum(d => d.children ? 0 : d.size);
        console.log(JSON.stringify([root.value, root.leaves().map(leaf => leaf.data.name)]))"""
    return json.loads(subprocess.check_output(
        ["node", "-e", script], input=answer.body,
        env={**os.environ, "NODE_PATH": "/usr/share/nodejs"}))


@pytest.mark.parametrize("preset", ["paper", "balanced"])
def test_scipy_and_networkx_agree(server, preset):
    job = server.run(LES_MISERABLES, preset=preset, include=ALL_VIEWS)
    graph = as_networkx(server, job)
    dendrogram = job["dendrogram"]
    assert is_valid_linkage(np.array(dendrogram["merges"]), throw=True)
    assert replay(dendrogram, dendrogram["cut"]) == communities(job["partition"])
    sizes = [community["size"] for community in job["partition"]["communities"]]
    assert sizes == sorted(sizes, reverse=True)
    for community in job["partition"]["communities"]:
        nodes = community["nodes"]
        assert {job["partition"]["membership"][node] for node in nodes} == {community["id"]}
        assert community["internal_weight"] == graph.subgraph(nodes).size("weight")
        assert community["conductance"] == approx(nx.conductance(graph, nodes, weight="weight"))
    for k in 1, 2, 13, 77:
        partition = view(server, job, "partition", k=k).json
        assert communities(partition) == replay(dendrogram, 77 - k)
        assert partition["modularity"] == dendrogram["modularity"][77 - k] == approx(
            nx.community.modularity(graph, communities(partition)))
    assert all(view(server, job, name).json == job[name] for name in ALL_VIEWS.split(","))


def test_k_and_top_give_their_range(server):
    job = server.run(FOREST)
    for name, query in (("partition", {"k": 2}), ("partition", {"k": 7}), ("partition", {"k": "x"}),
                        ("dendrogram", {"top": 2})):
        assert "3 to 6" in problem(server.get(job["links"][name], **query), 422)["detail"]
    for name, query in (("curve", {"k": 3}), ("partition", {"format": "newick"}),
                        ("dendrogram", {"format": "csv"}), ("embedding", {"dimensions": 3})):
        problem(server.get(job["links"][name], **query), 422)


def test_top_keeps_the_highest_clusters(server):
    job = server.run(KARATE, include="dendrogram")
    top = view(server, job, "dendrogram", top=6).json
    partition = view(server, job, "partition", k=6).json
    assert is_valid_linkage(np.array(top["merges"]), throw=True)
    assert top["leaf_sizes"] == [community["size"] for community in partition["communities"]]
    assert top["modularity"] == job["dendrogram"]["modularity"][-6:]
    assert top["cut"] == 2
    assert view(server, job, "dendrogram", top=2).json["cut"] is None
    assert d3_hierarchy(view(server, job, "dendrogram", top=6, format="tree"))[0] == 34


@pytest.mark.parametrize("graph", [KARATE, FOREST, [[1, 1]]], ids=["tree", "forest", "one"])
def test_nested_formats(server, graph):
    job = server.run(graph, include="dendrogram")
    leaves = sorted(job["dendrogram"]["leaves"])
    size, names = d3_hierarchy(view(server, job, "dendrogram", format="tree"))
    assert (size, sorted(names)) == (len(leaves), leaves)
    text = view(server, job, "dendrogram", format="newick").body.decode()
    tips = dendropy.Tree.get(data=text, schema="newick").leaf_nodes()
    assert sorted(tip.taxon.label for tip in tips) == leaves
    highest = max([merge[2] for merge in job["dendrogram"]["merges"]], default=0)
    assert len(tips) == 1 or all(tip.distance_from_root() == approx(highest) for tip in tips)


@pytest.mark.parametrize("graph", [nx.path_graph(3000), nx.star_graph(3000)])
def test_a_deep_tree_is_served_or_asks_for_top(server, graph):
    job = server.run(as_json(graph), preset="fast", linkage="single")
    answer = server.get(job["links"]["dendrogram"], format="tree")
    if answer.status != 200:
        assert "top=400" in problem(answer, 422, "tree-too-deep")["detail"]
        answer = view(server, job, "dendrogram", format="tree", top=400)
    assert d3_hierarchy(answer)[0] == len(graph)
    assert view(server, job, "dendrogram", format="newick").body.count(b",") == len(graph) - 1


def test_awkward_ids_stay_text(server):
    job = server.run(as_json(nx.cycle_graph(AWKWARD_IDS)), include="partition")
    assert set(job["partition"]["membership"]) == set(AWKWARD_IDS)
    for name in "partition", "embedding":
        cells = {row[0] for row in read_csv(view(server, job, name, format="csv"))[1:]}
        assert cells == set(AWKWARD_IDS) - {"=1+1"} | {"'=1+1"}
    newick = view(server, job, "dendrogram", format="newick").body.decode()
    tree = dendropy.Tree.get(data=newick, schema="newick")
    assert {leaf.taxon.label for leaf in tree.leaf_nodes()} == set(AWKWARD_IDS)


def test_csv_matches_json(server):
    job = server.run(KARATE, include=ALL_VIEWS)
    header, *rows = read_csv(view(server, job, "partition", format="csv"))
    assert header == ["node", "community", "confidence"]
    assert {row[0]: int(row[1]) for row in rows} == job["partition"]["membership"]
    header, *rows = read_csv(view(server, job, "curve", format="csv"))
    assert [list(map(float, row)) for row in rows] == [
        [point[name] for name in header] for point in job["curve"]["points"]]
    header, *rows = read_csv(view(server, job, "embedding", format="csv"))
    assert {row[0]: list(map(float, row[1:])) for row in rows} == job["embedding"]["coordinates"]


def test_many_dimensions_come_from_the_cache(server, start):
    job = server.run(medium_graph(), preset="paper", max_dimension=20, largest_component=True,
                     include="curve")
    coordinates = view(server, job, "embedding", dimensions=20).json["coordinates"]
    points = np.array(list(coordinates.values()))
    laplacian = nx.laplacian_matrix(as_networkx(server, job), list(coordinates))
    assert laplacian @ points == approx(points * job["curve"]["eigenvalues"], abs=1e-3)
    forgetful = start("--cache-size", "0")
    job = forgetful.run(KARATE, max_dimension=20)
    assert view(forgetful, job, "embedding", dimensions=8).json["dimensions"] == 8
    problem(forgetful.get(job["links"]["embedding"], dimensions=9), 409, "eigenbasis-evicted")


def test_etag_and_gzip(server):
    job = server.run(LES_MISERABLES)
    plain = view(server, job, "dendrogram")
    known = {"If-None-Match": plain.headers["ETag"]}
    assert server.get(job["links"]["dendrogram"], headers=known).status == 304
    assert server.get(job["links"]["dendrogram"], headers=known, top=3).status == 200
    packed = view(server, job, "dendrogram", headers={"Accept-Encoding": "br, gzip;q=0.5"})
    assert packed.headers["Content-Encoding"] == "gzip" and packed.json == plain.json
    refused = view(server, job, "dendrogram", headers={"Accept-Encoding": "gzip;q=0"})
    assert refused.body == plain.body
