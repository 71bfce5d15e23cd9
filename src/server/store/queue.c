/* The jobs table as a work queue: claiming a job, renewing its lease, ending it, and recovering
 * it after a crash.
 *
 * Each run of a job has a random token, its claim. A run can change the job only while the row
 * still holds its claim, so a server that has lost a job to another cannot overwrite it. */
#include "store/job_rows.h"
#include "store/owners.h"
#include "store/turns.h"

/* A lease lasts 15 seconds from its last renewal. */
#define LEASE_END "now_ms() + 15000"

/* Selects the job ?1 if it is running under the claim ?2. */
#define IS_CLAIMED " WHERE id = ?1 AND claim = ?2 AND status = 'running'"

/* A subquery for the first job of one queue that needs at most ?1 bytes of memory. */
#define FIRST_IN_QUEUE(is_small)                                                                   \
    "(SELECT seq FROM jobs WHERE status = 'queued' AND is_small = " #is_small                      \
    " AND memory <= ?1 ORDER BY turn, due_at, seq LIMIT 1)"

/* A subquery for the size of a job's starting partition. */
#define START_BYTES                                                                                \
    "(SELECT coalesce(sum(length(data)), 0) FROM start_chunks WHERE job_id = jobs.id)"

/* A job's warnings followed by those in ?8. Both are JSON arrays, concatenated as text. */
#define ALL_WARNINGS                                                                               \
    "CASE WHEN ?8 = '[]' THEN warnings WHEN warnings = '[]' THEN ?8 ELSE "                         \
    "substr(warnings, 1, length(warnings) - 1) || ',' || substr(?8, 2) END"

/* The `bytes` of a job that mark_ended ends, and of one that fails with the problem ?3. */
#define ENDED_BYTES "?9 + " START_BYTES " +" EC_JOB_TEXT_BYTES(ALL_WARNINGS, "?6", "?7")
#define CRASHED_BYTES START_BYTES " +" EC_JOB_TEXT_BYTES("warnings", "summary", "?3")

/* A subquery, without its closing parenthesis, for the running jobs whose lease has expired.
 * With SQLite ?1 is 0, which selects all running jobs, since no other server can have them.
 * Otherwise it is 1. */
#define ABANDONED "(SELECT seq FROM jobs WHERE status = 'running' AND lease_until * ?1 < now_ms()"

bool ec_store_peek_jobs(ec_store *store, size_t memory, ec_job_visitor *visit, void *context,
                        ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_READ, error);
    ec_visit_jobs(ec_query(session,
                           "SELECT" EC_JOB_COLUMNS ", 0 FROM jobs WHERE seq IN (" FIRST_IN_QUEUE(
                               0) "," FIRST_IN_QUEUE(1) ") ORDER BY turn, seq",
                           "i", (int64_t)EC_MIN(memory, INT64_MAX)),
                  visit, context);
    return ec_session_end(session);
}

/* Ends the session, and sets *changed if it had changes and they were committed. */
static bool end_change(ec_session *session, bool has_changes, bool *changed) {
    bool ok = ec_session_end(session);
    *changed = ok && has_changes;
    return ok;
}

bool ec_store_claim_job(ec_store *store, const ec_job_record *job, bool *changed, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE_BRIEF, error);
    ec_query(session,
             EC_LOCKING(
                 session,
                 "UPDATE jobs SET status = 'running', phase = 'prepare', attempts = attempts + 1, "
                 "started_at = greatest(now_ms(), created_at), claim = ?2, lease_until = " LEASE_END
                 " WHERE seq = (SELECT seq FROM jobs WHERE id = ?1 AND status = 'queued'",
                 "FOR UPDATE SKIP LOCKED", ")"),
             "tt", job->id, job->claim);
    return end_change(session, ec_execute(session) > 0, changed);
}

static bool is_claimed(ec_session *session, const ec_job_record *job) {
    return ec_fetch(ec_query(session, "SELECT 1 FROM jobs" IS_CLAIMED, "tt", job->id, job->claim));
}

/* A locked row is skipped, because waiting for it would delay the other leases. The job is still
 * ours then: no server can take a job whose row is locked. */
bool ec_store_renew_job(ec_store *store, const ec_job_record *job, bool *changed, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE_BRIEF, error);
    ec_query(session,
             EC_LOCKING(session,
                        "UPDATE jobs SET phase = ?3, fraction = greatest(fraction, ?4), "
                        "lease_until = " LEASE_END " WHERE seq = (SELECT seq FROM jobs" IS_CLAIMED,
                        "FOR NO KEY UPDATE SKIP LOCKED", ")"),
             "tttd", job->id, job->claim, job->progress.phase, job->progress.fraction);
    bool is_kept = ec_execute(session) > 0 || is_claimed(session, job);
    return end_change(session, is_kept, changed);
}

bool ec_store_requeue_job(ec_store *store, const ec_job_record *job, bool *changed,
                          ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE_BRIEF, error);
    ec_query(session,
             "UPDATE jobs SET status = 'queued', phase = 'queued', fraction = greatest(fraction, "
             "?3), attempts = attempts - 1, started_at = NULL" IS_CLAIMED,
             "ttd", job->id, job->claim, job->progress.fraction);
    return end_change(session, ec_execute(session) > 0, changed);
}

