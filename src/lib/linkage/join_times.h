/* Finds the join that first puts two nodes in one cluster: their lowest common ancestor in the tree
 * of joins. A join's time is its index in the list of joins. */
#ifndef EC_LINKAGE_JOIN_TIMES_H
#define EC_LINKAGE_JOIN_TIMES_H

#include "linkage/links.h"

/* A node of a union-find forest, with union by size and without path compression. So each link can
 * record when it was made, and times rise along the path to a root. */
typedef struct {
    uint32_t parent; /* for a root, the size of its set instead */
    uint32_t time;   /* of the join that made this link; EC_NONE for a root */
} ec_join_forest_node;

/* Returns the number of joins that merge each component into one cluster. In a list of them, each
 * join comes after those that made its two clusters. */
static inline uint32_t ec_join_count(const ec_network *network) {
    return network->node_count - network->component_count;
}

/* Builds the forest for a complete list of joins, with an entry for each node. Returns a new array
 * in the arena, or NULL if memory runs out. */
ec_join_forest_node *ec_replay_joins(const ec_network *network, const ec_join *joins,
                                     ec_arena *arena);

/* Returns the time of the join that first puts two distinct nodes of one component together. That
 * is the latest time on the path between them in the forest. */
static inline uint32_t ec_joining_time(const ec_join_forest_node *sets, uint32_t left,
                                       uint32_t right) {
    uint32_t time = 0;
    while (left != right) {
        uint32_t earlier = sets[left].time < sets[right].time ? left : right;
        right ^= left ^ earlier; /* the other of the two, without a branch, for speed */
        time = sets[earlier].time;
        left = sets[earlier].parent;
    }
    return time;
}

/* Sets each join's `weight` to the total weight of the edges between its two clusters. Fails if
 * memory runs out or the task is stopped. */
bool ec_weigh_joins(const ec_network *network, ec_join *joins, ec_task *task, ec_error *error);

#endif
