-- A claim names one run of a job, and only that run may write to it. The lease and the estimate of
-- memory matter to servers that share a database, and are here so that both stores take one SQL.
ALTER TABLE jobs ADD COLUMN claim TEXT;
ALTER TABLE jobs ADD COLUMN lease_until INTEGER NOT NULL DEFAULT 0;
ALTER TABLE jobs ADD COLUMN memory INTEGER NOT NULL DEFAULT 0;

-- A client's Idempotency-Key, and the hash of the request that came with it.
ALTER TABLE jobs ADD COLUMN request_key TEXT;
ALTER TABLE jobs ADD COLUMN request_hash TEXT;

CREATE UNIQUE INDEX jobs_by_key ON jobs (request_key) WHERE request_key IS NOT NULL;

-- With the status in it, no query needs to be told to use it.
DROP INDEX jobs_in_queue;
CREATE INDEX jobs_in_queue ON jobs (status, is_small, due_at, seq) WHERE status = 'queued';
