/* Which join of a tree first puts two nodes together. */
#ifndef EC_LINKAGE_JOIN_TIMES_H
#define EC_LINKAGE_JOIN_TIMES_H

#include "linkage/links.h"

/* Disjoint sets, united by size and never compressed, so that they remember when each set joined.
 */
typedef struct {
    uint32_t parent; /* for a root, its size */
    uint32_t time;   /* EC_NONE for a root */
} ec_set_link;

/* A whole tree has a join for each node that is not the first of its component, each after those
 * that made its two sides. */
static inline uint32_t ec_join_count(const ec_network *network) {
    return network->node_count - network->component_count;
}

/* Returns a new array of the arena's. */
ec_set_link *ec_replay_joins(const ec_network *network, const ec_join *joins, ec_arena *arena);

/* The latest on the path between two nodes of one component. */
static inline uint32_t ec_joining_time(const ec_set_link *sets, uint32_t left, uint32_t right) {
    uint32_t time = 0;
    while (left != right) {
        uint32_t earlier = sets[left].time < sets[right].time ? left : right;
        right ^= left ^ earlier;
        time = sets[earlier].time;
        left = sets[earlier].parent;
    }
    return time;
}

/* Fills in the weight between the sides of each join. */
bool ec_weigh_joins(const ec_network *network, ec_join *joins, ec_task *task, ec_error *error);

#endif
