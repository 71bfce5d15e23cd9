/* The jobs and their results, as clients add, read and delete them. */
#include "store/graphs.h"
#include "store/job_rows.h"
#include "store/turns.h"

#include <stdio.h>

enum {
    END_TEXT_BYTES = 4096 /* set aside for the summary or problem, and the warnings of the run */
};

/* Selects the job ?2 and, if it is queued, its position in its queue. */
#define SELECT_JOB(visible, order)                                                                 \
    "SELECT" EC_JOB_COLUMNS                                                                        \
    ", CASE status WHEN 'queued' THEN (SELECT count(*) FROM jobs AS ahead WHERE ahead.status = "   \
    "'queued' AND ahead.is_small = jobs.is_small AND (ahead.turn, ahead.due_at, ahead.seq) <= "    \
    "(jobs.turn, jobs.due_at, jobs.seq)) END FROM jobs WHERE" visible "AND id = ?2"
#define HAS_JOB(visible, order) "SELECT 1 FROM jobs WHERE" visible "AND id = ?2"
#define DELETE_JOB(visible, order) "DELETE FROM jobs WHERE" visible "AND id = ?2"

/* Selects a page of jobs with their queue positions. The parameters are the caller, the status,
 * the graph's id, the cursor and the limit. The queues are numbered once for the whole page, and
 * only up to the page's last turn.
 *
 * Three oddities steer PostgreSQL's planner:
 * - BETWEEN has two bounds that the planner cannot know, which makes it use the queue's index.
 * - IS TRUE keeps it from scanning the page once for each queued job.
 * - The second LIMIT keeps it from scanning all jobs. */
#define SELECT_PAGE(filter, order)                                                                 \
    "WITH page AS MATERIALIZED (SELECT seq, turn, status = 'queued' AS waits FROM jobs "           \
    "WHERE" filter "AND" order "< ?4 ORDER BY" order "DESC LIMIT ?5), "                            \
    "queue AS (SELECT seq, row_number() OVER (PARTITION BY is_small ORDER BY turn, due_at, seq) "  \
    "AS place FROM jobs WHERE status = 'queued' AND is_small IN (0, 1) AND turn BETWEEN "          \
    "(SELECT 0) AND (SELECT max(turn) FROM page WHERE waits)), "                                   \
    "places AS (SELECT seq, place FROM queue WHERE (seq IN (SELECT seq FROM page)) IS TRUE "       \
    "UNION ALL SELECT seq, 0 FROM page WHERE NOT waits LIMIT ?5) "                                 \
    "SELECT" EC_JOB_COLUMNS ", place FROM places JOIN jobs USING (seq) ORDER BY seq DESC"
#define PAGE_OF_STATUS(visible, order) SELECT_PAGE(visible "AND status = ?2 ", order)
#define PAGE_OF_GRAPH(visible, order)                                                              \
    SELECT_PAGE(visible "AND" EC_ID_IN("graph_id") "= ?3 AND (?2 IS NULL OR status = ?2) ", order)

static void fail_not_found(ec_session *session, const char *id) {
    EC_FAIL_SESSION(session, EC_NOT_FOUND, "job-not-found", "There is no job \"%s\".", id);
}

static size_t count_jobs(ec_session *session, ec_job_status status) {
    return (size_t)ec_fetch_integer(ec_query(session, "SELECT count(*) FROM jobs WHERE status = ?1",
                                             "t", ec_job_status_names[status]));
}

bool ec_store_count_jobs(ec_store *store, ec_job_status status, size_t *count, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_READ, error);
    *count = count_jobs(session, status);
    return ec_session_end(session);
}

/* What a job counts towards the storage quota until it ends, when its true size is known. */
static size_t bytes_until_end(const ec_job_record *job) {
    size_t texts = ec_text_of(job->options).size + ec_text_of(job->warnings).size +
                   ec_text_of(job->read_as).size + ec_text_of(job->request_key).size;
    return texts + job->start_blob.size + job->result_size + END_TEXT_BYTES;
}

static void insert_job(ec_session *session, const ec_access *access, const ec_job_record *job,
                       const ec_graph_key *graph) {
    int64_t turn = ec_take_turn(session, access, job);
    ec_query(session,
             "INSERT INTO jobs (id, graph_id, created_at, options, warnings, is_small, due_at, "
             "read_as, memory, request_key, request_hash, owner, turn, bytes) VALUES (?1, ?2, "
             "now_ms(), ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13) ON CONFLICT DO NOTHING",
             "ttttiititttii", job->id, graph->text, job->options, job->warnings,
             (int64_t)job->is_small, job->due_at, job->read_as, (int64_t)job->memory,
             job->request_key, job->request_hash, access->caller, turn,
             (int64_t)bytes_until_end(job));
    if (ec_execute(session) == 0) {
        EC_FAIL_SESSION(session, EC_CONFLICT, "key-in-use",
                        "Another job has this Idempotency-Key.");
    }
    ec_write_chunks(session, "INSERT INTO start_chunks VALUES (?1, ?2, ?3)", job->id,
                    job->start_blob);
}

/* The owner's lock is taken only after the graph is written, because writing may take long. */
bool ec_store_add_job(const ec_access *access, const ec_job_record *job, ec_graph_record *graph,
                      ec_text graph_blob, size_t max_queue, ec_error *error) {
    ec_session *session = ec_session_begin(access->store, EC_WRITE_DURABLY, error);
    if (count_jobs(session, EC_QUEUED) >= max_queue) {
        EC_FAIL_SESSION(session, EC_BUSY, "queue-full",
                        "The queue is full, at %zu jobs (--max-queue). Try again shortly.",
                        max_queue);
    }
    ec_ensure_graph_copy(session, access, graph, graph_blob);
    size_t bytes = graph->bytes + bytes_until_end(job) + 2 * EC_ROW_BYTES;
    ec_lock_owner(session, access);
    ec_check_quota(session, access, (ec_addition){.jobs = 1, .graph = &graph->key, .bytes = bytes});
    insert_job(session, access, job, &graph->key);
    return ec_session_end(session);
}

