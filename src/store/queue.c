/* The jobs table as the queue: claims, their leases, and the end of a job. */
#include "store/job_rows.h"

#define LEASE_END "now_ms() + 15000"
#define IS_CLAIMED " WHERE id = ?1 AND claim = ?2 AND status = 'running'"
#define FIRST_IN_QUEUE(is_small)                                                                   \
    "(SELECT seq FROM jobs WHERE status = 'queued' AND is_small = " #is_small                      \
    " AND memory <= ?1 ORDER BY due_at, seq LIMIT 1)"

/* The parameter is 0 where no other server can be running a job. */
#define ABANDONED "(SELECT seq FROM jobs WHERE status = 'running' AND lease_until * ?1 < now_ms()"

bool ec_store_peek_jobs(ec_store *store, size_t memory, ec_job_visitor *visit, void *context,
                        ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_READ, error);
    ec_visit_jobs(ec_query(session,
                           "SELECT" EC_JOB_COLUMNS ", 0 FROM jobs WHERE seq IN (" FIRST_IN_QUEUE(
                               0) "," FIRST_IN_QUEUE(1) ") ORDER BY seq",
                           "i", (int64_t)EC_MIN(memory, INT64_MAX)),
                  visit, context);
    return ec_session_end(session);
}

static bool end_change(ec_session *session, int changes, bool *changed) {
    bool ok = ec_session_end(session);
    *changed = ok && changes > 0;
    return ok;
}

bool ec_store_claim_job(ec_store *store, const ec_job_record *job, bool *changed, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE_AT_ONCE, error);
    ec_query(session,
             EC_LOCKING(
                 session,
                 "UPDATE jobs SET status = 'running', phase = 'prepare', attempts = attempts + 1, "
                 "started_at = greatest(now_ms(), created_at), claim = ?2, lease_until = " LEASE_END
                 " WHERE seq = (SELECT seq FROM jobs WHERE id = ?1 AND status = 'queued'",
                 "FOR UPDATE SKIP LOCKED", ")"),
             "tt", job->id, job->claim);
    return end_change(session, ec_execute(session), changed);
}

bool ec_store_renew_job(ec_store *store, const ec_job_record *job, bool *changed, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE_AT_ONCE, error);
    ec_query(
        session,
        "UPDATE jobs SET phase = ?3, fraction = greatest(fraction, ?4), lease_until = " LEASE_END
            IS_CLAIMED,
        "tttd", job->id, job->claim, job->progress.phase, job->progress.fraction);
    return end_change(session, ec_execute(session), changed);
}

bool ec_store_requeue_job(ec_store *store, const ec_job_record *job, bool *changed,
                          ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE_AT_ONCE, error);
    ec_query(session,
             "UPDATE jobs SET status = 'queued', phase = 'queued', fraction = greatest(fraction, "
             "?3), attempts = attempts - 1, started_at = NULL" IS_CLAIMED,
             "ttd", job->id, job->claim, job->progress.fraction);
    return end_change(session, ec_execute(session), changed);
}

/* The warnings are two JSON arrays, which are joined as text. */
bool ec_store_finish_job(ec_store *store, const ec_job_record *end, ec_text result, bool *changed,
                         ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE_DURABLY, error);
    int changes = ec_execute(ec_query(
        session,
        "UPDATE jobs SET status = ?3, phase = coalesce(?4, phase), fraction = greatest(fraction, "
        "?5), finished_at = greatest(now_ms(), coalesce(started_at, created_at)), summary = ?6, "
        "problem = ?7,"
        " warnings = CASE WHEN ?8 = '[]' THEN warnings WHEN warnings = '[]' THEN ?8 ELSE "
        "substr(warnings, 1, length(warnings) - 1) || ',' || substr(?8, 2) END"
        " WHERE id = ?1 AND finished_at IS NULL AND (?2 IS NULL OR (claim = ?2 AND status = "
        "'running'))",
        "ttttdttt", end->id, end->claim, ec_job_status_names[end->status], end->progress.phase,
        end->progress.fraction, end->summary, end->problem, end->warnings ? end->warnings : "[]"));
    if (changes > 0) {
        ec_write_chunks(session, "INSERT INTO result_chunks VALUES (?1, ?2, ?3)", end->id, result);
    }
    return end_change(session, changes, changed);
}

bool ec_store_recover_jobs(ec_store *store, int max_attempts, const char *problem,
                           ec_job_visitor *visit, void *context, ec_error *error) {
    int64_t has_leases = store->driver->is_shared;
    ec_session *session = ec_session_begin(store, EC_WRITE_AT_ONCE, error);
    ec_visit_jobs(ec_query(session,
                           EC_LOCKING(session,
                                      "UPDATE jobs SET status = 'failed', finished_at = now_ms(), "
                                      "problem = ?3 WHERE seq IN " ABANDONED " AND attempts >= ?2",
                                      "FOR UPDATE SKIP LOCKED", ") RETURNING" EC_JOB_COLUMNS ", 0"),
                           "iit", has_leases, (int64_t)max_attempts, problem),
                  visit, context);
    ec_visit_jobs(
        ec_query(session,
                 EC_LOCKING(session,
                            "UPDATE jobs SET status = 'queued', phase = 'queued', started_at = "
                            "NULL WHERE seq IN " ABANDONED " AND attempts < ?2",
                            "FOR UPDATE SKIP LOCKED", ") RETURNING" EC_JOB_COLUMNS ", 0"),
                 "ii", has_leases, (int64_t)max_attempts),
        visit, context);
    return ec_session_end(session);
}

bool ec_store_offer_memory(ec_store *store, size_t memory, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE_AT_ONCE, error);
    ec_execute(ec_query(session,
                        "INSERT INTO worker_memories VALUES (?1, now_ms()) ON CONFLICT (memory) DO "
                        "UPDATE SET seen_at = excluded.seen_at",
                        "i", (int64_t)memory));
    return ec_session_end(session);
}

bool ec_store_most_memory(ec_store *store, size_t *memory, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_READ, error);
    *memory = (size_t)ec_fetch_integer(ec_query(
        session, "SELECT max(memory) FROM worker_memories WHERE seen_at > now_ms() - 120000", ""));
    return ec_session_end(session);
}
