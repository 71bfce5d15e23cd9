"""What a client of a release sends: every route, option, flag and format."""
import base64
import gzip
import json
import subprocess
import tempfile
from pathlib import Path

from keys import OPERATOR_TOKEN, public_key, sign, write_key_set
from service import BINARY, ROOT, Service, edge_list

SEEDS = ROOT / "tests" / "fuzz" / "seeds" / "upload"
KARATE = (ROOT / "examples" / "karate.json").read_bytes()
LES_MISERABLES = (ROOT / "examples" / "les-miserables.json").read_bytes()
FOREST = 'source,target,weight\n"a,b",=1+1,2.5\n=1+1,🙂,1\n🙂,🙂,3\nx,y,1\nalone,z,0\n'
LABELLED_GML = """graph [ node [ id 0 label "ann" ] node [ id 1 label "bo" ]
                          edge [ source 0 target 1 ] ]"""
ARCS = "a b\nb c\nc a\nd e\ne f\nf d\nc d 2\nd c\n"
SIDES = "ann p1\nann p2\nbo p1\nbo p2\nbo p3\ncy p3\ncy p4\ndi p3\ndi p4\n"
SIGNS = "a b 2\nb c 1\nx y 1\ny z 3\na x -1\nc z -2\nb y -1\n"
MODELS = [
    ("directed=true", ARCS), ("objective=bipartite", SIDES), ("negative=keep", SIGNS),
    ("directed=true&negative=keep", SIGNS), ("objective=cpm", KARATE),
    ("objective=cpm&resolution=0.3", KARATE), ("objective=modularity&fixed=false", KARATE),
    ("weight_type=distance", LES_MISERABLES),
]
KEYS = [public_key("HS256")]
YEAR_2200 = 7258118400
USER_TOKENS = {user: sign(user, exp=YEAR_2200, aud="graphs", iss="site") for user in ("ann", "bö")}
PRESETS = "balanced", "fast", "best", "paper"
VIEWS = [
    "partition", "partition?format=csv", "partition?k=5", "partition?stage=spectral",
    "dendrogram", "dendrogram?top=5", "dendrogram?format=newick", "dendrogram?format=tree",
    "dendrogram?stage=spectral", "curve", "curve?format=csv", "embedding",
    "embedding?format=csv", "embedding?dimensions=12", "partition?format=graphml", "overview",
    "overview?k=5&top=3", "overview?stage=spectral", "communities/0", "communities/1?k=3&top=4",
    "communities/0?stage=spectral", "levels", "levels?stage=spectral", "cover", "cover?k=3",
    "cover?format=csv&stage=spectral",
]
OPTIONS = [
    "laplacian=normalized", "laplacian=combinatorial", "laplacian=regularized", "metric=euclidean",
    "metric=angular", "linkage=single", "linkage=average", "linkage=centroid", "linkage=complete",
    "pairs=all", "pairs=linked", "max_dimension=5", "max_dimension=auto", "refine=false",
    "resolution=2.5", "resolution=auto", "largest_component=true", "solver=arpack", "solver=block",
    "solver=dense", "solver=auto", "seed=7", "timeout=100", "weight=none", "duplicates=max",
    "significance=true", "significance=false", "significance=auto", "communities=3", "min_size=8",
    "max_size=9", "communities=3&min_size=8&max_size=14", "input_format=json", "negative=drop",
]
FILES = [
    ("", FOREST), ("", "1 2\n2 3\n3 1\n"), ("", "# a comment\n1\t2\t0.5\n2\t3\t1.5\n"),
    ("", "from;to;value\r\na;b;1,5\r\nb;c;2\r\n"), ("", "a|b\nb|c\nc|d\n"),
    ("", "a b {'weight': 2}\nb c {}\n"), ("", "source,target\nb,é\n".encode("utf-16")),
    ("", b"source,target\nb,\xe9\n"), ("?weight=calls", "src,dst,calls\na,b,3\nb,c,4\n"),
    ("?duplicates=max", "1 2 3\n2 1 4\n"), ("", "[[1, 2], [2, 3, 0.25], [3, 3]]"),
    ("", '{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 0, "target": 1}]}'),
    ("", '{"nodes": [9, 18446744073709551615], "edges": [{"from": 9.0, "to": "9"}]}'),
    ("", '{"nodes": ["a", "b"], "edges": []}'),
    ("", '{"graph": {"nodes": {"a": {}, "b": {}}, "edges": [{"source": "a", "target": "b"}]}}'),
    *(("", path.read_bytes()) for path in sorted(SEEDS.iterdir()) if path.name != "form.txt"),
    *((f"?input_format={name}", (SEEDS / file).read_bytes()) for name, file in [
        ("auto", "header.csv"), ("json", "d3.json"), ("edges", "spaces.txt"),
        ("matrix", "bare-matrix.txt"), ("adjacency", "ragged.txt"), ("gml", "graph.gml"),
        ("graphml", "graph.graphml"), ("gexf", "graph.gexf"), ("pajek", "graph.net"),
        ("mtx", "sparse.mtx"), ("metis", "graph.metis")]),
    ("?source=caller&target=callee", "day,caller,callee\nmon,a,b\ntue,b,c\n"),
    ("?source=2&target=3&weight=1", "5 a b\n7 b c\n"),
    *((f"?header={value}", "x,y\ny,z\nz,w\n") for value in ("auto", "true", "false")),
    *((f"?separator={name}", f"a{mark}b\nb{mark}c\n") for name, mark in [
        ("auto", ","), ("comma", ","), ("semicolon", ";"), ("tab", "\t"), ("space", " "),
        ("bar", "|"), ("~", "~")]),
    *((f"?node_id={name}", LABELLED_GML) for name in ("label", "auto")),
    *((f"?bipartite={value}", "1 1\n1 2\n2 3\n") for value in ("auto", "true", "false")),
    *((f"?negative={rule}", "1 2 3\n2 3 -4\n") for rule in ("refuse", "drop", "absolute")),
    *((f"?input_format={name}", (SEEDS / file).read_bytes()) for name, file in [
        ("sif", "graph.sif"), ("dot", "graph.dot"), ("gdf", "graph.gdf"), ("dl", "lists.dl"),
        ("numpy", "matrix.npy"), ("points", "points.csv"), ("points", "points.json")]),
    *((f"?input_format=points&{option}", (SEEDS / "points.csv").read_bytes()) for option in [
        "neighbors=2", "neighbors=auto", "distance=cosine", "distance=euclidean", "rescale=false",
        "rescale=true", "rescale=auto", "directed=true"]),
    *((f"?self_loops={rule}", "1 1\n1 2\n") for rule in ("auto", "keep", "drop")),
    *((f"?weight_type={kind}", "1 2 3\n2 3 9\n") for kind in ("strength", "distance")),
    ("?directed=true", ARCS), ("?directed=false", ARCS), ("?negative=keep", SIGNS),
    ("?members=authors", "title,authors\nOne,ann; bo; cy\nTwo,bo; di\n"),
    ("?sheet=nothing", (SEEDS / "book.xlsx").read_bytes()),
    ("?source=a", (SEEDS / "graph.graphml").read_bytes()),
]
BAD_FILES = [
    "", "{", '{"nodes": []}', '[[1, 2, -1]]', '[[1, 2, "heavy"]]', "PK\x03\x04 an archive",
    '{"nodes": ["a"], "edges": [["a", "b"]]}', "[" * 600, json.dumps([["x" * 2000, "y"]]),
]
FLAGS = [
    "--workers", "1", "--threads=2", "--max-body", "1M", "--max-queue", "1", "--memory", "2G",
    "--max-connections", "50", "--cache-size", "64M", "--job-timeout", "600", "--job-ttl", "3600",
    "--idle-timeout", "30", "--cors-origin", "https://example.org",
    "--allowed-host", "graphs.example.org", "--address-file", "/dev/null",
]
USER_FLAGS = ["--jwt-audience", "graphs", "--jwt-issuer", "site", "--user-max-jobs", "5",
              "--user-max-storage", "40K"]
