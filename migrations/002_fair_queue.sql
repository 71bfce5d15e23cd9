-- Small jobs queue apart from large ones, in order of when they are due. Large ones, and all that
-- were queued before this, have 0 in both columns and so keep the order of seq.

ALTER TABLE jobs ADD COLUMN is_small INTEGER NOT NULL DEFAULT 0;
ALTER TABLE jobs ADD COLUMN due_at INTEGER NOT NULL DEFAULT 0;

CREATE INDEX jobs_in_queue ON jobs (is_small, due_at, seq) WHERE status = 'queued';
