/* Who sees which rows, and what each user may keep. */
#ifndef EC_STORE_OWNERS_H
#define EC_STORE_OWNERS_H

#include "store/session.h"

static inline bool ec_is_operator(const ec_access *access) {
    return access->caller && access->caller[0] == '\0';
}

/* The second half lets the database use the indexes that leave out the operator's rows. */
#define EC_IS_USERS " owner = ?1 AND owner <> '' "

/* The one rule of access. `statement` is a macro that puts a condition on graphs or jobs into SQL,
 * whose first parameter is the caller. A caller of NULL equals no owner.
 *
 * It also gets what to order a list by. Only the indexes by owner have a user's, so no statistics
 * can talk PostgreSQL into going through everyone's rows in order of seq. */
#define EC_VISIBLE(access, statement)                                                              \
    (ec_is_operator(access) ? statement(" ?1 = '' ", " seq ")                                      \
                            : statement(EC_IS_USERS, " (seq + 0) "))

/* The graph's id in a column of keys, as the indexes on it have it. */
#define EC_ID_IN(column) " substr(" column ", 1, 64) "

/* The key of the caller's own copy of a graph. */
ec_graph_key ec_key_for(const ec_access *access, const char *graph_id);

/* Keeps the caller's other additions, on any server, waiting until this session ends. */
void ec_lock_owner(ec_session *session, const ec_access *access);

/* What a request adds to its caller's graphs and jobs. */
typedef struct {
    size_t jobs;
    const ec_graph_key *graph;
    size_t bytes; /* with those of the graph, whether or not that is stored yet */
} ec_addition;

/* Fails the session if the addition would pass the quota. Without the lock, that only spares the
 * work of an addition that would be refused. */
void ec_check_quota(ec_session *session, const ec_access *access, ec_addition added);

/* What a graph or a job counts for besides its blobs. */
#define EC_ROW_BYTES ((size_t)2048)

#endif
