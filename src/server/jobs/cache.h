/* Implements the pipeline's ec_basis_cache on top of the store.
 *
 * A job locks a basis before it computes it, so that concurrent jobs on one graph compute it
 * only once. The lock has two levels: a list in memory excludes this server's other jobs, and in
 * a shared store a row in the database excludes those of other servers. A failure of the store
 * never fails the job. */
#ifndef EC_JOBS_CACHE_H
#define EC_JOBS_CACHE_H

#include "detect/pipeline.h"
#include "store/store.h"

#include <pthread.h>

/* One job's or view's handle on one basis. */
typedef struct ec_cache_entry ec_cache_entry;

/* The state that all of this server's users of the cache share. */
typedef struct {
    ec_store *store;
    size_t size_limit;      /* in bytes, for all bases together */
    pthread_mutex_t lock;   /* guards `locked` */
    ec_cache_entry *locked; /* the entries that hold a lock on their basis */
} ec_cache;

struct ec_cache_entry {
    ec_cache *cache;
    ec_basis_key key;
    char
        model_operator[64]; /* replaces key.laplacian for a basis whose operator includes a model */
    const char *claim;      /* of the job that may compute the basis; set by the caller */
    double next_try;        /* the earliest time to ask the store for the lock again */
    ec_cache_entry *next_locked;
};

/* Initializes *entry for the basis that `options` need on this graph, and returns the pipeline's
 * interface to it. *entry and *graph must outlive that interface. Nothing needs to be closed. */
ec_basis_cache ec_cache_open(ec_cache *cache, const ec_graph_key *graph, const ec_options *options,
                             ec_cache_entry *entry);

#endif
