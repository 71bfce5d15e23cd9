"""A graph in every format that networkx, igraph, SciPy and pandas write."""
import bz2
import io
import json
import lzma
import tarfile
import tempfile
import zipfile

import igraph
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import scipy.io
from scipy.sparse import coo_matrix, save_npz


def through_file(write):
    with tempfile.NamedTemporaryFile() as file:
        write(file.name)
        return file.read()


def as_igraph(graph):
    copy = igraph.Graph(len(graph), list(nx.convert_node_labels_to_integers(graph).edges))
    copy.vs["name"] = copy.vs["id"] = list(graph)
    copy.es["weight"] = [weight for _, _, weight in graph.edges(data="weight")]
    return copy


def by_igraph(kind):
    def write(graph):
        copy = as_igraph(graph)
        if kind == "gml":
            del copy.vs["id"]
        return through_file(lambda path: copy.write(path, format=kind))
    return write


def by_networkx(writer, **options):
    return lambda graph: through_file(lambda path: writer(graph, path, **options))


def as_json(convert):
    return lambda graph: json.dumps(convert(graph))


def matrix_market(convert, **options):
    def write(graph):
        out = io.BytesIO()
        scipy.io.mmwrite(out, convert(nx.to_numpy_array(graph)), **options)
        return out.getvalue()
    return write


def edge_frame(method, **options):
    return lambda graph: getattr(nx.to_pandas_edgelist(graph), method)(**options)


def matrix_frame(method, **options):
    return lambda graph: getattr(nx.to_pandas_adjacency(graph), method)(**options)


def in_memory(write):
    out = io.BytesIO()
    write(out)
    return out.getvalue()


def workbook(**sheets):
    """Each sheet is a list of rows."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return in_memory(book.save)


def zipped(files, method=zipfile.ZIP_DEFLATED):
    def write(out):
        with zipfile.ZipFile(out, "w", method) as archive:
            for name, content in files.items():
                archive.writestr(name, content)
    return in_memory(write)


def tarred(files, mode="w"):
    def write(out):
        with tarfile.open(fileobj=out, mode=mode, format=tarfile.PAX_FORMAT) as archive:
            for name, content in files.items():
                entry = tarfile.TarInfo(name)
                entry.size = len(content)
                archive.addfile(entry, io.BytesIO(content))
    return in_memory(write)


def sparse_npz(kind, **options):
    return lambda graph: in_memory(lambda out: save_npz(
        out, coo_matrix(nx.to_numpy_array(graph)).asformat(kind), **options))


def npy(array):
    return in_memory(lambda out: np.save(out, array))


def packed(pack):
    return lambda graph: pack(by_networkx(nx.write_graphml_xml)(graph))


# What a format loses: "weights", nodes with no edge ("isolates"), or names, which become the
# numbers "from-0" or "from-1". A name after "=" is the attribute that holds them.
WRITERS = {
    "igraph-dot": (by_igraph("dot"), "=name"),
    "numpy": (lambda graph: npy(nx.to_numpy_array(graph)), "from-0"),
    "numpy-columns": (lambda graph: npy(nx.to_numpy_array(graph).astype(">f4", "F")), "from-0"),
    "scipy-csr": (sparse_npz("csr"), "from-0"),
    "scipy-csc": (sparse_npz("csc", compressed=False), "from-0"),
    "scipy-coo": (sparse_npz("coo"), "from-0"),
    "pandas-xlsx": (lambda graph: in_memory(nx.to_pandas_edgelist(graph).to_excel), "isolates"),
    "pandas-xlsx-matrix": (lambda graph: in_memory(nx.to_pandas_adjacency(graph).to_excel), ""),
    "bzip2": (packed(bz2.compress), ""),
    "xz": (packed(lzma.compress), ""),
    "zip": (packed(lambda file: zipped({"a/": "", "a/Read me.md": "a b", "a/é.xml": file,
                                        "__MACOSX/a/._é.xml": "c d", "a/g.clu": "1\n2"})), ""),
    "tar-xz": (packed(lambda file: tarred({"README": b"a b", "é" * 90: file}, "w:xz")), ""),
    "networkx-gml": (by_networkx(nx.write_gml), "=label"),
    "networkx-graphml": (by_networkx(nx.write_graphml_xml), ""),
    "networkx-gexf": (by_networkx(nx.write_gexf), ""),
    "networkx-gexf-1.1": (by_networkx(nx.write_gexf, version="1.1draft"), ""),
    "networkx-pajek": (by_networkx(nx.write_pajek), "=label"),
    "networkx-edgelist": (by_networkx(nx.write_edgelist), "isolates"),
    "networkx-weighted": (by_networkx(nx.write_weighted_edgelist), "isolates"),
    "networkx-adjlist": (by_networkx(nx.write_adjlist), "weights"),
    "networkx-multiline": (by_networkx(nx.write_multiline_adjlist), ""),
    "networkx-node-link": (as_json(nx.node_link_data), ""),
    "networkx-adjacency": (as_json(nx.adjacency_data), ""),
    "networkx-cytoscape": (as_json(nx.cytoscape_data), ""),
    "networkx-dicts": (as_json(nx.to_dict_of_dicts), ""),
    "networkx-multi-dicts": (as_json(lambda graph: nx.to_dict_of_dicts(nx.MultiGraph(graph))), ""),
    "networkx-lists": (as_json(nx.to_dict_of_lists), "weights"),
    "igraph-gml": (by_igraph("gml"), "=name"),
    "igraph-graphml": (by_igraph("graphml"), "=name"),
    "igraph-graphmlz": (by_igraph("graphmlz"), "=name"),
    "igraph-pajek": (by_igraph("pajek"), "=label"),
    "igraph-ncol": (by_igraph("ncol"), "isolates"),
    "igraph-edgelist": (by_igraph("edgelist"), "from-0 isolates weights"),
    "igraph-adjacency": (by_igraph("adjacency"), "from-0 weights"),
    "igraph-lists": (as_json(lambda graph: as_igraph(graph).get_adjlist()), "from-0 weights"),
    "scipy-sparse": (matrix_market(coo_matrix), "from-1"),
    "scipy-general": (matrix_market(coo_matrix, symmetry="general"), "from-1"),
    "scipy-pattern": (matrix_market(coo_matrix, field="pattern"), "from-1 weights"),
    "scipy-dense": (matrix_market(np.array), "from-1"),
    "numpy-text": (by_networkx(lambda graph, path: np.savetxt(path, nx.to_numpy_array(graph))),
                   "from-0"),
    "numpy-lists": (as_json(lambda graph: nx.to_numpy_array(graph).tolist()), "from-0"),
    "pandas-csv": (edge_frame("to_csv"), "isolates"),
    "pandas-lines": (edge_frame("to_json", orient="records", lines=True), "isolates"),
    **{f"pandas-{orient}": (edge_frame("to_json", orient=orient), "isolates")
       for orient in ("columns", "records", "index", "split", "values", "table")},
    "pandas-matrix": (matrix_frame("to_csv"), ""),
    "pandas-matrix-no-index": (matrix_frame("to_csv", index=False, sep="\t"), ""),
    "pandas-matrix-no-header": (matrix_frame("to_csv", header=False), ""),
    "pandas-matrix-numbered": (lambda graph: pd.DataFrame(nx.to_numpy_array(graph)).to_csv(),
                               "from-0"),
    **{f"pandas-matrix-{orient}": (matrix_frame("to_json", orient=orient), "")
       for orient in ("columns", "split")},
}
