/* The pipeline's eigenbasis cache, on the store. */
#ifndef EC_JOBS_CACHE_H
#define EC_JOBS_CACHE_H

#include "detect/pipeline.h"
#include "store/store.h"

#include <pthread.h>

typedef struct ec_cache_entry ec_cache_entry;

typedef struct {
    ec_store *store;
    size_t size_limit;
    pthread_mutex_t lock; /* guards `locked` */
    ec_cache_entry *locked;
} ec_cache;

struct ec_cache_entry {
    ec_cache *cache;
    ec_basis_key key;
    char own_operator[64]; /* in the place of the key's Laplacian, for a basis that has a model */
    const char *claim;     /* of the job that may compute the basis */
    double next_try;
    ec_cache_entry *next_locked;
};

/* The interface points to *entry, which points to `graph`. */
ec_basis_cache ec_cache_open(ec_cache *cache, const ec_graph_key *graph, const ec_options *options,
                             ec_cache_entry *entry);

#endif
