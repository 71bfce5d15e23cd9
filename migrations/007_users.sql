-- The operator owns what has no owner, and so all that was stored before.
--
-- Each owner has a copy of a graph, with eigenbases and jobs of its own. So graphs.id, and every
-- graph_id, is now a key: the graph's id and, for a user's copy, a slash and a hash of the owner.
ALTER TABLE graphs ADD COLUMN owner TEXT NOT NULL DEFAULT '';
ALTER TABLE jobs ADD COLUMN owner TEXT NOT NULL DEFAULT '';

-- Of the blobs. Until a job ends, with the most that its result can take.
ALTER TABLE graphs ADD COLUMN bytes INTEGER NOT NULL DEFAULT 0;
ALTER TABLE jobs ADD COLUMN bytes INTEGER NOT NULL DEFAULT 0;

-- Orders a queue before due_at does. It is 0 on a server without users.
ALTER TABLE jobs ADD COLUMN turn INTEGER NOT NULL DEFAULT 0;

CREATE INDEX graphs_by_content ON graphs (substr(id, 1, 64), owner);
CREATE INDEX jobs_by_content ON jobs (substr(graph_id, 1, 64), seq);

-- src/store/owners.h says why these have seq + 0.
CREATE INDEX graphs_by_owner ON graphs (owner, (seq + 0)) WHERE owner <> '';
CREATE INDEX jobs_by_owner ON jobs (owner, (seq + 0), bytes) WHERE owner <> '';
CREATE INDEX jobs_by_owner_and_status ON jobs (owner, status, (seq + 0)) WHERE owner <> '';

DROP INDEX jobs_by_key;
CREATE UNIQUE INDEX jobs_by_key ON jobs (request_key, owner) WHERE request_key IS NOT NULL;

DROP INDEX jobs_in_queue;
CREATE INDEX jobs_in_queue ON jobs (status, is_small, turn, due_at, seq, owner)
    WHERE status = 'queued';
