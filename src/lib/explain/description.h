/* The description length of a graph given a partition: the cost of naming the communities, less
 * what that saves in naming the edges and their weights. Unlike modularity, it can compare
 * partitions found at different resolutions. It is in nats, up to a constant. Self-loops and
 * isolated nodes have no part in it. */
#ifndef EC_EXPLAIN_DESCRIPTION_H
#define EC_EXPLAIN_DESCRIPTION_H

#include "linkage/links.h"
#include "objective/objective.h"

/* Two accounts of an edge's weight that know no communities: all edges alike, and each in
 * proportion to the mean weights at its ends. */
enum {
    EC_WEIGHT_MODELS = 2
};

/* What does not depend on the partition. */
typedef struct {
    const ec_network *network;
    double *node_factor;
    double *lean; /* of each node, from -1 if its arcs all enter, to 1 if they all leave; or NULL */
    double linked_nodes;
    double pairs;        /* of nodes that could be linked */
    double degree_pairs; /* the sum of k_i k_j (1 - lean_i lean_j) over all pairs */
    double weight;
    double expected_weight[EC_WEIGHT_MODELS];
    double deviance[EC_WEIGHT_MODELS];
    double informative_weights; /* 0 if all are alike */
} ec_description;

/* The model's network has an edge, and no signs. */
bool ec_description_init(ec_description *description, const ec_objective *model, ec_arena *arena,
                         ec_error *error);

bool ec_description_length(const ec_description *description, const ec_partition *partition,
                           double *length, ec_error *error);

/* With all nodes in one community. */
double ec_undivided_length(const ec_description *description);

/* Of a whole tree's cuts: after 0, 1, 2 and more joins. */
bool ec_describe_cuts(const ec_description *description, const ec_join *joins, double *lengths,
                      ec_error *error);

/* Replaces each community by its parts where that shortens the description. Both are numbered in
 * order of their first node. The partition's measures are left stale. */
bool ec_keep_paying_splits(const ec_description *description, ec_partition *partition,
                           const ec_partition *parts, ec_error *error);

#endif
