"""eigencut detect, beside the server."""
import gzip
import json
import os
import pty
import re
import shlex
import signal
import subprocess

import pytest

from checked import AWKWARD_IDS, KARATE, LES_MISERABLES, code_blocks, medium_graph, slow_graph
from service import BINARY, ROOT
from uploads import form

TRIANGLES = "a b\nb c\nc a\nc d\nd e\ne f\nf d\n"
VIEWS = [
    "partition", "partition?format=csv", "partition?format=graphml&k=3", "partition?stage=spectral",
    "dendrogram", "dendrogram?format=newick", "dendrogram?format=tree&top=5", "curve",
    "curve?format=csv", "embedding?format=csv&dimensions=3", "overview?top=2", "levels", "cover",
    "cover?format=csv&k=4", "communities/1", "communities/0?k=3&top=2",
]
JOBS = {
    "default": (LES_MISERABLES, {}),
    "paper": (KARATE, {"preset": "paper", "metric": "euclidean", "max_dimension": 8}),
    "constraints": (KARATE, {"communities": 3, "min_size": 8, "max_size": 14, "seed": 3}),
    "cpm": (KARATE, {"objective": "cpm", "weight": "none"}),
    "components": (TRIANGLES + "x y\n", {"largest_component": "true", "resolution": "auto"}),
    "directed": (TRIANGLES, {"directed": "true"}),
    "two-mode": ("a 1\na 2\nb 1\nb 2\nb 3\nc 3\nc 4\nd 3\nd 4\n", {"objective": "bipartite"}),
    "awkward ids": (json.dumps(list(zip(AWKWARD_IDS, AWKWARD_IDS[1:]))), {}),
    "options in the file": (json.dumps({**json.loads(KARATE), "options": {
        "max_size": 5, "resolution": 2, "start": {"0": "x", "33": "y"}, "fixed": ["0"]}}),
        {"max_size": 9}),
}


def detect(*arguments, body=b"", **more):
    run = subprocess.run([BINARY, "detect", *map(str, arguments)], capture_output=True, timeout=120,
                         input=body.encode() if isinstance(body, str) else body, **more)
    run.stderr = run.stderr.decode()
    assert "Sanitizer" not in run.stderr and "runtime error" not in run.stderr, run.stderr
    return run


def output(*arguments, body=b""):
    run = detect(*arguments, body=body)
    assert run.returncode == 0, run.stderr
    return run.stdout


def flags(options):
    return [word for name, value in options.items()
            for word in ("--" + name.replace("_", "-"), value)]


def view_flags(view):
    name, _, query = view.partition("?")
    return ["--view", name, *flags(dict(pair.split("=") for pair in query.split("&") if pair))]


@pytest.mark.parametrize("name", JOBS)
def test_each_view_has_the_servers_bytes(server, name):
    body, options = JOBS[name]
    path = server.run(body, **options)["links"]["self"]
    for view in VIEWS:
        answer = server.get(f"{path}/{view}")
        assert answer.status == 200, answer.body
        assert output("-", *flags(options), *view_flags(view), body=body) == answer.body, view
    table = server.get(f"{path}/partition?format=csv").body
    assert output("-", *flags(options), body=body) == table


def test_coordinates_that_the_server_takes_from_its_cache(server):
    path = server.run(medium_graph(), max_dimension=20)["links"]["embedding"]
    assert output("-", "--max-dimension=20", "--view=embedding", "--dimensions=12", "--threads=1",
                  body=medium_graph()) == server.get(path, dimensions=12).body


def test_edges_with_a_table_of_nodes(server, tmp_path):
    edges = gzip.compress(b"source,target\n1,2\n2,3\n3,1\n")
    nodes = "id,label\n1,Ann\n2,Bo\n3,Cy\n4,Alone\n"
    (tmp_path / "edges.csv.gz").write_bytes(edges)
    (tmp_path / "nodes.csv").write_text(nodes)
    job = server.run(form(edges, nodes), node_id="label")
    table = output(tmp_path / "nodes.csv", tmp_path / "edges.csv.gz", "--node-id", "label")
    assert table == server.get(job["links"]["partition"], format="csv").body and b"Alone" in table


def test_start_fixed_and_compare_take_files(server, tmp_path):
    labels = tmp_path / "labels.csv"
    labels.write_text("who,age,club\n0,30,red\n33,40,blue\n2,50,blue\n")
    start = tmp_path / "start.csv"
    start.write_text("node,label\n0,red\n33,blue\n2,blue\n")
    job = server.run(KARATE)
    fixed = server.post(job["links"]["graph"] + "/jobs", start.read_text(), fixed="true", wait=60)
    wanted = server.get(fixed.json["links"]["partition"], format="csv").body
    assert output("--fixed", "-", "--start", start, body=KARATE) == wanted
    assert output("-", "--start", '{"0": "red", "33": "blue", "2": "blue"}', "--fixed",
                  '["0", "33", "2"]', body=KARATE) == wanted

    for view in "partition.csv", "partition.json":
        (tmp_path / view).write_bytes(output("-", "--format", view.split(".")[1], body=KARATE))
        resumed = server.run(KARATE, start=job["id"], resolution=2)
        assert (output("-", "--start", tmp_path / view, "--resolution", 2, body=KARATE)
                == server.get(resumed["links"]["partition"], format="csv").body)

    columns = {"column": "club", "node_id": "who", "k": 2}
    assert (output("-", "--view", "compare", "--labels", labels, *flags(columns), body=KARATE)
            == server.post(job["links"]["self"] + "/compare", labels.read_text(), **columns).body)