VARIABLES = {
    "EIGENCUT_TOKEN": "open-sesame", "EIGENCUT_WORKERS": "1", "EIGENCUT_THREADS": "1",
    "EIGENCUT_MAX_BODY": "2K", "EIGENCUT_MAX_QUEUE": "5", "EIGENCUT_MEMORY": "1G",
    "EIGENCUT_MAX_CONNECTIONS": "20", "EIGENCUT_CACHE_SIZE": "0", "EIGENCUT_JOB_TIMEOUT": "77",
    "EIGENCUT_JOB_TTL": "3600", "EIGENCUT_IDLE_TIMEOUT": "5", "EIGENCUT_CORS_ORIGIN": "*",
    "EIGENCUT_ALLOWED_HOST": "one.example,two.example", "EIGENCUT_ADDRESS_FILE": "/dev/null",
}
COMMANDS = [["--version"], ["--help"], ["-h"], ["--colour"], ["--threads", "0"],
            ["--token-file", "/dev/null"], ["--health-check", "--listen", "127.0.0.1:0"],
            ["--import", "old.db"], ["--workers", "0"], ["--allowed-host", "a/b"],
            ["--jwt-audience", "graphs"], ["--user-max-jobs", "0"]]


class Recorder(Service):
    def __init__(self, *flags, env=None, postgres=None, key_file=None):
        store = ["--db", postgres.new_database()] if postgres else []
        users = ["--jwt-keys", write_key_set(key_file, KEYS)] if key_file else []
        super().__init__(*store, *users, *flags, env=env)
        self.session = {"flags": flags, "variables": env or {}, "exchanges": [],
                        "needs_postgres": bool(postgres), "keys": KEYS if key_file else None}

    def ask(self, method, target, body=b"", **headers):
        body = body.encode() if isinstance(body, str) else body
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        answer = self.request(method, target, body, headers)
        is_json = "json" in answer.headers.get_content_type() and answer.body
        is_page = not target.startswith(("/v1/jobs", "/v1/graphs", "/metrics"))
        self.session["exchanges"].append({
            "method": method, "target": target, "headers": headers,
            "body": base64.b64encode(body).decode(), "status": answer.status,
            "answer_headers": dict(answer.headers),
            "answer": answer.json if is_json else "" if is_page else answer.body.decode()})
        return answer


