"""Other tools' partitions, into a given number of communities where they can be told one."""
import warnings

import igraph
from sklearn.cluster import SpectralClustering


def weights(graph: igraph.Graph) -> str | None:
    return "weight" if graph.is_weighted() else None


def leiden(graph: igraph.Graph, iterations: int = 10) -> list[int]:
    return graph.community_leiden("modularity", weights(graph), n_iterations=iterations).membership


def infomap(graph: igraph.Graph) -> list[int]:
    return graph.community_infomap(weights(graph), trials=1).membership


def fastgreedy(graph: igraph.Graph, count: int) -> list[int]:
    return graph.community_fastgreedy(weights(graph)).as_clustering(count).membership


def walktrap(graph: igraph.Graph, count: int) -> list[int]:
    return graph.community_walktrap(weights(graph)).as_clustering(count).membership


def spectral(graph: igraph.Graph, count: int) -> list[int]:
    model = SpectralClustering(count, affinity="precomputed", random_state=0,
                               eigen_solver="arpack" if graph.vcount() < 3000 else "lobpcg")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return model.fit_predict(graph.get_adjacency_sparse(weights(graph)).astype(float)).tolist()


TOLD_THE_COUNT = {"fastgreedy": fastgreedy, "walktrap": walktrap, "Spectral": spectral}
