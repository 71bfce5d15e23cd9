/* Approximate complete linkage over linked pairs, for large graphs. It works in rounds, each with a
 * distance threshold. A round merges clusters that are within the threshold of each other, in no
 * particular order. So each join's height is the exact distance between its two clusters, but the
 * joins of a round are not sorted by height. */
#ifndef EC_LINKAGE_LINKAGE_ROUNDS_H
#define EC_LINKAGE_LINKAGE_ROUNDS_H

#include "linkage/distance.h"
#include "linkage/links.h"

enum {
    EC_ROUNDS_DIMENSIONS = 8 /* the most dimensions that it can use */
};

/* The workspace. A cluster is identified by one of its nodes, which indexes the arrays. */
typedef struct {
    const ec_embedding *embedding;
    struct ec_round_cluster *clusters;
    struct ec_round_segment *segments;
    struct ec_round_link *links;           /* laid out like the network's arcs */
    float (*points)[EC_ROUNDS_DIMENSIONS]; /* each node's coordinates */
    /* A lower bound on each cluster's separation from any other; infinite once the cluster is
     * absorbed or has no links. */
    float *bounds;
    uint32_t *waiting; /* the clusters that may still merge */
    uint32_t *touched; /* the neighbours of the cluster that is growing */
    ec_join *joins;    /* the result, with separations as heights */
    uint32_t join_count;
} ec_rounds;

/* Allocates the workspace. The caller checks the arena for failure. */
void ec_rounds_init(ec_rounds *rounds, const ec_embedding *embedding, ec_arena *arena);

/* Clusters the nodes by their first `dimension` coordinates, at most EC_ROUNDS_DIMENSIONS, and
 * fills rounds->joins. Advances the task's progress, and fails if the task is stopped. */
bool ec_rounds_run(ec_rounds *rounds, uint32_t dimension, ec_task *task, ec_error *error);

#endif
