/* A finished job's network and objectives, laid out again for a view that computes. */
#ifndef EC_DETECT_REBUILT_NETWORK_H
#define EC_DETECT_REBUILT_NETWORK_H

#include "detect/result.h"
#include "linkage/spectral_stage.h"

/* Its parts point to each other, so it must not be copied. */
typedef struct {
    ec_task task;
    ec_network whole;
    ec_network network; /* the nodes in scope */
    ec_objective objective;
    ec_objective model;
    uint32_t *leaf_of; /* each of those nodes */
    uint32_t *node_of; /* each leaf */
    ec_arena arena;
} ec_rebuilt_network;

/* The caller frees *replay, whatever the outcome. */
bool ec_rebuild_network(ec_rebuilt_network *rebuilt, const ec_graph *graph,
                        const ec_options *options, const ec_result *result, ec_error *error);
void ec_rebuilt_network_free(ec_rebuilt_network *rebuilt);

/* One of the result's trees, with weights, in a new array of the replay's. */
bool ec_rebuild_joins(ec_rebuilt_network *rebuilt, const ec_dendrogram *tree, ec_join **joins,
                      ec_error *error);

/* Replaces a result's coordinates with more than it kept. Fails if the cache no longer has them. */
bool ec_load_coordinates(const ec_graph *graph, const ec_options *options,
                         const ec_basis_cache *cache, uint32_t dimensions, ec_result *result,
                         ec_error *error);

#endif
