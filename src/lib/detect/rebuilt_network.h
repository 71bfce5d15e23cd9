/* Builds a finished job's network and objectives again, for a view that computes on them. */
#ifndef EC_DETECT_REBUILT_NETWORK_H
#define EC_DETECT_REBUILT_NETWORK_H

#include "detect/result.h"
#include "linkage/spectral_stage.h"

/* Its parts point to each other, so it must not be copied. */
typedef struct {
    ec_task task;
    ec_network whole;
    ec_network network;     /* the analysed nodes: all, or the largest component */
    ec_objective objective; /* what the job maximized, at its default resolution */
    ec_objective model;     /* the modularity that the eigenvectors follow */
    uint32_t *leaf_of;      /* for each node of `network`, its leaf in the result */
    uint32_t *node_of;      /* for each leaf, its node of `network` */
    ec_arena arena;
} ec_rebuilt_network;

/* Fails if the result does not fit the graph. The caller frees *rebuilt, whatever the outcome. */
bool ec_rebuild_network(ec_rebuilt_network *rebuilt, const ec_graph *graph,
                        const ec_options *options, const ec_result *result, ec_error *error);
void ec_rebuilt_network_free(ec_rebuilt_network *rebuilt);

/* An upper estimate of the bytes that a rebuilt network takes. */
size_t ec_rebuilt_network_memory(const ec_graph *graph);

/* Turns one of the result's dendrograms into joins of the network's nodes, each with the weight
 * between its two sides. *joins is a new array in rebuilt->arena. */
bool ec_rebuild_joins(ec_rebuilt_network *rebuilt, const ec_dendrogram *tree, ec_join **joins,
                      ec_error *error);

/* Replaces the result's coordinates with `dimensions` of them, which is more than it kept. They are
 * loaded from the cache, which fails if it no longer has them. With no cache they are computed. */
bool ec_load_coordinates(const ec_graph *graph, const ec_options *options,
                         const ec_basis_cache *cache, uint32_t dimensions, ec_result *result,
                         ec_error *error);

#endif
