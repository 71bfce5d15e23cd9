"""Uploads a graph, and reads back what was stored."""


def upload(server, body, **options):
    answer = server.post("/v1/graphs", body, **options)
    assert answer.status in (200, 201), answer.body
    return answer.json


def form(*files):
    """The body of a form with these files, each in a field named file."""
    parts = [b'--mark\r\nContent-Disposition: form-data; name="file"; filename="%d"\r\n\r\n%s\r\n'
             % (number, file.encode() if isinstance(file, str) else file)
             for number, file in enumerate(files)]
    return b"".join(parts) + b"--mark--\r\n"


def counts(graph):
    return [graph[field] for field in ("node_count", "edge_count", "total_weight")]


def said(answer):
    """The text of its warnings, or of its refusal."""
    return answer.get("detail") or " ".join(warning["detail"] for warning in answer["warnings"])


def choices_of(answer):
    """The choices of its refusal, or of all its warnings."""
    return [choice for notice in answer.get("warnings", [answer]) for choice in notice["choices"]]


def warnings(graph):
    return {warning["code"] for warning in graph["warnings"]}


def node_ids(server, body):
    graph = server.get(f"/v1/graphs/{upload(server, body)['id']}", include="data").json
    return {node["id"] for node in graph["data"]["nodes"]}


def stored(server, graph):
    """The nodes, and the weight of each pair."""
    data = server.get(f"/v1/graphs/{graph['id']}", include="data").json["data"]
    return {node["id"] for node in data["nodes"]}, {
        frozenset((edge["source"], edge["target"])): edge["weight"] for edge in data["edges"]}


def summed(nodes, edges):
    """The same for another tool's edges, with parallel ones added up."""
    weights = {}
    for source, target, weight in edges:
        pair = frozenset((str(source), str(target)))
        weights[pair] = weights.get(pair, 0) + weight
    return set(map(str, nodes)), weights


def settled_options(graph):
    return {name: str(value).lower() if isinstance(value, bool) else value
            for name, value in graph["read_as"]["options"].items() if value is not None}
