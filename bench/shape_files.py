"""Graphs of extreme shapes, and a writer for each way in which eigencut reads them."""
import bz2
import gzip
import io
import json
import lzma
import random
import tarfile
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from math import isqrt

import numpy as np
import scipy.sparse

from formats import in_zip


@dataclass
class Graph:
    ids: list[str]
    edges: list[tuple[int, int, int]]  # Each is two positions in `ids` and a weight.


def shuffled(pairs: Iterable[tuple[int, int]], prefix: str = "n") -> Graph:
    edges = [(a, b, 1) for a, b in pairs]
    random.Random(1).shuffle(edges)
    return Graph([f"{prefix}{node}" for node in range(1 + max(b for _, b, _ in edges))], edges)


def sorted_band(size: int) -> Graph:
    """The ids, the edges and their weights all ascend."""
    return Graph([f"n{node:08}" for node in range(size // 2 + 3)],
                 [(edge // 2, edge // 2 + 1 + edge % 2 * 2, edge + 1) for edge in range(size)])


# Each has about `size` edges, but that with long ids has fewer, to keep its files small.
SHAPES: dict[str, Callable[[int], Graph]] = {
    "star": lambda size: shuffled((0, leaf + 1) for leaf in range(size)),
    "path": lambda size: shuffled((node, node + 1) for node in range(size)),
    "clique": lambda size: shuffled(combinations(range(isqrt(2 * size) + 1), 2)),
    "components": lambda size: shuffled((edge // 2 * 3, edge // 2 * 3 + 1 + edge % 2)
                                        for edge in range(size)),
    "sorted": sorted_band,
    "long ids": lambda size: shuffled(((node // 3, node + 1) for node in range(size // 10)),
                                      "n" * 1000),
}


@lru_cache(maxsize=8)
def make_graph(shape: str, size: int) -> Graph:
    return SHAPES[shape](size)


Writer = Callable[[Graph], bytes]


def text(edge: str, opening: str = "", node: str = "", middle: str = "", end: str = "") -> Writer:
    """The templates are for the % operator. `a` and `b` are ids, and `i` and `j` count from 1."""
    def write(graph: Graph) -> bytes:
        ids = graph.ids
        return "".join([
            opening % {"nodes": len(ids), "edges": len(graph.edges)},
            *(node % {"a": name, "i": i + 1} for i, name in enumerate(ids) if node), middle,
            *(edge % {"a": ids[i], "b": ids[j], "i": i + 1, "j": j + 1, "w": weight, "row": row,
                      "sign": "" if row % 5 else "-"}
              for row, (i, j, weight) in enumerate(graph.edges)), end]).encode()

    return write


EDGES = text("%(a)s %(b)s %(w)d\n")
TABLE = text("%(a)s,%(b)s,%(w)d\n", "source,target,weight\n")
SIGNED = text("%(a)s %(b)s %(sign)s%(w)d\n")
MEMBERS = text("%(row)d,%(a)s;%(b)s\n", "paper,authors\n")
POINTS = text("%(a)s-%(row)d,%(i)d,%(j)d\n", "id,x,y\n")
EQUAL_POINTS = text("%(a)s-%(row)d,%(i)d,%(w)d\n", "id,x,y\n")
GML = text("edge [ source %(i)d target %(j)d weight %(w)d ]\n", "graph [\n",
           'node [ id %(i)d label "%(a)s" ]\n', end="]\n")


def neighbours(graph: Graph) -> list[list[int]]:
    rows: list[list[int]] = [[] for _ in graph.ids]
    for a, b, _ in graph.edges:
        rows[a].append(b)
        rows[b].append(a)
    return rows


def node_link(graph: Graph) -> bytes:
    return json.dumps({"nodes": [{"id": name} for name in graph.ids],
                       "links": [{"source": graph.ids[a], "target": graph.ids[b], "weight": weight}
                                 for a, b, weight in graph.edges]}).encode()


def json_lists(graph: Graph) -> bytes:
    return json.dumps({name: [graph.ids[other] for other in row]
                       for name, row in zip(graph.ids, neighbours(graph))}).encode()


def adjacency(graph: Graph) -> bytes:
    return "".join(" ".join(graph.ids[other] for other in [node, *row]) + "\n"
                   for node, row in enumerate(neighbours(graph))).encode()


def metis(graph: Graph) -> bytes:
    rows = (" ".join(str(other + 1) for other in row) + "\n" for row in neighbours(graph))
    return f"{len(graph.ids)} {len(graph.edges)}\n{''.join(rows)}".encode()


def sparse_matrix(graph: Graph) -> scipy.sparse.csr_matrix:
    a, b, weights = np.array(graph.edges).T
    upper = scipy.sparse.csr_matrix((weights, (a, b)), shape=(len(graph.ids),) * 2)
    return upper + upper.T


def corner(graph: Graph) -> np.ndarray:
    """A part of the matrix, whose number of cells grows as the graph does."""
    side = isqrt(5 * len(graph.edges))
    return sparse_matrix(graph)[:side, :side].toarray()


def matrix(graph: Graph) -> bytes:
    cells = corner(graph).tolist()
    rows = [["", *graph.ids[:len(cells)]], *([name, *row] for name, row in zip(graph.ids, cells))]
    return "".join(",".join(map(str, row)) + "\n" for row in rows).encode()


def npy(graph: Graph) -> bytes:
    out = io.BytesIO()
    np.save(out, corner(graph))
    return out.getvalue()


def npz(graph: Graph) -> bytes:
    out = io.BytesIO()
    scipy.sparse.save_npz(out, sparse_matrix(graph), compressed=False)
    return out.getvalue()


def tar(graph: Graph) -> bytes:
    out, body, member = io.BytesIO(), EDGES(graph), tarfile.TarInfo("edges.txt")
    member.size = len(body)
    with tarfile.open(fileobj=out, mode="w") as archive:
        archive.addfile(member, io.BytesIO(body))
    return out.getvalue()


def xlsx(graph: Graph) -> bytes:
    """Written by hand, because openpyxl would take most of the suite's time."""
    cell = '<c t="inlineStr"><is><t>%s</t></is></c>'
    row = f"<row>{cell}{cell}</row>"
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("[Content_Types].xml", "<Types/>")
        book.writestr("xl/workbook.xml", '<workbook xmlns:r="r"><sheets>'
                      '<sheet name="Edges" sheetId="1" r:id="r1"/></sheets></workbook>')
        book.writestr("xl/_rels/workbook.xml.rels", '<Relationships><Relationship Id="r1" '
                      'Type="/worksheet" Target="worksheets/sheet1.xml"/></Relationships>')
        book.writestr("xl/worksheets/sheet1.xml", text(
            row % ("%(a)s", "%(b)s"), "<worksheet><sheetData>" + row % ("source", "target"),
            end="</sheetData></worksheet>")(graph))
    return out.getvalue()


# By the value of input_format, and then by the name of the variant.
WRITERS: dict[str, dict[str, Writer]] = {
    "auto": {"text": EDGES, "tar": tar, "xlsx": xlsx,
             "zip": lambda graph: in_zip(EDGES(graph)),
             "gzip": lambda graph: gzip.compress(EDGES(graph), 1),
             "bzip2": lambda graph: bz2.compress(EDGES(graph), 1),
             "xz": lambda graph: lzma.compress(EDGES(graph), preset=0)},
    "json": {"node-link": node_link, "lists": json_lists,
             "lines": text('{"source": "%(a)s", "target": "%(b)s"}\n')},
    "edges": {"": TABLE},
    "matrix": {"": matrix},
    "adjacency": {"": adjacency},
    "gml": {"": GML},
    "graphml": {"": text('<edge source="%(a)s" target="%(b)s"/>\n',
                         '<graphml><graph edgedefault="undirected">', '<node id="%(a)s"/>\n',
                         end="</graph></graphml>")},
    "gexf": {"": text('<edge source="%(a)s" target="%(b)s" weight="%(w)d"/>\n',
                      "<gexf><graph><nodes>", '<node id="%(a)s"/>\n', "</nodes><edges>",
                      "</edges></graph></gexf>")},
    "pajek": {"": text("%(i)d %(j)d %(w)d\n", "*Vertices %(nodes)d\n", '%(i)d "%(a)s"\n',
                       "*Edges\n")},
    "mtx": {"": text("%(j)d %(i)d %(w)d\n", "%%%%MatrixMarket matrix coordinate integer symmetric\n"
                     "%(nodes)d %(nodes)d %(edges)d\n")},
    "metis": {"": metis},
    "sif": {"": text("%(a)s pp %(b)s\n")},
    "dot": {"edges": text("%(a)s -- %(b)s [weight=%(w)d];\n", "graph {\n", end="}\n"),
            "subgraphs": text("%(a)s -- subgraph s%(row)d { %(b)s }\n", "strict graph {\n",
                              end="}\n")},
    "gdf": {"": text("%(a)s,%(b)s,%(w)d\n", "nodedef>name\n", "%(a)s\n",
                     "edgedef>node1,node2,weight\n")},
    "dl": {"": text("%(a)s %(b)s %(w)d\n",
                    "dl n=%(nodes)d format=edgelist1\nlabels embedded\ndata:\n")},
    "multinet": {"one layer": text("%(a)s,%(b)s,work\n", "#EDGES\n"),
                 "many layers": text("%(a)s,%(b)s,layer%(i)d\n", "#EDGES\n")},
    "numpy": {"npy": npy, "npz": npz},
    "points": {"distinct": POINTS, "repeated": EQUAL_POINTS},
}
