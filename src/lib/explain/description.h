/* The description length of a graph given a partition: the information needed to encode the
 * communities, minus what knowing them saves in encoding the edges and their weights. Shorter is
 * better. Unlike modularity, it can compare partitions found at different resolutions.
 *
 * Lengths are in nats, up to a constant that depends only on the graph. Self-loops and isolated
 * nodes are ignored. */
#ifndef EC_EXPLAIN_DESCRIPTION_H
#define EC_EXPLAIN_DESCRIPTION_H

#include "linkage/links.h"
#include "objective/objective.h"

/* Two baseline models predict an edge's weight without communities. Model 0 gives all edges the
 * same weight. Model 1 makes edge (i, j) proportional to node_factor[i] * node_factor[j]. */
enum {
    EC_WEIGHT_MODELS = 2
};

/* The terms of the description length that do not depend on the partition. */
typedef struct {
    const ec_network *network;
    double *node_factor; /* each node's mean edge weight, smoothed, relative to the graph's */
    /* Each node's (out - in) / (out + in): -1 if all its arcs enter it, and 1 if all leave it. NULL
     * without direction or sides. */
    double *imbalance;
    double linked_nodes; /* the number of nodes that have an edge */
    double pairs;        /* the number of pairs of those that could be linked */
    /* The sum over all pairs of k_i k_j (1 - imbalance_i imbalance_j), where k is the degree. */
    double degree_pairs;
    double weight;                            /* of all edges */
    double expected_weight[EC_WEIGHT_MODELS]; /* each model's unscaled predictions, summed */
    double deviance[EC_WEIGHT_MODELS];        /* how badly each model fits the weights */
    double informative_weights; /* the effective number of weights; 0 if a model fits them all */
} ec_description;

/* Computes *description for the model's network, which must have an edge and no negative weights.
 * Its arrays are allocated in `arena`. Returns false if memory runs out. */
bool ec_description_init(ec_description *description, const ec_objective *model, ec_arena *arena,
                         ec_error *error);

/* Sets *length to the description length under the partition. Returns false if memory runs out. */
bool ec_description_length(const ec_description *description, const ec_partition *partition,
                           double *length, ec_error *error);

/* Returns the description length with all nodes in one community. */
double ec_undivided_length(const ec_description *description);

/* Sets lengths[t] to the description length after the first t joins of a complete tree, for t from
 * 0 to ec_join_count. Returns false if memory runs out. */
bool ec_describe_cuts(const ec_description *description, const ec_join *joins, double *lengths,
                      ec_error *error);

/* Replaces each community of *partition by its parts, if that shortens the description. `parts`
 * must subdivide the partition, and both must be numbered in order of their first node. The
 * partition's coverage and expected share are not updated. Returns false if memory runs out. */
bool ec_keep_shorter_splits(const ec_description *description, ec_partition *partition,
                            const ec_partition *parts, ec_error *error);

#endif
