/* The limits that a move must respect, and the arithmetic on community sizes that checks them. The
 * Leiden algorithm itself has no such limits.
 *
 * A fixed group is a set of nodes that the user has given one label. It is aggregated into one node
 * before the search, and no community may hold two fixed groups. */
#ifndef EC_SEARCH_LIMITS_H
#define EC_SEARCH_LIMITS_H

#include <stdbool.h>
#include <stdint.h>

/* A size packs two counts:  nodes + EC_FIXED_GROUP_SIZE * fixed groups.  So any code that adds
 * sizes also counts fixed groups. */
#define EC_FIXED_GROUP_SIZE (UINT32_C(1) << 30)

/* A zeroed struct allows every move. */
typedef struct {
    uint32_t min_size; /* in nodes; 0 for no limit */
    uint32_t max_size; /* in nodes; 0 for no limit */
    bool keeps_count;  /* no move may create or empty a community */
    bool has_fixed_groups;
    /* A move must gain more than this share of the node's edge weight. For an aggregate node, that
     * is the weight of its arcs plus the mean strength for each member beyond the first. */
    double min_gain;
} ec_limits;

/* Whether anything but min_gain restricts moves. */
static inline bool ec_has_limits(const ec_limits *limits) {
    return limits->min_size || limits->max_size || limits->keeps_count || limits->has_fixed_groups;
}

/* Returns the number of nodes in a packed size. */
static inline uint32_t ec_nodes_of(uint32_t size) {
    return size % EC_FIXED_GROUP_SIZE;
}

static inline bool ec_has_two_fixed_groups(uint32_t size) {
    return size >= 2 * EC_FIXED_GROUP_SIZE;
}

/* Adds two packed sizes. The count of fixed groups saturates at two, so that a sum over any number
 * of them cannot overflow. */
static inline uint32_t ec_add_sizes(uint32_t sum, uint32_t size) {
    uint32_t fixed_groups = sum / EC_FIXED_GROUP_SIZE + size / EC_FIXED_GROUP_SIZE;
    return ec_nodes_of(sum) + ec_nodes_of(size) +
           (fixed_groups < 2 ? fixed_groups : 2) * EC_FIXED_GROUP_SIZE;
}

/* Whether a community is below min_size. An empty one is not. */
static inline bool ec_is_too_small(const ec_limits *limits, uint32_t size) {
    return size > 0 && ec_nodes_of(size) < limits->min_size;
}

static inline bool ec_is_too_large(const ec_limits *limits, uint32_t size) {
    return limits->max_size && ec_nodes_of(size) > limits->max_size;
}

/* Returns the number of nodes by which a community is too small or too large. With two fixed groups
 * it returns UINT32_MAX, which outweighs any other violation. */
static inline uint32_t ec_size_violation(const ec_limits *limits, uint32_t size) {
    if (ec_has_two_fixed_groups(size)) {
        return UINT32_MAX;
    }
    if (ec_is_too_large(limits, size)) {
        return ec_nodes_of(size) - limits->max_size;
    }
    if (ec_is_too_small(limits, size)) {
        return limits->min_size - ec_nodes_of(size);
    }
    return 0;
}

#endif