bool ec_store_find_job(const ec_access *access, const char *id, ec_job_visitor *visit,
                       void *context, ec_error *error) {
    ec_session *session = ec_session_begin(access->store, EC_READ, error);
    if (ec_fetch(ec_query(session, EC_VISIBLE(access, SELECT_JOB), "tt", access->caller, id))) {
        ec_visit_job(session, visit, context);
    } else {
        fail_not_found(session, id);
    }
    return ec_session_end(session);
}

bool ec_store_has_job(const ec_access *access, const char *id, ec_error *error) {
    ec_session *session = ec_session_begin(access->store, EC_READ, error);
    if (!ec_fetch(ec_query(session, EC_VISIBLE(access, HAS_JOB), "tt", access->caller, id))) {
        fail_not_found(session, id);
    }
    return ec_session_end(session);
}

/* Waits until the synchronous standbys have the job. If a commit's wait for them is interrupted,
 * PostgreSQL shows the job although no standby has confirmed it. Locking the job's row is a
 * later write, so committing that waits for the standbys again. */
static bool await_standbys(ec_store *store, const char *id, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE_DURABLY, error);
    ec_execute(ec_query(session, "SELECT FROM jobs WHERE id = ?1 FOR KEY SHARE", "t", id));
    return ec_session_end(session);
}

bool ec_store_find_key(const ec_access *access, const char *key, char id[EC_JOB_ID_SIZE],
                       char hash[EC_REQUEST_HASH_SIZE], ec_error *error) {
    ec_store *store = access->store;
    ec_session *session = ec_session_begin(store, EC_READ, error);
    id[0] = '\0';
    if (ec_fetch(ec_query(session,
                          "SELECT id, request_hash FROM jobs WHERE request_key = ?1 AND owner = ?2",
                          "tt", key, access->caller))) {
        snprintf(id, EC_JOB_ID_SIZE, "%s", ec_text_of(ec_column_text(session, 0)).data);
        snprintf(hash, EC_REQUEST_HASH_SIZE, "%s", ec_text_of(ec_column_text(session, 1)).data);
    }
    if (!ec_session_end(session)) {
        return false;
    }
    if (id[0] && store->driver->is_shared) {
        return await_standbys(store, id, error);
    }
    return true;
}

bool ec_store_find_ended(ec_store *store, const char *ids, ec_job_watcher *tell, void *context,
                         ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_READ, error);
    ec_query(session,
             "SELECT DISTINCT asked FROM unnest(string_to_array(rtrim(?1, ','), ',')) AS asked "
             "WHERE (SELECT finished_at IS NULL FROM jobs WHERE id = asked) IS NOT TRUE",
             "t", ids);
    while (ec_fetch(session)) {
        tell(context, ec_column_text(session, 0));
    }
    return ec_session_end(session);
}

bool ec_store_list_jobs(const ec_access *access, const char *status, const char *graph_id,
                        ec_page *page, ec_job_visitor *visit, void *context, ec_error *error) {
    /* A statement for each filter, so that each can use its index. */
    const char *sql = EC_VISIBLE(access, SELECT_PAGE);
    if (graph_id) {
        sql = EC_VISIBLE(access, PAGE_OF_GRAPH);
    } else if (status) {
        sql = EC_VISIBLE(access, PAGE_OF_STATUS);
    }
    ec_session *session = ec_session_begin(access->store, EC_READ, error);
    ec_query(session, sql, "tttii", access->caller, status, graph_id,
             page->cursor ? page->cursor : INT64_MAX, (int64_t)page->limit + 1);
    for (uint32_t count = 0; ec_fetch_page(session, page, &count);) {
        ec_visit_job(session, visit, context);
    }
    return ec_session_end(session);
}

bool ec_store_load_result(const ec_access *access, const char *id, ec_buffer *blob,
                          ec_error *error) {
    if (!ec_store_has_job(access, id, error)) {
        return false;
    }
    ec_session *session = ec_session_begin(access->store, EC_READ, error);
    ec_read_chunks(session, EC_SELECT_CHUNKS("result_chunks", "job_id"), id, blob);
    if (blob->size == 0) {
        fail_not_found(session, id);
    }
    return ec_session_end(session);
}

bool ec_store_load_start(ec_store *store, const char *id, ec_buffer *blob, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_READ, error);
    ec_read_chunks(session, EC_SELECT_CHUNKS("start_chunks", "job_id"), id, blob);
    return ec_session_end(session);
}

bool ec_store_delete_job(const ec_access *access, const char *id, ec_error *error) {
    ec_session *session = ec_session_begin(access->store, EC_WRITE_DURABLY, error);
    if (ec_execute(ec_query(session, EC_VISIBLE(access, DELETE_JOB), "tt", access->caller, id)) ==
        0) {
        fail_not_found(session, id);
    }
    return ec_session_end(session);
}

bool ec_store_expire_jobs(ec_store *store, int64_t before, ec_job_visitor *visit, void *context,
                          ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_WRITE, error);
    ec_visit_jobs(ec_query(session,
                           EC_LOCKING(session,
                                      "DELETE FROM jobs WHERE seq IN (SELECT seq FROM jobs WHERE "
                                      "finished_at < ?1 LIMIT 2000",
                                      "FOR UPDATE SKIP LOCKED", ") RETURNING" EC_JOB_COLUMNS ", 0"),
                           "i", before),
                  visit, context);
    return ec_session_end(session);
}