def use_graphs(client):
    for query, body in FILES:
        client.ask("POST", "/v1/graphs" + query, body)
    for body in BAD_FILES:
        client.ask("POST", "/v1/graphs", body)
    path = client.ask("POST", "/v1/graphs", KARATE).headers["Location"]
    client.ask("POST", "/v1/graphs", gzip.compress(KARATE, mtime=0), Content_Encoding="gzip")
    client.ask("POST", "/v1/graphs", KARATE, Content_Encoding="br")
    client.ask("GET", path + "?include=data")
    cursor = client.ask("GET", "/v1/graphs?limit=2").json["next"]
    client.ask("GET", f"/v1/graphs?limit=2&cursor={cursor}")
    client.ask("POST", path + "/jobs?wait=60", '{"options": {"preset": "fast", "seed": 3}}')
    client.ask("POST", path + "/jobs?weight=none")
    client.ask("DELETE", path)
    client.ask("GET", path)


def use_jobs(client):
    for preset in PRESETS:
        job = client.ask("POST", f"/v1/jobs?preset={preset}&max_dimension=12&wait=60", KARATE).json
        for view in VIEWS:
            client.ask("GET", f"{job['links']['self']}/{view}")
    path = job["links"]["self"]
    for option in OPTIONS:
        client.ask("POST", f"/v1/jobs?{option}", KARATE, Prefer="wait=60")
    client.ask("POST", "/v1/jobs?wait=60&include=partition,dendrogram,curve,embedding", FOREST)
    client.ask("POST", "/v1/jobs?wait=60&include=partition", '{"nodes": [1, 2], "edges": []}')
    client.ask("POST", "/v1/jobs?wait=60", (SEEDS / "form.txt").read_bytes())
    client.ask("POST", "/v1/jobs?wait=60&timeout=1e-9", KARATE)
    for query in "preset=quick", "colour=red", "timeout=601", "include=all", "seed=1&seed=2":
        client.ask("POST", f"/v1/jobs?{query}", KARATE)
    for view in "partition?k=99", "curve?k=2", "embedding?dimensions=99", "nothing":
        client.ask("GET", f"{path}/{view}")
    client.ask("GET", f"{path}/partition", If_None_Match="*")
    client.ask("GET", f"{path}/dendrogram", Accept_Encoding="gzip")
    client.ask("GET", f"/v1/jobs?limit=2&status=succeeded&graph_id={job['graph_id']}")
    for method in "HEAD", "PUT", "DELETE", "GET":
        client.ask(method, path)


def use_steering(client):
    job = client.ask("POST", "/v1/jobs?wait=60&include=partition,overview", KARATE).json
    path, jobs = job["links"]["self"], job["links"]["graph"] + "/jobs?wait=60&include=partition"
    halves = {node: "ab"[int(node) > 16] for node in job["partition"]["membership"]}
    client.ask("POST", f"{jobs}&start={job['id']}")
    client.ask("POST", jobs, json.dumps({"options": {"start": halves}}))
    client.ask("POST", jobs, json.dumps({"options": {"start": {"nobody": 1}}}))
    for query in "communities=35", "min_size=9&max_size=8", "preset=paper&communities=2":
        client.ask("POST", f"{jobs}&{query}")
    client.ask("POST", "/v1/jobs?wait=60&include=partition&communities=2", "1 2\n3 4\n5 6\n")
    client.ask("POST", f"{path}/compare", json.dumps({"job": job["id"]}))
    client.ask("POST", f"{path}/compare?k=2", json.dumps({"membership": halves}))
    client.ask("POST", f"{path}/compare?stage=spectral",
               "node,label\n" + "".join(f"{node},{label}\n" for node, label in halves.items()))
    client.ask("POST", f"{path}/compare", "{}")
    client.ask("GET", f"{path}/communities/99")


