#include "store/turns.h"

#define OWN_QUEUE " FROM jobs WHERE status = 'queued' AND is_small = ?2 AND owner = ?1"

enum {
    TURNS_APART = 2
};

static bool fetch_head(ec_session *session, bool is_small) {
    return ec_fetch(ec_query(session,
                             "SELECT turn FROM jobs WHERE status = 'queued' AND is_small = ?1 "
                             "ORDER BY turn LIMIT 1",
                             "i", (int64_t)is_small));
}

/* An empty queue goes on from the other's turn, since a worker compares the two heads. */
static int64_t next_turn(ec_session *session, bool is_small) {
    if (fetch_head(session, is_small) || fetch_head(session, !is_small)) {
        return ec_column_integer(session, 0) + 1;
    }
    return 0;
}

/* A row that is locked is about to leave the queue. */
static void postpone_later_jobs(ec_session *session, const ec_access *access,
                                const ec_job_record *job) {
    ec_execute(ec_query(
        session,
        EC_LOCKING(session,
                   "UPDATE jobs SET turn = turn + ?4 WHERE seq IN (SELECT seq" OWN_QUEUE
                   " AND due_at > ?3",
                   "FOR NO KEY UPDATE SKIP LOCKED", ")"),
        "tiii", access->caller, (int64_t)job->is_small, job->due_at, (int64_t)TURNS_APART));
}

/* An owner's own jobs keep the order in which they are due. */
int64_t ec_take_turn(ec_session *session, const ec_access *access, const ec_job_record *job) {
    if (!access->takes_turns) {
        return 0;
    }
    ec_fetch(ec_query(session,
                      "SELECT count(*), max(turn), coalesce(min(CASE WHEN due_at > ?3 THEN turn "
                      "END), -1)" OWN_QUEUE,
                      "tii", access->caller, (int64_t)job->is_small, job->due_at));
    if (!ec_is_live(session) || ec_column_integer(session, 0) == 0) {
        return next_turn(session, job->is_small);
    }
    int64_t last = ec_column_integer(session, 1);
    int64_t first_due_later = ec_column_integer(session, 2);
    if (first_due_later < 0) {
        return last + TURNS_APART;
    }
    postpone_later_jobs(session, access, job);
    return first_due_later;
}

/* No turn falls below the one given back, and without users there is none above it. */
void ec_give_back_turn(ec_session *session, const char *id) {
    ec_execute(ec_query(
        session,
        EC_LOCKING(
            session,
            "UPDATE jobs SET turn = turn - ?2 WHERE seq IN (SELECT later.seq FROM jobs AS gone, "
            "jobs AS later WHERE gone.id = ?1 AND gone.started_at IS NULL AND later.status = "
            "'queued' AND later.is_small = gone.is_small AND later.turn >= gone.turn + ?2 AND "
            "later.owner = gone.owner",
            "FOR NO KEY UPDATE OF later SKIP LOCKED", ")"),
        "ti", id, (int64_t)TURNS_APART));
}
