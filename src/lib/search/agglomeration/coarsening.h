/* Shrinks a network within its communities, to a size that the costlier methods can take, and keeps
 * the merges that did so as the bottom of its trees. One that is small enough stays as it is. */
#ifndef EC_SEARCH_AGGLOMERATION_COARSENING_H
#define EC_SEARCH_AGGLOMERATION_COARSENING_H

#include "linkage/links.h"
#include "search/leiden/local_moving.h"

/* Its parts point to each other, so it must not be copied. */
typedef struct {
    ec_network network; /* each node stands for a piece of one community */
    ec_objective objective;
    ec_partition partition;   /* of its nodes; not measured */
    uint32_t *node_of;        /* for each node of the whole network */
    uint32_t *representative; /* the reverse, as the joins name it */
    ec_join *joins;           /* with room for a whole tree */
    uint32_t join_count;      /* that make the groups */
    ec_arena arena;
} ec_coarsening;

typedef struct {
    ec_move_rule moves; /* that improve the partition at each contracted level */
    ec_move_rule parts; /* moves that seek each community's own parts, for groups to keep within */
    double size;        /* to get down to, in edges, with several for each node */
} ec_coarsening_plan;

/* The partition is measured. The caller frees *coarse, whatever the outcome. */
bool ec_coarsen(ec_search *search, const ec_objective *objective, const ec_partition *partition,
                ec_coarsening_plan plan, ec_coarsening *coarse, ec_error *error);
void ec_coarsening_free(ec_coarsening *coarse);

/* Completes a tree of the whole network, which starts with coarse->joins, with one of the coarse.
 */
void ec_lift_joins(const ec_coarsening *coarse, const ec_join *joins, ec_join *whole);

/* Gives the whole network's nodes the labels of their groups, and measures the partition. */
bool ec_lift_partition(const ec_coarsening *coarse, const ec_partition *small,
                       const ec_objective *objective, ec_task *task, ec_partition *whole,
                       ec_error *error);

#endif
