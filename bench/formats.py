"""Uploads in each format, beside the peer that reads it."""
import io
import lzma
import tempfile
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import igraph
import numpy as np
import openpyxl
import scipy.io
import scipy.sparse

from planted import equal_groups
from report import MEGABYTE, judged, table, timed
from service import Service

Writer = Callable[[igraph.Graph, Path], object]
Reader = Callable[[Path], object]


def by_igraph(kind: str) -> tuple[Writer, Reader]:
    return (lambda graph, path: graph.write(str(path), format=kind),
            lambda path: igraph.Graph.Read(str(path), format=kind))


def write_mtx(graph: igraph.Graph, path: Path) -> None:
    with path.open("wb") as out:
        scipy.io.mmwrite(out, graph.get_adjacency_sparse("weight"))


def write_gexf(graph: igraph.Graph, path: Path) -> None:
    nodes = "".join(f'<node id="{node}"/>\n' for node in range(graph.vcount()))
    edges = "".join(f'<edge source="{a}" target="{b}"/>\n' for a, b in graph.get_edgelist())
    path.write_text(f"<gexf><graph><nodes>{nodes}</nodes><edges>{edges}</edges></graph></gexf>")


def write_metis(graph: igraph.Graph, path: Path) -> None:
    rows = (" ".join(str(other + 1) for other in row) for row in graph.get_adjlist())
    path.write_text(f"{graph.vcount()} {graph.ecount()}\n" + "\n".join(rows))


def write_lists(graph: igraph.Graph, path: Path) -> None:
    path.write_text("\n".join(" ".join(map(str, [node, *row]))
                              for node, row in enumerate(graph.get_adjlist())))


def write_matrix(graph: igraph.Graph, path: Path) -> None:
    """A corner of the graph, whose number of cells grows as the graph does."""
    side = round((30 * graph.vcount()) ** 0.5)
    np.savetxt(path, graph.get_adjacency_sparse()[:side, :side].toarray(), fmt="%d")


def write_dot(graph: igraph.Graph, path: Path) -> None:
    edges = "".join(f"{edge.source} -- {edge.target} [weight={edge['weight']}];\n"
                    for edge in graph.es)
    path.write_text(f"graph {{\n{edges}}}")


def as_rows(opening: str, row: str,
            pack: Callable[[bytes], bytes] = lambda text: text) -> tuple[Writer, None]:
    return lambda graph, path: path.write_bytes(pack((opening.format(graph.vcount()) + "".join(
        row.format(edge.source + 1, edge.target + 1, edge["weight"]) for edge in graph.es)
    ).encode())), None


def in_zip(text: bytes) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("edges.txt", text)
    return out.getvalue()


def write_xlsx(graph: igraph.Graph, path: Path) -> None:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in [("source", "target"), *graph.get_edgelist()]:
        sheet.append(row)
    book.save(path)


def write_npz(graph: igraph.Graph, path: Path) -> None:
    with path.open("wb") as out:
        scipy.sparse.save_npz(out, graph.get_adjacency_sparse("weight"))


FORMATS: dict[str, tuple[Writer, Reader | None]] = {
    "GML": by_igraph("gml"),
    "GraphML": by_igraph("graphml"),
    "Pajek": by_igraph("pajek"),
    "Matrix Market": (write_mtx, lambda path: scipy.io.mmread(io.BytesIO(path.read_bytes()))),
    "Matrix": (write_matrix, by_igraph("adjacency")[1]),
    "GEXF": (write_gexf, None),
    "METIS": (write_metis, None),
    "Adjacency list": (write_lists, None),
    "JSON, lists": (lambda graph, path: path.write_text(str(graph.get_adjlist())), None),
    "JSON Lines": (lambda graph, path: path.write_text("".join(
        f'{{"src": {a}, "dst": {b}}}\n' for a, b in graph.get_edgelist())), None),
    "DOT": (write_dot, None),
    "SIF": as_rows("", "{} pp {}\n"),
    "GDF": as_rows("edgedef>node1,node2,weight\n", "{},{},{}\n"),
    "DL": as_rows("dl n={} format=edgelist1 data:\n", "{} {} {}\n"),
    "SciPy": (write_npz, None),
    "xlsx": (write_xlsx, None),
    "zip": as_rows("", "{} {} {}\n", in_zip),
    "xz": as_rows("", "{} {} {}\n", partial(lzma.compress, preset=1)),
}


def weighted_graph(nodes: int) -> igraph.Graph:
    graph = igraph.Graph(nodes, equal_groups(nodes, 50, 16, 0.3, 1)[0]).simplify()
    graph.es["weight"] = [1 + edge % 40 / 4 for edge in range(graph.ecount())]
    return graph


def upload_cost(body: bytes, **options: str) -> tuple[float, int]:
    """The time and the added memory of a fresh server's first upload, the least of three."""
    def once() -> tuple[float, int]:
        with Service() as server:
            before = server.memory()
            answer, seconds = timed(lambda: server.post("/v1/graphs", body, **options))
            assert answer.status == 201, answer.body
            return seconds, server.memory() - before

    times, memories = zip(*(once() for _ in range(3)))
    return min(times), min(memories)


def uploads() -> None:
    graphs = [weighted_graph(nodes) for nodes in (6_250, 62_500)]

    def row(path: Path, name: str) -> list[str]:
        write, read = FORMATS[name]
        costs = []
        for graph in graphs:
            write(graph, path)
            costs.append(upload_cost(path.read_bytes()))
        seconds = costs[1][0]
        share = seconds / timed(partial(read, path))[1] if read else 0
        return [name, f"{path.stat().st_size / MEGABYTE:.0f} MB", f"{seconds:.2f} s",
                judged(f"{share:.2f}", share <= 1) if read else "",
                *(judged(f"{large / small:.1f}", large <= 12 * small)
                  for small, large in zip(*costs))]

    with tempfile.TemporaryDirectory() as folder:
        table(["Format", "Size", "Upload, stored", "Share of the peer's time",
               "Ten times the size: time", "Memory"],
              (row(Path(folder) / "graph", name) for name in FORMATS))
