-- Times are milliseconds since 1970. Blobs are described in docs/architecture.md.

CREATE TABLE graphs (
    seq               INTEGER PRIMARY KEY AUTOINCREMENT,
    id                TEXT NOT NULL UNIQUE,
    node_count        INTEGER NOT NULL,
    edge_count        INTEGER NOT NULL,
    component_count   INTEGER NOT NULL,
    largest_component INTEGER NOT NULL,
    total_weight      REAL NOT NULL,
    created_at        INTEGER NOT NULL
) STRICT;

CREATE TABLE graph_chunks (
    graph_id TEXT NOT NULL REFERENCES graphs (id) ON DELETE CASCADE,
    position INTEGER NOT NULL,
    data     BLOB NOT NULL,
    PRIMARY KEY (graph_id, position)
) STRICT;

-- The queue is this table: the queued job with the lowest seq runs next.
CREATE TABLE jobs (
    seq         INTEGER PRIMARY KEY AUTOINCREMENT,
    id          TEXT NOT NULL UNIQUE,
    graph_id    TEXT NOT NULL REFERENCES graphs (id) ON DELETE CASCADE,
    status      TEXT NOT NULL DEFAULT 'queued'
                CHECK (status IN ('queued', 'running', 'succeeded', 'failed', 'cancelled')),
    attempts    INTEGER NOT NULL DEFAULT 0, -- starts that no clean shutdown gave back
    phase       TEXT NOT NULL DEFAULT 'queued',
    fraction    REAL NOT NULL DEFAULT 0,
    created_at  INTEGER NOT NULL,
    started_at  INTEGER,
    finished_at INTEGER,
    options     TEXT NOT NULL, -- JSON, like the rest
    warnings    TEXT NOT NULL,
    summary     TEXT,
    problem     TEXT
) STRICT;

CREATE INDEX jobs_by_status ON jobs (status, seq);
CREATE INDEX jobs_by_graph ON jobs (graph_id, seq);
CREATE INDEX jobs_by_finish ON jobs (finished_at) WHERE finished_at IS NOT NULL;

CREATE TABLE result_chunks (
    job_id   TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    position INTEGER NOT NULL,
    data     BLOB NOT NULL,
    PRIMARY KEY (job_id, position)
) STRICT;

CREATE TABLE eigenbases (
    seq       INTEGER PRIMARY KEY,
    graph_id  TEXT NOT NULL REFERENCES graphs (id) ON DELETE CASCADE,
    laplacian TEXT NOT NULL,
    solver    TEXT NOT NULL,
    numerics  INTEGER NOT NULL,
    bytes     INTEGER NOT NULL DEFAULT 0,
    used_at   INTEGER NOT NULL,
    UNIQUE (graph_id, laplacian, solver, numerics)
) STRICT;

CREATE INDEX eigenbases_by_use ON eigenbases (used_at, bytes);

CREATE TABLE eigenvectors (
    basis_seq INTEGER NOT NULL REFERENCES eigenbases (seq) ON DELETE CASCADE,
    position  INTEGER NOT NULL,
    data      BLOB NOT NULL,
    PRIMARY KEY (basis_seq, position)
) STRICT;