/* Updates the row of a job that ends, and returns whether it did. */
static bool mark_ended(ec_session *session, const ec_job_record *end, size_t result_size) {
    ec_query(
        session,
        "UPDATE jobs SET status = ?3, phase = coalesce(?4, phase), fraction = greatest(fraction, "
        "?5), finished_at = greatest(now_ms(), coalesce(started_at, created_at)), summary = ?6, "
        "problem = ?7, bytes = " ENDED_BYTES ", warnings = " ALL_WARNINGS
        " WHERE id = ?1 AND finished_at IS NULL AND (?2 IS NULL OR (claim = ?2 AND status = "
        "'running'))",
        "ttttdttti", end->id, end->claim, ec_job_status_names[end->status], end->progress.phase,
        end->progress.fraction, end->summary, end->problem, end->warnings ? end->warnings : "[]",
        (int64_t)result_size);
    return ec_execute(session) > 0;
}

/* Writes the result, and then marks the job as ended. Writing may take long, so the row lock is
 * a weak one: it keeps the job from being requeued or deleted, but its lease can be renewed and
 * a client can cancel it. After such a cancellation the result is removed again. */
static bool end_with_result(ec_session *session, const ec_job_record *end, ec_text result) {
    if (!ec_fetch(ec_query(
            session, EC_LOCKING(session, "SELECT 1 FROM jobs" IS_CLAIMED, "FOR KEY SHARE", ""),
            "tt", end->id, end->claim))) {
        return false;
    }
    ec_write_chunks(session, "INSERT INTO result_chunks VALUES (?1, ?2, ?3)", end->id, result);
    if (mark_ended(session, end, result.size)) {
        return true;
    }
    ec_execute(ec_query(session, "DELETE FROM result_chunks WHERE job_id = ?1", "t", end->id));
    return false;
}

bool ec_store_finish_job(ec_store *store, const ec_job_record *end, ec_text result, bool *changed,
                         ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE_DURABLY, error);
    bool ended =
        result.size > 0 ? end_with_result(session, end, result) : mark_ended(session, end, 0);
    if (ended && end->status == EC_JOB_CANCELLED) {
        ec_give_back_turn(session, end->id);
    }
    return end_change(session, ended, changed);
}

/* This takes two sessions. The first requeues jobs, and waits only briefly for locks: a lock
 * that has kept live servers from renewing their leases then fails the recovery, instead of
 * letting it take their jobs. The second fails the jobs that have no attempts left, durably, so
 * that no crash undoes that. */
bool ec_store_recover_jobs(ec_store *store, int max_attempts, const char *problem,
                           ec_job_visitor *visit, void *context, ec_error *error) {
    int64_t has_leases = store->driver->is_shared;
    ec_session *session = ec_session_begin(store, EC_WRITE_BRIEF, error);
    ec_visit_jobs(
        ec_query(session,
                 EC_LOCKING(session,
                            "UPDATE jobs SET status = 'queued', phase = 'queued', started_at = "
                            "NULL WHERE seq IN " ABANDONED " AND attempts < ?2",
                            "FOR UPDATE SKIP LOCKED", ") RETURNING" EC_JOB_COLUMNS ", 0"),
                 "ii", has_leases, (int64_t)max_attempts),
        visit, context);
    bool has_more =
        ec_fetch(ec_query(session, "SELECT 1 WHERE EXISTS " ABANDONED ")", "i", has_leases));
    bool ok = ec_session_end(session);
    if (!ok || !has_more) {
        return ok;
    }
    session = ec_session_begin(store, EC_WRITE_DURABLY, error);
    ec_visit_jobs(ec_query(session,
                           EC_LOCKING(session,
                                      "UPDATE jobs SET status = 'failed', finished_at = now_ms(), "
                                      "problem = ?3, bytes = " CRASHED_BYTES
                                      " WHERE seq IN " ABANDONED " AND attempts >= ?2",
                                      "FOR UPDATE SKIP LOCKED", ") RETURNING" EC_JOB_COLUMNS ", 0"),
                           "iit", has_leases, (int64_t)max_attempts, problem),
                  visit, context);
    return ec_session_end(session);
}

bool ec_store_record_memory(ec_store *store, size_t memory, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE_BRIEF, error);
    ec_execute(ec_query(session,
                        "INSERT INTO worker_memories VALUES (?1, now_ms()) ON CONFLICT (memory) DO "
                        "UPDATE SET seen_at = excluded.seen_at",
                        "i", (int64_t)memory));
    return ec_session_end(session);
}

bool ec_store_max_memory(ec_store *store, size_t *memory, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_READ, error);
    *memory = (size_t)ec_fetch_integer(ec_query(
        session, "SELECT max(memory) FROM worker_memories WHERE seen_at > now_ms() - 120000", ""));
    return ec_session_end(session);
}
