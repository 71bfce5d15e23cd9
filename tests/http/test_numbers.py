"""What the numbers mean: correlations, distances and points."""
import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.spatial.distance import cdist
from sklearn import datasets
from sklearn.metrics import adjusted_mutual_info_score
from sklearn.neighbors import NearestNeighbors

from checked import problem
from service import edge_list, labels
from uploads import said, settled_options, stored, upload, warnings
from writers import npy


def as_csv(array, **options):
    return pd.DataFrame(array).rename(columns="f{}".format).to_csv(**{"index": False, **options})


def as_matrix(array):
    names = [f"n{i}" for i in range(len(array))]
    return pd.DataFrame(array, names, names).to_csv()


def blobs(sizes, spreads=1, seed=0):
    centres = [[30 * (i % 3), 30 * (i // 3), 0] for i in range(len(sizes))]
    return datasets.make_blobs(sizes, centers=centres, cluster_std=spreads, random_state=seed)


def loops(server, graph):
    return sum(len(pair) == 1 for pair in stored(server, graph)[1])


@pytest.mark.parametrize("write", [as_matrix, npy, lambda array: npy(array.astype("f4")),
                                   np.ndarray.tolist, lambda array: as_matrix(np.tril(array))])
def test_only_a_correlation_s_diagonal_is_dropped(server, write):
    matrix = np.corrcoef(np.random.default_rng(0).normal(size=(8, 20)))
    graph = upload(server, write(matrix), negative="keep")
    assert loops(server, graph) == 0 and "self_loops=keep" in said(graph)
    assert graph["total_weight"] == approx(np.tril(matrix, -1).sum(), rel=1e-5)
    assert loops(server, upload(server, write(matrix), negative="keep", self_loops="keep")) == 8
    matrix[3, 1] = matrix[1, 3] = 2
    assert loops(server, upload(server, write(matrix), negative="keep")) == 8


def test_a_diagonal_that_is_not_surely_a_correlation_s_gets_a_warning(server):
    matrix = abs(np.corrcoef(np.random.default_rng(0).normal(size=(8, 20))))
    listed = "".join(f"n{a} n{b} {matrix[a, b]}\n" for a in range(8) for b in range(a + 1))
    matrix[2, 2] = np.nan
    for body, count in (listed, 8), (as_matrix(matrix), 7):
        graph = upload(server, body)
        assert loops(server, graph) == count and "self_loops=drop" in said(graph)
        assert loops(server, upload(server, body, self_loops="drop")) == 0
    np.fill_diagonal(matrix, [1, 1, 0, 0, 0, 0, 0, 0])
    assert "self_loops" not in said(upload(server, as_matrix(matrix)))


def test_dropping_loops_keeps_nodes_and_directions(server):
    body = "source,target,type\ng,g,directed\na,b,undirected\nb,b,directed\nb,c,directed"
    graph = upload(server, body, self_loops="drop", directed=True)
    assert (graph["node_count"], graph["edge_count"]) == (4, 3)


@pytest.mark.parametrize("sizes, spreads", [([11] * 3, 1), ([60, 60], 1), ([6] * 9, 1),
                                            ([20] * 3, [0.1, 1, 3])])
def test_near_nodes_are_grouped_whatever_the_unit(server, sizes, spreads):
    points, truth = blobs(sizes, spreads)
    distances = cdist(points, points)
    assert "weight_type=distance" in said(upload(server, npy(distances)))
    for unit in 1e-9, 1e9:
        job = server.run(npy(unit * distances), weight_type="distance", include="partition")
        assert adjusted_mutual_info_score(truth, labels(job)) == approx(1) and not job["warnings"]


def test_strengths_are_not_taken_for_distances(server):
    chance = np.random.default_rng(0)
    same = np.arange(24)[:, None] % 3 == np.arange(24) % 3
    for strengths in (chance.poisson(np.where(same, 30, 4)), np.where(same, 3, 2),
                      chance.random((24, 24)), np.ones((24, 24))):
        assert not warnings(upload(server, npy(np.tril(strengths, -1) + np.tril(strengths, -1).T)))


def test_the_same_and_no_route(server):
    matrix = np.array([[0, 0, 5, -1], [0, 0, 5, np.inf], [5, 5, 0, 2], [-1, np.inf, 2, 0]])
    for body in as_matrix(matrix), npy(matrix):
        assert "weight_type=distance" in problem(server.post("/v1/graphs", body), 422)["detail"]
        weights = sorted(stored(server, upload(server, body, weight_type="distance"))[1].values())
        assert len(weights) == 4 and weights[-1] == 1
    ring = np.roll(np.diag(np.arange(1, 9.0)), 1, 0)
    assert upload(server, npy(ring + ring.T), weight_type="distance")["edge_count"] == 8


def test_a_longer_way_round_changes_no_strength(server):
    roads = "a b 1\nb c 9\nc d 1\n"
    once, again = (upload(server, roads + more, weight_type="distance", self_loops="drop")
                   for more in ("", "a b 500\nd c 500\nc b 9\nb b 70\n"))
    assert once["id"] == again["id"]


def test_a_name_says_distance(server):
    assert "weight=Cost&weight_type=distance" in said(upload(server, "from,to,Cost\na,b,2\nb,c,7"))
    gml = "graph [ edge [ source 1 target 2 LENGTH 4 ] ]"
    assert warnings(upload(server, gml, weight="length")) == {"like-distances"}
    assert not warnings(upload(server, gml, weight="length", weight_type="strength"))


@pytest.mark.parametrize("distance", ["euclidean", "cosine"])
@pytest.mark.parametrize("offset", [0, 1e6])
def test_the_neighbours_are_scikit_learn_s(server, distance, offset):
    points = np.random.default_rng(1).normal(size=(1300, 7))
    if distance == "euclidean":
        points[::2] += offset  # too far for floats to tell the neighbours apart
    graph = upload(server, npy(points), input_format="points", neighbors=4, distance=distance,
                   rescale=False, directed=True)
    search = NearestNeighbors(n_neighbors=4, metric=distance,
                              algorithm="brute" if distance == "cosine" else "kd_tree")
    arcs = server.get(f"/v1/graphs/{graph['id']}", include="data").json["data"]["edges"]
    assert {(int(arc["source"]), int(arc["target"])) for arc in arcs} == {
        (point, other) for point, near in enumerate(search.fit(points).kneighbors()[1])
        for other in near}


def test_points_in_every_form_are_one_graph(server):
    points = blobs([12] * 3)[0].round(3)
    frame = pd.DataFrame(points, columns=list("xyz"))
    named = frame.assign(id=frame.index, kind="a", target=frame.index % 2).sample(frac=1)
    bodies = [npy(points), as_csv(points), points.tolist(), frame.to_csv(),
              named.to_csv(index=False),
              pd.DataFrame(points).to_csv(index=False), edge_list(points),
              "Our survey\n\n" + frame.to_csv(sep=";", decimal=",").replace("\n", "\r\n\r\n"),
              frame.to_csv(sep="\t", index_label=False).encode("utf-16"),
              named.to_json(orient="records", lines=True), frame.to_json(orient="split"),
              dict(enumerate(points.tolist())), {"points": points.tolist()},
              [{"id": i, "vector": point} for i, point in enumerate(points.tolist())]]
    wanted = upload(server, bodies[0], input_format="points")
    for body in bodies:
        graph = upload(server, body, input_format="points")
        assert graph["id"] == wanted["id"] == upload(server, body, **settled_options(graph))["id"]
        assert "input_format=points" in said(server.post("/v1/graphs", body).json), body
    in_body = {"points": points.tolist(), "options": {"input_format": "points"}}
    assert upload(server, in_body)["id"] == wanted["id"]


def test_a_row_of_sums_is_no_point_and_a_row_of_units_is_pointed_at(server):
    header, rows = "name,cm,kg\n", "a,150,48\nb,152,50\nc,190,90\n"
    summed = upload(server, header + rows + "Total,492,188\n\n", input_format="points")
    assert summed["id"] == upload(server, header + rows, input_format="points")["id"]
    assert "sums" in said(summed)
    assert upload(server, header + rows + "Total,160,60", input_format="points")["node_count"] == 4
    assert server.post("/v1/graphs", header + ",-,-\n" + rows, input_format="points").json[
        "line"] == 2


def test_ties_do_not_depend_on_the_order_of_rows(server):
    rows = [f"p{i},{i % 7},{i // 7 % 5}\n" for i in range(70)]
    assert len({upload(server, "name,x,y\n" + "".join(order), input_format="points")["id"]
                for order in (rows, rows[::-1], rows[31:] + rows[:31])}) == 1


def test_unlike_scales_and_densities(server):
    points, truth = blobs([40] * 3, [0.2, 1, 3])
    job = server.run(npy(points * [1e-4, 1, 1e4]), input_format="points", communities=3,
                     include="partition")
    assert adjusted_mutual_info_score(truth, labels(job)) == approx(1)


@pytest.mark.heavy
def test_scikit_learn_s_data(server):
    def score(name):
        points, truth = getattr(datasets, f"load_{name}")(return_X_y=True)
        return adjusted_mutual_info_score(truth, labels(server.run(
            as_csv(points), input_format="points", communities=len(set(truth)),
            include="partition")))

    # SpectralClustering on nearest neighbours has 0.69, or 0.84 if wine is standardized for it.
    assert np.mean([score(name) for name in ("iris", "wine", "digits")]) >= 0.84


@pytest.mark.parametrize("body, code, line", [
    ("a,b\n1,2\n3,NA\n5,6", "invalid-feature", 3), ("a,b\n1,2\n3\n5,6", "invalid-feature", 3),
    ("id,b\n1,2\n1,3", "duplicate-name", 3), ("a,b\nc,d", "no-features", None),
    ("[[1,2],\n[3]]", "invalid-feature", 2), (json.dumps([[1, 2]]), "empty-graph", None),
    (npy(np.array([[1, np.nan]] * 3)), "invalid-feature", None)])
def test_bad_points(server, body, code, line):
    answer = server.post("/v1/graphs", body, input_format="points")
    assert problem(answer, 422, code).get("line") == line
