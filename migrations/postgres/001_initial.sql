-- The tables of the SQLite store, which its migrations explain, and what replicas need besides.

CREATE FUNCTION now_ms() RETURNS BIGINT LANGUAGE sql STABLE
    AS 'SELECT (extract(epoch FROM statement_timestamp()) * 1000)::bigint';

CREATE TABLE graphs (
    seq               BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    id                TEXT NOT NULL UNIQUE,
    node_count        BIGINT NOT NULL,
    edge_count        BIGINT NOT NULL,
    component_count   BIGINT NOT NULL,
    largest_component BIGINT NOT NULL,
    total_weight      DOUBLE PRECISION NOT NULL,
    created_at        BIGINT NOT NULL
);

CREATE TABLE graph_chunks (
    graph_id TEXT NOT NULL REFERENCES graphs (id) ON DELETE CASCADE,
    position BIGINT NOT NULL,
    data     BYTEA NOT NULL,
    PRIMARY KEY (graph_id, position)
);

CREATE TABLE jobs (
    seq          BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    id           TEXT NOT NULL UNIQUE,
    graph_id     TEXT NOT NULL REFERENCES graphs (id) ON DELETE CASCADE,
    status       TEXT NOT NULL DEFAULT 'queued'
                 CHECK (status IN ('queued', 'running', 'succeeded', 'failed', 'cancelled')),
    attempts     BIGINT NOT NULL DEFAULT 0,
    phase        TEXT NOT NULL DEFAULT 'queued',
    fraction     DOUBLE PRECISION NOT NULL DEFAULT 0,
    created_at   BIGINT NOT NULL,
    started_at   BIGINT,
    finished_at  BIGINT,
    options      TEXT NOT NULL,
    warnings     TEXT NOT NULL,
    summary      TEXT,
    problem      TEXT,
    is_small     BIGINT NOT NULL DEFAULT 0,
    due_at       BIGINT NOT NULL DEFAULT 0,
    read_as      TEXT,
    claim        TEXT,
    lease_until  BIGINT NOT NULL DEFAULT 0,
    memory       BIGINT NOT NULL DEFAULT 0,
    request_key  TEXT,
    request_hash TEXT
) WITH (fillfactor = 80, autovacuum_vacuum_scale_factor = 0.01);

CREATE INDEX jobs_by_status ON jobs (status, seq);
CREATE INDEX jobs_by_graph ON jobs (graph_id, seq);
CREATE INDEX jobs_by_finish ON jobs (finished_at) WHERE finished_at IS NOT NULL;
CREATE INDEX jobs_in_queue ON jobs (is_small, due_at, seq) WHERE status = 'queued';
CREATE UNIQUE INDEX jobs_by_key ON jobs (request_key) WHERE request_key IS NOT NULL;

CREATE TABLE result_chunks (
    job_id   TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    position BIGINT NOT NULL,
    data     BYTEA NOT NULL,
    PRIMARY KEY (job_id, position)
);

CREATE TABLE start_chunks (
    job_id   TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    position BIGINT NOT NULL,
    data     BYTEA NOT NULL,
    PRIMARY KEY (job_id, position)
);

CREATE TABLE eigenbases (
    seq       BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    graph_id  TEXT NOT NULL REFERENCES graphs (id) ON DELETE CASCADE,
    laplacian TEXT NOT NULL,
    solver    TEXT NOT NULL,
    numerics  BIGINT NOT NULL,
    bytes     BIGINT NOT NULL DEFAULT 0,
    used_at   BIGINT NOT NULL,
    UNIQUE (graph_id, laplacian, solver, numerics)
);

CREATE TABLE eigenvectors (
    basis_seq BIGINT NOT NULL REFERENCES eigenbases (seq) ON DELETE CASCADE,
    position  BIGINT NOT NULL,
    data      BYTEA NOT NULL,
    PRIMARY KEY (basis_seq, position)
);

-- Floats hardly compress, and trying costs much.
ALTER TABLE graph_chunks ALTER data SET STORAGE EXTERNAL;
ALTER TABLE result_chunks ALTER data SET STORAGE EXTERNAL;
ALTER TABLE eigenvectors ALTER data SET STORAGE EXTERNAL;

-- Who computes an eigenbasis now. A row counts only while that run of a job does.
CREATE UNLOGGED TABLE basis_locks (
    graph_id  TEXT NOT NULL REFERENCES graphs (id) ON DELETE CASCADE,
    laplacian TEXT NOT NULL,
    solver    TEXT NOT NULL,
    claim     TEXT NOT NULL,
    PRIMARY KEY (graph_id, laplacian, solver)
);

-- The --memory of replicas that run jobs, so that any replica knows which jobs can run somewhere.
CREATE TABLE worker_memories (
    memory  BIGINT PRIMARY KEY,
    seen_at BIGINT NOT NULL
);

CREATE FUNCTION announce_job() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_notify('eigencut_jobs', CASE NEW.status WHEN 'queued' THEN '' ELSE NEW.id END);
    RETURN NULL;
END $$;

CREATE TRIGGER announce_job AFTER INSERT OR UPDATE OF status ON jobs
    FOR EACH ROW WHEN (NEW.status <> 'running') EXECUTE FUNCTION announce_job();
