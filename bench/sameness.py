"""Compares every view of two binaries, byte for byte. For a change that should alter no answer.

    EIGENCUT_DATA=FOLDER python3 bench/sameness.py OTHER_BINARY [GRAPH...]
"""
import sys
from pathlib import Path

from report import public_graph, table
from service import Service

GRAPHS = "lesmis-weighted", "football", "netscience", "power"
VIEWS = [
    "partition", "partition?format=csv", "partition?k=70", "partition?stage=spectral",
    "dendrogram", "dendrogram?format=newick", "dendrogram?format=tree", "dendrogram?top=70",
    "dendrogram?stage=spectral", "curve", "curve?format=csv", "embedding", "embedding?format=csv",
    "embedding?dimensions=12",
]
PRESETS = "fast", "balanced", "best", "paper"


def views(server: Service, name: str, preset: str) -> list[bytes]:
    path = server.run(public_graph(name), preset=preset)["links"]["self"]
    return [server.get(f"{path}/{view}").body for view in VIEWS]


def main(other: str, *names: str) -> None:
    with Service() as ours, Service(binary=Path(other)) as theirs:
        def differing(name: str, preset: str) -> str:
            pairs = zip(VIEWS, views(ours, name, preset), views(theirs, name, preset))
            return ", ".join(view for view, new, old in pairs if new != old) or "same"

        table(["Graph", *PRESETS], ([name, *(differing(name, preset) for preset in PRESETS)]
                                    for name in names or GRAPHS))


if __name__ == "__main__":
    main(*sys.argv[1:])
