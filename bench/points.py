"""Rows of features, beside scikit-learn."""
import io
import warnings
from statistics import mean

import numpy as np
from sklearn import datasets
from sklearn.cluster import SpectralClustering
from sklearn.metrics import adjusted_mutual_info_score
from sklearn.neighbors import NearestNeighbors

from formats import upload_cost
from report import MEGABYTE, judged, table, timed
from service import Service, labels


def as_npy(points: np.ndarray) -> bytes:
    out = io.BytesIO()
    np.save(out, points)
    return out.getvalue()


def scores(server: Service, points: np.ndarray, truth: np.ndarray) -> list[float]:
    count = len(set(truth))
    with warnings.catch_warnings(action="ignore"):  # of graphs in several pieces
        peer = SpectralClustering(count, affinity="nearest_neighbors", random_state=0).fit(points)
    constrained = server.run(as_npy(points), input_format="points", communities=count,
                             include="partition")
    cut = server.cut(server.run(as_npy(points), input_format="points"), count)
    return [adjusted_mutual_info_score(truth, found)
            for found in (peer.labels_, labels(constrained), cut)]


def known_classes() -> None:
    sets = {name: getattr(datasets, f"load_{name}")(return_X_y=True)
            for name in ("iris", "wine", "digits", "breast_cancer")}
    sets["moons"] = datasets.make_moons(600, noise=0.07, random_state=3)
    sets["unlike densities"] = datasets.make_blobs(600, cluster_std=[1, 2.5, 0.5], random_state=170)
    with Service() as server:
        rows = {name: scores(server, *data) for name, data in sets.items()}
    peer, *own = (mean(column) for column in zip(*list(rows.values())[:3]))
    table(["AMI at the true count", "`SpectralClustering`", "`communities=`", "`k=`"], [
        *([name, *(f"{score:.3f}" for score in row)] for name, row in rows.items()),
        ["Mean of the first three", f"{peer:.3f}",
         *(judged(f"{score:.3f}", score >= peer) for score in own)]])
    points = np.random.default_rng(0).normal(size=(50_000, 50))
    seconds, memory = upload_cost(as_npy(points), input_format="points")
    search = NearestNeighbors(n_neighbors=15, algorithm="brute")
    peer = timed(lambda: search.fit(points).kneighbors())[1]
    table(["50,000 points of 50 features", "Time", "Memory"], [
        ["scikit-learn's brute force", f"{peer:.1f} s", ""],
        ["The whole upload", judged(f"{seconds:.1f} s", seconds <= peer),
         f"{memory / MEGABYTE:.0f} MB"]])
