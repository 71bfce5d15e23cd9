#include "store/turns.h"

#define OWN_QUEUE " FROM jobs WHERE status = 'queued' AND is_small = ?2 AND owner = ?1"

static bool fetch_head(ec_session *session, bool is_small) {
    return ec_fetch(ec_query(session,
                             "SELECT turn, due_at FROM jobs WHERE status = 'queued' AND is_small = "
                             "?1 ORDER BY turn, due_at, seq LIMIT 1",
                             "i", (int64_t)is_small));
}

/* It never passes the head, or a user with one short job after another could for ever. An empty
 * queue takes up the other's round, since a worker compares the two heads. */
static int64_t current_turn(ec_session *session, const ec_job_record *job) {
    if (fetch_head(session, job->is_small)) {
        int64_t turn = ec_column_integer(session, 0);
        return job->due_at < ec_column_integer(session, 1) ? turn + 1 : turn;
    }
    return fetch_head(session, !job->is_small) ? ec_column_integer(session, 0) : 0;
}

/* A row that is locked is about to leave the queue. */
static void postpone_later_jobs(ec_session *session, const ec_scope *scope,
                                const ec_job_record *job) {
    ec_execute(
        ec_query(session,
                 EC_LOCKING(session,
                            "UPDATE jobs SET turn = turn + 1 WHERE seq IN (SELECT seq" OWN_QUEUE
                            " AND due_at > ?3",
                            "FOR NO KEY UPDATE SKIP LOCKED", ")"),
                 "tii", scope->caller, (int64_t)job->is_small, job->due_at));
}

/* An owner's own jobs keep the order in which they are due. */
int64_t ec_take_turn(ec_session *session, const ec_scope *scope, const ec_job_record *job) {
    if (!scope->takes_turns) {
        return 0;
    }
    ec_fetch(ec_query(session,
                      "SELECT count(*), max(turn), coalesce(min(CASE WHEN due_at > ?3 THEN turn "
                      "END), -1)" OWN_QUEUE,
                      "tii", scope->caller, (int64_t)job->is_small, job->due_at));
    if (!ec_is_live(session) || ec_column_integer(session, 0) == 0) {
        return current_turn(session, job);
    }
    int64_t last = ec_column_integer(session, 1);
    int64_t first_due_later = ec_column_integer(session, 2);
    if (first_due_later < 0) {
        return last + 1;
    }
    postpone_later_jobs(session, scope, job);
    return first_due_later;
}