def test_the_readme_line():
    line = next(line for code in code_blocks("README.md", "sh") for line in code.splitlines()
                if " detect " in line)
    arguments = shlex.split(line, comments=True)
    run = detect(*arguments[arguments.index("detect") + 1:], cwd=ROOT)
    assert len(run.stdout.splitlines()) == 1 + 34
    assert run.stderr == "34 nodes, 78 edges: 4 communities, modularity 0.4198\n"


def test_bad_input_has_the_servers_message_and_its_place(server, tmp_path):
    body = '{"nodes": ["a"],\n "edges": [["a", "max_size=3"]]}'
    (tmp_path / "graph.json").write_text(body)
    problem = server.post("/v1/graphs", body).json
    run = detect("graph.json", cwd=tmp_path)
    assert (run.returncode, run.stdout) == (1, b"")
    assert run.stderr == f"eigencut: graph.json:2:{problem['column']}: {problem['detail']}\n"


def test_the_faulty_one_of_two_files_is_named(tmp_path):
    (tmp_path / "nodes.csv").write_text("id,label\n1,Ann\n2,Bo\n3,Cy\n")
    (tmp_path / "edges.csv").write_text("source,target,weight\n1,2,1\n2,3,heavy\n")
    for names in ("nodes.csv", "edges.csv"), ("edges.csv", "nodes.csv"):
        run = detect(*names, cwd=tmp_path)
        assert run.returncode == 1 and run.stderr.startswith("eigencut: edges.csv:3:")


@pytest.mark.parametrize("arguments, body, words", [
    (["missing.csv"], "", "missing.csv: No such file"), (["."], "", "Is a directory"),
    (["-"], "", "standard input: "), (["-", "--start", "missing.csv"], TRIANGLES, "missing.csv"),
    (["-"], '{"edges": [[1, 2]], "options": {"preset": "quick"}}', 'input:1:43: preset cannot be'),
    (["-", "--objective", "bipartite"], TRIANGLES, "--bipartite true"),
    (["-", "--view", "communities/9"], TRIANGLES, "None of the 2 communities"),
    (["-", "--timeout", "1e-9"], TRIANGLES, "timeout"),
    (["-", "--memory", "1K"], TRIANGLES, "(--memory)"),
])
def test_bad_input_or_a_failed_job_gives_1(arguments, body, words):
    run = detect(*arguments, body=body)
    assert (run.returncode, run.stdout) == (1, b"") and words in run.stderr, run.stderr


@pytest.mark.parametrize("arguments, words", [
    ([], "Name the graph's file"), (["-", "--colour"], '"--colour"'), (["-", "-x"], '"-x"'),
    (["-", "--preset", "quick"], "--preset cannot be"), (["-", "--seed"], "--seed needs a value"),
    (["-", "--min-size", 9, "--max-size", 8], "--min-size is 9, which is above --max-size"),
    (["-", "--view", "tree"], "Allowed: partition"), (["-", "--view", "communities"], "/0"),
    (["-", "--view", "curve", "--k", 2], "not a parameter"), (["-", "--k", 99], "from 1 to 6"),
    (["-", "--format", "newick"], "json, csv, graphml"), (["-", "-"], "Only one"),
    (["-", "--view", "compare"], "--labels"), (["-", "--threads", 0], "--threads"),
    (["-", "--memory", "lots"], "--memory"), (["-", "--listen", "x"], "Unknown flag"),
])
def test_a_bad_flag_gives_2(arguments, words):
    run = detect(*arguments, body=TRIANGLES)
    assert (run.returncode, run.stdout) == (2, b"") and words in run.stderr, run.stderr


def test_advice_can_be_pasted():
    body = "source,target,distance\na,b,1\nb,c,1\nc,a,1\nc,d,9\n"
    warning = next(line for line in detect("-", body=body).stderr.splitlines()
                   if line.endswith("[unused-column]"))
    advice = re.search(r"add (--.*?);", warning)[1]
    assert advice == "--weight distance --weight-type distance"
    assert "[unused-column]" not in detect("-", *shlex.split(advice), body=body).stderr


def test_a_files_text_cannot_command_the_terminal():
    run = detect("-", body='{"nodes": ["a"], "edges": [["a", "\\u001b[2J\\u009b"]]}')
    assert '"\\x1b[2J\\x9b"' in run.stderr


def test_a_full_disk_is_reported():
    with open("/dev/full", "wb") as full:
        run = subprocess.run([BINARY, "detect", "-"], input=KARATE, stdout=full,
                             stderr=subprocess.PIPE)
    assert run.returncode == 1 and b"standard output: No space left" in run.stderr


def test_a_terminal_has_a_bar_and_ctrl_c_ends_the_job(tmp_path):
    (tmp_path / "graph.txt").write_bytes(slow_graph())
    ours, theirs = pty.openpty()
    with subprocess.Popen([BINARY, "detect", "graph.txt", "--preset", "best"], cwd=tmp_path,
                          stdout=subprocess.PIPE, stderr=theirs,
                          env={**os.environ, "TERM": "xterm"},
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as job:
        os.close(theirs)
        shown = b""
        while not re.search(rb"refine +\[#* *\] +\d+%", shown):
            shown += os.read(ours, 1000)
        descriptors = [os.readlink(entry) for entry in os.scandir(f"/proc/{job.pid}/fd")]
        assert not any("socket" in target or str(tmp_path) in target for target in descriptors)
        job.send_signal(signal.SIGINT)
        assert job.wait(60) == -signal.SIGINT and job.stdout.read() == b""
    assert os.read(ours, 1 << 16).endswith(b"\r\x1b[K")
    os.close(ours)
    assert os.listdir(tmp_path) == ["graph.txt"]
