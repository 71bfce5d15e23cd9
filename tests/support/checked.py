"""A server whose every answer is checked against the OpenAPI file, and graphs to send it."""
import functools
import hashlib
import json
import re
import socket
import subprocess
from urllib.parse import parse_qsl, urlencode

import jsonschema
import networkx as nx
import yaml

from keys import sign
from planted import equal_groups
from service import BINARY, ROOT, Service, edge_list

SPEC = yaml.safe_load((ROOT / "api" / "openapi.yaml").read_text())
KARATE = (ROOT / "examples" / "karate.json").read_bytes()
LES_MISERABLES = (ROOT / "examples" / "les-miserables.json").read_bytes()
ALL_VIEWS = "partition,dendrogram,curve,embedding"
AWKWARD_IDS = ['say "hi"', "a,b", "x(1):[2];", "🙂", "<b>", "=1+1", "it's", "a_b c", "back\\slash"]
LARGEST_CHECKED = 40_000  # bytes; the validator is slow


def resolve(node):
    if "$ref" not in node:
        return node
    return functools.reduce(dict.__getitem__, node["$ref"].split("/")[1:], SPEC)


def closed(schema):
    """The spec lets later versions add fields; this version must list all of its own."""
    if isinstance(schema, list):
        return [closed(item) for item in schema]
    if not isinstance(schema, dict):
        return schema
    copy = {name: closed(value) for name, value in schema.items()}
    return {"additionalProperties": False, **copy} if "properties" in copy else copy


COMPONENTS = closed(SPEC["components"])


def check_answer(method, path, answer):
    operation = next((item.get(method.lower()) for pattern, item in SPEC["paths"].items()
                      if re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", pattern), path)), None)
    if answer.status >= 400 and method != "HEAD":
        response = SPEC["components"]["responses"]["Problem"]
        assert answer.json["status"] == answer.status
    elif method in ("HEAD", "OPTIONS"):
        return
    else:
        response = resolve(operation["responses"][str(answer.status)])
    assert all(header in answer.headers for header in response.get("headers", {}))
    content = response.get("content", {})
    media_type = answer.headers.get_content_type()
    assert media_type in content or "*/*" in content or not (content or answer.body)
    if media_type in content and "json" in media_type and len(answer.body) < LARGEST_CHECKED:
        schema = {**closed(content[media_type]["schema"]), "components": COMPONENTS}
        jsonschema.Draft202012Validator(schema).validate(answer.json)


def save_upload(folder, target, body, query):
    """Writes the target on the first line of a file, and the body after it."""
    path, _, given = target.partition("?")
    if isinstance(body, (dict, list)):
        body = json.dumps(body)
    if isinstance(body, str):
        body = body.encode()
    if path not in ("/v1/graphs", "/v1/jobs") or not isinstance(body, bytes):
        return
    options = [pair for pair in [*parse_qsl(given), *query.items()] if pair[0] != "wait"]
    content = f"{path}?{urlencode(options)}\n".encode() + body
    folder.mkdir(exist_ok=True)
    (folder / hashlib.sha256(content).hexdigest()[:16]).write_bytes(content)


class CheckedService(Service):
    upload_folder = None

    def request(self, method, path, body=None, headers=None, **query):
        if self.upload_folder and method == "POST":
            save_upload(self.upload_folder, path, body, query)
        answer = super().request(method, path, body, headers, **query)
        check_answer(method, path.split("?")[0], answer)
        return answer

    def as_users(self, *names):
        return [self.as_caller(sign(name)) for name in names]

    def close(self):
        status = self.stop()
        log = self.log.read_text()
        super().close()
        # A sanitizer may report long before the end, so the requests would crowd its words out.
        report = re.sub(r"^time=.*\n", "", log, flags=re.MULTILINE)
        assert "Sanitizer" not in log and "runtime error" not in log, report[:12000]
        assert status == 0, log[-6000:]


def problem(answer, status, code=None):
    assert answer.status == status, answer.body
    assert code is None or answer.json["code"] == code, answer.body
    return answer.json


def connect(server, text=""):
    client = socket.create_connection(("127.0.0.1", server.port), timeout=60)
    client.sendall(text.encode())
    return client


def post_headers(length, more=""):
    return f"POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Length: {length}\r\n{more}\r\n"


def as_json(graph):
    return {"nodes": [str(node) for node in graph],
            "edges": [[str(a), str(b), w] for a, b, w in graph.edges(data="weight", default=1)]}


def as_networkx(server, job):
    data = server.get(job["links"]["graph"], include="data").json["data"]
    return nx.node_link_graph({**data, "multigraph": False}, link="edges")


def communities(partition):
    return {frozenset(community["nodes"]) for community in partition["communities"]}


def partitions(nodes):
    if not nodes:
        yield []
        return
    for rest in partitions(nodes[1:]):
        yield [{nodes[0]}, *rest]
        for place, group in enumerate(rest):
            yield [*rest[:place], group | {nodes[0]}, *rest[place + 1:]]


def views(job):
    return {name: job[name] for name in ALL_VIEWS.split(",")}


@functools.cache
def help_sections():
    """The command's help, by heading. It is written from the tables of options and views."""
    text = subprocess.check_output([BINARY, "detect", "--help"], text=True)
    return dict(part.split(":\n", 1) for part in text.split("\n\n") if ":\n" in part)


def view_formats():
    """The formats of each view, by the end of its route."""
    rows = re.findall(r"^      ([a-z/N]+)  .*\((.*)\)$", help_sections()["What to print"], re.M)
    return {name.replace("/N", "/{number}"): formats.split("|") for name, formats in rows}


def code_blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def recipe(language):
    return code_blocks("docs/recipes.md", language)[0]


@functools.cache
def medium_graph(seed=0):
    """Large enough for the sparse solvers."""
    return edge_list(equal_groups(2400, 8, 8, 0.25, seed)[0])


@functools.cache
def slow_graph():
    """Large enough to get the whole budget of preset=best, which takes tens of seconds."""
    return edge_list(equal_groups(6000, 8, 16, 0.25, 0)[0])


def queue_slow_job(server):
    return server.submit(slow_graph(), preset="best", max_dimension=2)


def start_slow_job(server):
    job = queue_slow_job(server)
    server.await_phase(job, "refine")
    return job
