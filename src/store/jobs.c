/* The jobs, which are also the queue, and their results. */
#include "store/session.h"

#include "base/clock.h"

const char *const ec_job_status_names[] = {"queued", "running",   "succeeded",
                                           "failed", "cancelled", NULL};

#define JOB_COLUMNS                                                                                \
    " seq, id, graph_id, status, phase, fraction, created_at, started_at, finished_at, options,"   \
    " warnings, summary, problem, is_small, read_as "
#define SELECT_JOBS                                                                                \
    "SELECT" JOB_COLUMNS ", CASE status WHEN 'queued' THEN"                                        \
    " (SELECT count(*) FROM jobs AS ahead INDEXED BY jobs_in_queue WHERE ahead.status = 'queued'"  \
    " AND ahead.is_small = jobs.is_small AND (ahead.due_at, ahead.seq) <= (jobs.due_at, "          \
    "jobs.seq))"                                                                                   \
    " END FROM jobs "
#define FIRST_IN_QUEUE(is_small)                                                                   \
    "(SELECT seq FROM jobs INDEXED BY jobs_in_queue WHERE status = 'queued'"                       \
    " AND is_small = " #is_small " ORDER BY due_at, seq LIMIT 1)"
#define NEWEST_FIRST " seq < ?3 ORDER BY seq DESC"

static void visit_row(ec_session *session, sqlite3_stmt *row, ec_job_visitor *visit,
                      void *context) {
    ec_job_record job = {
        .id = ec_column_text(row, 1),
        .graph_id = ec_column_text(row, 2),
        .progress = {ec_column_text(row, 4), sqlite3_column_double(row, 5)},
        .created_at = sqlite3_column_int64(row, 6),
        .started_at = sqlite3_column_int64(row, 7),
        .finished_at = sqlite3_column_int64(row, 8),
        .options = ec_column_text(row, 9),
        .warnings = ec_column_text(row, 10),
        .summary = ec_column_text(row, 11),
        .problem = ec_column_text(row, 12),
        .is_small = sqlite3_column_int(row, 13),
        .read_as = ec_column_text(row, 14),
        .queue_position = sqlite3_column_int64(row, 15),
    };
    ec_text status = ec_text_of(ec_column_text(row, 3));
    while (job.status < EC_JOB_CANCELLED && !ec_text_is(status, ec_job_status_names[job.status])) {
        job.status++;
    }
    if (job.id && job.graph_id && job.progress.phase && job.options && job.warnings &&
        status.size) {
        visit(context, &job);
    } else {
        EC_REFUSE(session, EC_NO_MEMORY, "out-of-memory", "The database ran out of memory.");
    }
}

static void visit_all(ec_session *session, sqlite3_stmt *query, ec_job_visitor *visit,
                      void *context) {
    while (ec_fetch(session, query)) {
        visit_row(session, query, visit, context);
    }
}

static void refuse_unknown(ec_session *session, const char *id) {
    EC_REFUSE(session, EC_NOT_FOUND, "job-not-found", "There is no job \"%s\".", id);
}

static size_t count_jobs(ec_session *session, ec_job_status status) {
    return (size_t)ec_fetch_integer(session,
                                    ec_query(session, "SELECT count(*) FROM jobs WHERE status = ?",
                                             "t", ec_job_status_names[status]));
}

bool ec_store_count_jobs(ec_store *store, ec_job_status status, size_t *count, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_READ, error);
    *count = count_jobs(session, status);
    return ec_session_end(session);
}

bool ec_store_add_job(ec_store *store, const ec_job_record *job, ec_graph_record *graph,
                      ec_text graph_blob, size_t max_queue, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE_DURABLY, error);
    if (count_jobs(session, EC_QUEUED) >= max_queue) {
        EC_REFUSE(session, EC_BUSY, "queue-full",
                  "The queue is full, at %zu jobs (--max-queue). Try again shortly.", max_queue);
    }
    if (graph_blob.size > 0) {
        ec_insert_graph(session, graph, graph_blob);
    } else {
        ec_require_graph(session, job->graph_id, graph);
    }
    ec_execute(session, ec_query(session,
                                 "INSERT INTO jobs (id, graph_id, created_at, options, warnings,"
                                 " is_small, due_at, read_as) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                                 "ttittiit", job->id, job->graph_id, ec_wall_time(), job->options,
                                 job->warnings, (int64_t)job->is_small, job->due_at, job->read_as));
    ec_write_chunks(session, "INSERT INTO start_chunks VALUES (?, ?, ?)", job->id, job->start_blob);
    return ec_session_end(session);
}

bool ec_store_find_job(ec_store *store, const char *id, ec_job_visitor *visit, void *context,
                       ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_READ, error);
    sqlite3_stmt *query = ec_query(session, SELECT_JOBS "WHERE id = ?", "t", id);
    if (ec_fetch(session, query)) {
        visit_row(session, query, visit, context);
    } else {
        refuse_unknown(session, id);
    }
    return ec_session_end(session);
}

