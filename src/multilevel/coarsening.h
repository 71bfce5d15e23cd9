/* Shrinks a large graph to one that the methods for small graphs can take, and keeps the merges
 * that did so as the bottom of its trees. */
#ifndef EC_MULTILEVEL_COARSENING_H
#define EC_MULTILEVEL_COARSENING_H

#include "graph/partition.h"
#include "linkage/links.h"
#include "multilevel/moving.h"

typedef struct {
    ec_network network;       /* each node stands for a connected group within one community */
    ec_partition partition;   /* of its nodes; not measured */
    uint32_t *node_of;        /* for each of the large graph's nodes */
    uint32_t *representative; /* the reverse, as the joins name it */
    ec_join *joins;           /* with room for a whole tree */
    uint32_t join_count;      /* that make the groups */
    ec_arena arena;
} ec_coarsening;

/* A node costs the methods for small graphs as much as so many edges. */
enum {
    EC_NODE_SIZE = 6
};

typedef struct {
    ec_move_rule moves; /* at each level */
    bool finds_parts; /* the moves seek each community's own parts, and leave the partition as it is
                       */
    double size;      /* to get down to, in edges */
} ec_coarsening_plan;

/* Uses up the labels. The caller frees *coarse, whatever the outcome. */
bool ec_coarsen(ec_shared_space *space, const ec_network *network, uint32_t *label,
                ec_coarsening_plan plan, ec_coarsening *coarse, ec_error *error);
void ec_coarsening_free(ec_coarsening *coarse);

/* Completes the large graph's tree, which starts with coarse->joins, with one of the small graph.
 */
void ec_lift_joins(const ec_coarsening *coarse, const ec_join *joins, ec_join *large);

/* Gives the large graph's nodes the labels of their groups, and measures the partition. */
bool ec_lift_partition(const ec_coarsening *coarse, const ec_partition *small,
                       const ec_network *network, ec_task *task, ec_partition *large,
                       ec_error *error);

#endif
