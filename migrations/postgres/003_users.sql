-- As migration 007 of the SQLite store, which explains it.

ALTER TABLE graphs
    ADD COLUMN owner TEXT NOT NULL DEFAULT '',
    ADD COLUMN bytes BIGINT NOT NULL DEFAULT 0;

ALTER TABLE jobs
    ADD COLUMN owner TEXT NOT NULL DEFAULT '',
    ADD COLUMN bytes BIGINT NOT NULL DEFAULT 0,
    ADD COLUMN turn BIGINT NOT NULL DEFAULT 0;

CREATE INDEX graphs_by_content ON graphs (substr(id, 1, 64), owner);
CREATE INDEX jobs_by_content ON jobs (substr(graph_id, 1, 64), seq);
CREATE INDEX graphs_by_owner ON graphs (owner, (seq + 0)) WHERE owner <> '';
CREATE INDEX jobs_by_owner ON jobs (owner, (seq + 0), bytes) WHERE owner <> '';
CREATE INDEX jobs_by_owner_and_status ON jobs (owner, status, (seq + 0)) WHERE owner <> '';

DROP INDEX jobs_by_key;
CREATE UNIQUE INDEX jobs_by_key ON jobs (request_key, owner) WHERE request_key IS NOT NULL;

DROP INDEX jobs_in_queue;
CREATE INDEX jobs_in_queue ON jobs (is_small, turn, due_at, seq, owner) WHERE status = 'queued';
