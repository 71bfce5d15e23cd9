/* Access control and quotas: which rows a caller can see, and how much each user may store. */
#ifndef EC_STORE_OWNERS_H
#define EC_STORE_OWNERS_H

#include "store/session.h"

/* Whether the caller is the operator, who can see every owner's rows. */
static inline bool ec_is_operator(const ec_access *access) {
    return access->caller && access->caller[0] == '\0';
}

/* The SQL condition that a row belongs to the user ?1. Its second half lets the database use the
 * partial indexes that leave out the operator's rows. */
#define EC_OWNED_BY_USER " owner = ?1 AND owner <> '' "

/* The one rule of access: gives the SQL of `statement`, restricted to the rows that the caller
 * can see. `statement(condition, order)` is a macro that builds a query on graphs or jobs, whose
 * first parameter must be the caller. A NULL caller matches no row.
 *
 * `order` is the expression by which to sort a list. A user's is seq + 0, which only the indexes
 * by owner contain. So whatever its statistics say, PostgreSQL cannot choose to scan all owners'
 * rows in order of seq. */
#define EC_VISIBLE(access, statement)                                                              \
    (ec_is_operator(access) ? statement(" ?1 = '' ", " seq ")                                      \
                            : statement(EC_OWNED_BY_USER, " (seq + 0) "))

/* The SQL expression for the graph's id within a column of graph keys. It must be spelled
 * exactly as in the indexes on it. */
#define EC_ID_IN(column) " substr(" column ", 1, 64) "

/* The key of the caller's own copy of a graph. */
ec_graph_key ec_key_for(const ec_access *access, const char *graph_id);

/* Takes a lock on the caller that lasts until the session ends. The caller's other additions, on
 * any server, wait for it, so that two of them cannot pass the quota check together. */
void ec_lock_owner(ec_session *session, const ec_access *access);

/* What a request adds to its caller's graphs and jobs. */
typedef struct {
    size_t jobs;
    const ec_graph_key *graph; /* the caller's copy of the graph concerned */
    size_t bytes;              /* including the graph's, whether or not it is stored yet */
} ec_addition;

/* Fails the session if the addition would exceed the caller's quota. The check is reliable only
 * after ec_lock_owner. Before that, it just saves the work of an addition that would be refused. */
void ec_check_quota(ec_session *session, const ec_access *access, ec_addition added);

/* What each graph and each job counts towards the storage quota, in addition to its `bytes`. It
 * stands for the columns of bounded size, and the indexes. */
#define EC_ROW_BYTES ((size_t)2048)

/* The SQL expression for the size of a job's texts, which its `bytes` holds along with that of its
 * blobs. The arguments are expressions for the texts that change when the job ends. */
#define EC_JOB_TEXT_BYTES(warnings, summary, problem)                                              \
    " octet_length(options || coalesce(read_as, '') || coalesce(request_key, '') || " warnings     \
    " || coalesce(" summary ", '') || coalesce(" problem ", '')) "

#endif