bool ec_store_list_jobs(ec_store *store, const char *status, const char *graph_id, ec_page *page,
                        ec_job_visitor *visit, void *context, ec_error *error) {
    /* A statement for each filter, so that each can use its index. */
    const char *sql = graph_id ? SELECT_JOBS
                          "WHERE graph_id = ?2 AND (?1 IS NULL OR status = ?1) AND" NEWEST_FIRST
                      : status ? SELECT_JOBS "WHERE status = ?1 AND" NEWEST_FIRST
                               : SELECT_JOBS "WHERE" NEWEST_FIRST;
    ec_session *session = ec_session_begin(store, EC_READ, error);
    sqlite3_stmt *query =
        ec_query(session, sql, "tti", status, graph_id, page->cursor ? page->cursor : INT64_MAX);
    for (uint32_t count = 0; ec_fetch_page(session, query, page, &count);) {
        visit_row(session, query, visit, context);
    }
    return ec_session_end(session);
}

bool ec_store_peek_jobs(ec_store *store, ec_job_visitor *visit, void *context, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_READ, error);
    visit_all(session,
              ec_query(session,
                       SELECT_JOBS
                       "WHERE seq IN (" FIRST_IN_QUEUE(0) "," FIRST_IN_QUEUE(1) ") ORDER BY seq",
                       ""),
              visit, context);
    return ec_session_end(session);
}

static bool end_change(ec_session *session, int changes, bool *changed) {
    bool ok = ec_session_end(session);
    *changed = ok && changes > 0;
    return ok;
}

bool ec_store_claim_job(ec_store *store, const char *id, bool *changed, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE, error);
    sqlite3_stmt *query =
        ec_query(session,
                 "UPDATE jobs SET status = 'running', phase = 'prepare', attempts = attempts + 1,"
                 " started_at = max(?, created_at) WHERE id = ? AND status = 'queued'",
                 "it", ec_wall_time(), id);
    return end_change(session, ec_execute(session, query), changed);
}

bool ec_store_requeue_job(ec_store *store, const char *id, double fraction, bool *changed,
                          ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE, error);
    sqlite3_stmt *query = ec_query(session,
                                   "UPDATE jobs SET status = 'queued', phase = 'queued', fraction "
                                   "= ?, attempts = attempts - 1,"
                                   " started_at = NULL WHERE id = ? AND status = 'running'",
                                   "dt", fraction, id);
    return end_change(session, ec_execute(session, query), changed);
}

bool ec_store_finish_job(ec_store *store, const ec_job_record *end, ec_text result, bool *changed,
                         ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE_DURABLY, error);
    sqlite3_stmt *query = ec_query(
        session,
        "UPDATE jobs SET status = ?, phase = coalesce(?, phase), fraction = max(?, fraction),"
        " finished_at = max(?, coalesce(started_at, created_at)), summary = ?, problem = ?,"
        " warnings = (SELECT json_group_array(json(value)) FROM"
        "  (SELECT value FROM json_each(jobs.warnings) UNION ALL SELECT value FROM json_each(?)))"
        " WHERE id = ? AND finished_at IS NULL",
        "ttditttt", ec_job_status_names[end->status], end->progress.phase, end->progress.fraction,
        ec_wall_time(), end->summary, end->problem, end->warnings, end->id);
    int changes = ec_execute(session, query);
    if (changes > 0) {
        ec_write_chunks(session, "INSERT INTO result_chunks VALUES (?, ?, ?)", end->id, result);
    }
    return end_change(session, changes, changed);
}

bool ec_store_load_result(ec_store *store, const char *id, ec_buffer *blob, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_READ, error);
    ec_read_chunks(session, "SELECT data FROM result_chunks WHERE job_id = ? ORDER BY position", id,
                   blob);
    if (blob->size == 0) {
        refuse_unknown(session, id);
    }
    return ec_session_end(session);
}

bool ec_store_load_start(ec_store *store, const char *id, ec_buffer *blob, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_READ, error);
    ec_read_chunks(session, "SELECT data FROM start_chunks WHERE job_id = ? ORDER BY position", id,
                   blob);
    return ec_session_end(session);
}

bool ec_store_delete_job(ec_store *store, const char *id, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE_DURABLY, error);
    if (ec_execute(session, ec_query(session, "DELETE FROM jobs WHERE id = ?", "t", id)) == 0) {
        refuse_unknown(session, id);
    }
    return ec_session_end(session);
}

bool ec_store_recover_jobs(ec_store *store, int max_attempts, const char *problem,
                           ec_job_visitor *visit, void *context, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE_DURABLY, error);
    visit_all(session,
              ec_query(session,
                       "UPDATE jobs SET status = 'failed', finished_at = ?, problem = ?"
                       " WHERE status = 'running' AND attempts >= ? RETURNING" JOB_COLUMNS ", 0",
                       "iti", ec_wall_time(), problem, (int64_t)max_attempts),
              visit, context);
    visit_all(session,
              ec_query(session,
                       "UPDATE jobs SET status = 'queued', phase = 'queued', started_at = NULL"
                       " WHERE status = 'running' RETURNING" JOB_COLUMNS ", 0",
                       ""),
              visit, context);
    return ec_session_end(session);
}

bool ec_store_expire_jobs(ec_store *store, int64_t before, ec_job_visitor *visit, void *context,
                          ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE, error);
    visit_all(
        session,
        ec_query(
            session,
            "DELETE FROM jobs WHERE seq IN (SELECT seq FROM jobs WHERE finished_at < ? LIMIT 2000)"
            " RETURNING" JOB_COLUMNS ", 0",
            "i", before),
        visit, context);
    return ec_session_end(session);
}
