-- As migration 008 of the SQLite store, which explains it. A finished job's row is locked while an
-- older replica deletes it, and waiting for that could deadlock.
UPDATE jobs SET bytes = bytes + octet_length(
    options || warnings || coalesce(read_as, '') || coalesce(request_key, '') ||
    coalesce(summary, '') || coalesce(problem, ''))
WHERE seq IN (SELECT seq FROM jobs WHERE owner <> '' AND finished_at IS NOT NULL
              FOR NO KEY UPDATE SKIP LOCKED);
