"""How soon the page has drawn a large result, and from how many bytes."""
import sys

from report import MEGABYTE, judged, public_graph, timed
from service import ROOT, Service

BYTES = "return performance.getEntriesByType('resource').reduce((a, b) => a + b.decodedBodySize, 0)"


def large_result() -> None:
    sys.path.append(str(ROOT / "tests" / "browser"))
    from page import Page

    with Service() as server, Page() as page:
        job = server.run(public_graph("com-dblp"))
        page.get(server.url)

        def draw() -> None:
            page.get(f"{server.url}/?job={job['id']}")
            page.await_drawing()

        _, seconds = timed(draw)
        size = page.execute_script(BYTES) / MEGABYTE
    print(f"The page draws com-dblp in {judged(f'{seconds:.1f} s', seconds <= 3)}, until its "
          f"layout is at rest, from {judged(f'{size:.1f} MB', size < 5)}.\n")
