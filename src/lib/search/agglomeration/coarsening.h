/* Shrinks a network to a size that the costlier methods (the spectral stage and the dendrogram) can
 * afford. It repeats Leiden's refinement and aggregation within the communities of a given
 * partition. Unlike a Leiden iteration, it records each join of a node to a subcommunity, and those
 * joins become the bottom of the network's dendrograms. A network that is small enough stays as it
 * is. */
#ifndef EC_SEARCH_AGGLOMERATION_COARSENING_H
#define EC_SEARCH_AGGLOMERATION_COARSENING_H

#include "linkage/links.h"
#include "search/leiden/local_moving.h"

/* A coarse network and its relation to the whole one. It points into itself, so it must not be
 * copied. */
typedef struct {
    ec_network network; /* each node stands for a group of nodes within one community */
    ec_objective objective;
    ec_partition partition;   /* of the coarse nodes; not measured */
    uint32_t *node_of;        /* for each node of the whole network, its coarse node */
    uint32_t *representative; /* for each coarse node, the node that names it in `joins` */
    ec_join *joins;           /* has space for a dendrogram of the whole network */
    uint32_t join_count;      /* of the joins that make the coarse nodes */
    ec_arena arena;
} ec_coarsening;

typedef struct {
    ec_move_rule moves; /* local moving that improves the partition at each aggregate level */
    /* Local moving from singletons within each community. If it has any passes, refinement keeps
     * within the parts that it finds. */
    ec_move_rule parts;
    double size; /* the target, in edges, with each non-isolated node counting as six */
} ec_coarsening_plan;

/* Fills *coarse from the objective's network and a measured partition of it. It stops at plan.size,
 * or earlier if the network will not shrink. Overwrites search->levels. Returns false if memory
 * runs out, or if the task is cancelled or times out. The caller frees *coarse in either case. */
bool ec_coarsen(ec_search *search, const ec_objective *objective, const ec_partition *partition,
                ec_coarsening_plan plan, ec_coarsening *coarse, ec_error *error);

/* Frees the coarse network and all arrays of *coarse. */
void ec_coarsening_free(ec_coarsening *coarse);

/* Completes a dendrogram of the whole network. `joins` is a dendrogram of the coarse network. Its
 * joins are translated to the whole network's nodes and weights, and written to `whole` after the
 * first coarse->join_count entries, which the caller fills from coarse->joins. */
void ec_lift_joins(const ec_coarsening *coarse, const ec_join *joins, ec_join *whole);

/* Projects `small`, a partition of the coarse network, onto the whole network, and measures the
 * result under `objective`. The caller provides whole->label. Returns false if memory runs out, or
 * if the task is cancelled or times out. */
bool ec_lift_partition(const ec_coarsening *coarse, const ec_partition *small,
                       const ec_objective *objective, ec_task *task, ec_partition *whole,
                       ec_error *error);

#endif
