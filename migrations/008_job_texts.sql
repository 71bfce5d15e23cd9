-- A job's bytes now include its texts. The operator has no quota, so only users' jobs are counted
-- again. An unfinished job is counted again when it ends.
UPDATE jobs SET bytes = bytes + length(CAST(
    options || warnings || coalesce(read_as, '') || coalesce(request_key, '') ||
    coalesce(summary, '') || coalesce(problem, '') AS BLOB))
WHERE owner <> '' AND finished_at IS NOT NULL;
