#include "store/turns.h"

/* The waiting jobs of the owner ?1 in the queue ?2 (small or large). */
#define OWN_QUEUE " FROM jobs WHERE status = 'queued' AND is_small = ?2 AND owner = ?1"

enum {
    TURNS_APART = 2
};

/* Fetches the lowest turn in one queue. Returns false if that queue is empty. */
static bool fetch_head(ec_session *session, bool is_small) {
    return ec_fetch(ec_query(session,
                             "SELECT turn FROM jobs WHERE status = 'queued' AND is_small = ?1 "
                             "ORDER BY turn LIMIT 1",
                             "i", (int64_t)is_small));
}

/* The turn for an owner with no job in this queue: one after the head's. An empty queue
 * continues from the other queue's head, because workers compare the turns of the two heads. */
static int64_t next_turn(ec_session *session, bool is_small) {
    if (fetch_head(session, is_small) || fetch_head(session, !is_small)) {
        return ec_column_integer(session, 0) + 1;
    }
    return 0;
}

/* Moves the owner's jobs that are due after `job` back one place. Locked rows are skipped,
 * because they are about to leave the queue. */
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

/* An owner's own jobs stay in order of due_at: the new job takes the turn of the first that is
 * due later, or else goes after the last. */
int64_t ec_take_turn(ec_session *session, const ec_access *access, const ec_job_record *job) {
    if (!access->uses_round_robin) {
        return 0;
    }
    ec_fetch(ec_query(session,
                      "SELECT count(*), max(turn), coalesce(min(CASE WHEN due_at > ?3 THEN turn "
                      "END), -1)" OWN_QUEUE,
                      "tii", access->caller, (int64_t)job->is_small, job->due_at));
    if (!ec_session_ok(session) || ec_column_integer(session, 0) == 0) {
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

/* No job moves to a turn before the cancelled one's. On a server without users all turns are 0,
 * so nothing moves. */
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