def use_models(client):
    for query, body in MODELS:
        job = client.ask("POST", f"/v1/jobs?wait=60&include=partition,cover&{query}", body).json
        for view in "partition?format=csv", "overview", "communities/0", "levels", "dendrogram":
            client.ask("GET", f"{job['links']['self']}/{view}")
    job = client.ask("POST", "/v1/jobs?wait=60&include=levels", KARATE).json
    jobs = job["links"]["graph"] + "/jobs?wait=60&include=partition"
    for fixed in True, ["0"], ["nobody"]:
        client.ask("POST", jobs, json.dumps({"options": {"start": {0: "a", 33: "b"},
                                                         "fixed": fixed}}))
    client.ask("POST", jobs + "&fixed=true", "node,label\n0,a\n33,b\n")
    client.ask("POST", jobs + "&objective=bipartite")
    client.ask("POST", job["links"]["self"] + "/compare?node_id=who&column=club",
               "age,club,who\n20,a,0\n30,a,1\n40,b,33\n")


def use_users(client):
    ann, other = ({"Authorization": f"Bearer {token}"} for token in USER_TOKENS.values())
    operator = {"Authorization": f"Bearer {OPERATOR_TOKEN}"}
    job = client.ask("POST", "/v1/jobs?wait=60", KARATE, **ann).json
    for caller in ann, other, operator, {"Authorization": "Bearer a.b.c"}, {}:
        for target in job["links"]["self"], job["links"]["graph"], "/v1/jobs", "/metrics":
            client.ask("GET", target, **caller)
    client.ask("POST", f"/v1/jobs?start={job['id']}", KARATE, **other)
    client.ask("POST", "/v1/graphs", edge_list((node, node + 1) for node in range(9000)), **other)


def use_keys(client):
    for query in "seed=1", "seed=1", "seed=2":
        client.ask("POST", f"/v1/jobs?wait=60&{query}", KARATE, Idempotency_Key="once")
    client.ask("POST", "/v1/jobs", KARATE, Idempotency_Key="k" * 256)


def use_the_queue(client):
    grid = edge_list((node, node + step) for node in range(4900) for step in (1, 70))
    path = client.ask("POST", "/v1/graphs", gzip.compress(grid, mtime=0)).headers["Location"]
    slow = path + "/jobs?preset=paper&max_dimension=4000"
    client.ask("POST", path + "/jobs?solver=dense")
    client.ask("POST", path + "/jobs?pairs=all")
    running = client.ask("POST", slow + "&wait=1").headers["Location"]
    queued = client.ask("POST", slow).headers["Location"]
    client.ask("POST", slow)
    client.ask("GET", queued)
    client.ask("GET", running + "/partition")
    client.ask("DELETE", path)
    for job in queued, running:
        client.ask("POST", job + "/cancel")


def use_the_rest(client):
    for path in "/healthz", "/readyz", "/metrics", "/", "/assets/style.css", "/v1/openapi.yaml":
        client.ask("GET", path)
    for host in "example.org", "graphs.example.org:443":
        client.ask("GET", "/v1/jobs?limit=1", Host=host)
    for origin in "https://example.org", "https://other.example":
        client.ask("OPTIONS", "/v1/jobs", Origin=origin)


def record_client(postgres):
    with Recorder(*FLAGS) as first:
        for use in (use_graphs, use_jobs, use_steering, use_models, use_keys, use_the_queue,
                    use_the_rest):
            use(first)
    with Recorder(env=VARIABLES) as second:
        second.ask("GET", "/v1/jobs")
        second.ask("GET", "/healthz", Origin="https://other.example")
        for body in FOREST, LES_MISERABLES:
            second.ask("POST", "/v1/jobs?wait=60", body, Authorization="Bearer open-sesame")
    with Recorder("--workers", "0", postgres=postgres) as front:
        path = front.ask("POST", "/v1/jobs", KARATE).headers["Location"]
        for target in path, "/v1/jobs?status=queued", "/readyz":
            front.ask("GET", target)
        front.ask("POST", path + "/cancel")
    with tempfile.TemporaryDirectory() as folder:
        with Recorder(*USER_FLAGS, env={"EIGENCUT_TOKEN": OPERATOR_TOKEN},
                      key_file=Path(folder) / "keys.json") as site:
            use_users(site)
    commands = [{"flags": flags, "exit": subprocess.run([BINARY, *flags], capture_output=True)
                 .returncode} for flags in COMMANDS]
    return {"sessions": [client.session for client in (first, second, front, site)],
            "commands": commands}
