-- A job's own copy of the partition that it starts from, so that the earlier job may be deleted.
CREATE TABLE start_chunks (
    job_id   TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    position INTEGER NOT NULL,
    data     BLOB NOT NULL,
    PRIMARY KEY (job_id, position)
) STRICT;
