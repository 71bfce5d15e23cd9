"""The eigensolvers and the sweep beside SciPy, and how the cost grows with the graph."""
from collections.abc import Iterator
from statistics import median
from typing import Any

from scipy.sparse import csgraph
from scipy.sparse.linalg import eigsh

from planted import equal_groups
from report import (MEGABYTE, as_body, as_igraph, cold_seconds, judged, public_graph, table, timed)
from service import Service

PAPER: dict[str, Any] = {"preset": "paper", "largest_component": True}
OUR_TOLERANCE = 1e-4


def laplacian(body: bytes) -> Any:
    giant = as_igraph(body).connected_components().giant()
    return csgraph.laplacian(giant.get_adjacency_sparse().astype(float)).tocsr()


def whole_job() -> Iterator[list[str]]:
    body = public_graph("cond-mat")
    matrix = laplacian(body).tocsc()
    _, peer = timed(lambda: eigsh(matrix, 1001, sigma=-0.01))
    with Service() as server:
        cold, *warm = (server.run(body, max_dimension=1000, **PAPER)["result"]["seconds"]["total"]
                       for _ in range(4))
        peak = server.memory() / MEGABYTE
    yield ["`eigsh`, shift-invert, the eigenvectors alone", f"{peer:.1f} s", "", ""]
    for name, ours, target in ("Whole job, cold", cold, 4), ("Whole job, cached", median(warm), 20):
        yield [name, f"{ours:.1f} s", judged(f"1/{peer / ours:.1f}", peer / ours >= target),
               f"1/{target}"]
    yield ["Peak memory", judged(f"{peak:.0f} MB", peak <= 600), "", "600 MB"]


def few_vectors(server: Service) -> Iterator[list[str]]:
    for name in "hep-th", "cond-mat":
        body = public_graph(name)
        matrix = laplacian(body)
        for count in 32, 128:
            exact, loose = (timed(lambda: eigsh(matrix, count + 1, which="SA", tol=tolerance))[1]
                            for tolerance in (0, OUR_TOLERANCE))
            ours = cold_seconds(server, body, "eigensolve", 3, max_dimension=count, **PAPER)
            yield [name, str(count), f"{ours:.2f} s", f"{exact:.1f} s",
                   judged(f"{exact / ours:.1f}", exact / ours >= 5), f"{loose / ours:.1f}"]


def paper() -> None:
    table(["cond-mat, 1,000 dimensions", "Measured", "Share of `eigsh`", "Target"], whole_job())
    with Service() as server:
        table(["Graph", "Dimensions", "Eigensolve", "`eigsh`, regular", "Times as fast",
               "With `eigsh` at our tolerance"], few_vectors(server))


def solvers() -> None:
    def row(server: Service, nodes: int) -> list[str]:
        body = as_body(equal_groups(nodes, 4, 10, 0.2, 1))
        dense, block, arpack = (
            cold_seconds(server, body, "eigensolve", 7, max_dimension=32, refine=False, solver=name)
            for name in ("dense", "block", "arpack"))
        return [str(nodes), f"{1000 * dense:.1f} ms", f"{block / dense:.2f}",
                f"{arpack / dense:.2f}"]

    with Service() as server:
        table(["Nodes", "Dense", "Block / dense", "ARPACK / dense"],
              (row(server, nodes) for nodes in (48, 100, 160, 200, 252, 400, 1000, 2000)))
