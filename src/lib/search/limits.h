/* What moves must respect, and the sizes that it is judged by. */
#ifndef EC_SEARCH_LIMITS_H
#define EC_SEARCH_LIMITS_H

#include <stdbool.h>
#include <stdint.h>

/* A size counts nodes, and this more for each anchor. So whatever adds sizes up also counts those,
 * and a community with two has a fault that nothing outweighs. */
#define EC_FIXED_GROUP_SIZE (UINT32_C(1) << 30)

/* Zeroed, it allows all. */
typedef struct {
    uint32_t min_size;
    uint32_t max_size;
    bool keeps_count; /* of communities */
    bool has_fixed_groups;
    double min_gain; /* as a share of the strength that moves */
} ec_limits;

static inline bool ec_has_limits(const ec_limits *limits) {
    return limits->min_size || limits->max_size || limits->keeps_count || limits->has_fixed_groups;
}

static inline uint32_t ec_nodes_of(uint32_t size) {
    return size % EC_FIXED_GROUP_SIZE;
}

static inline bool ec_has_two_fixed_groups(uint32_t size) {
    return size >= 2 * EC_FIXED_GROUP_SIZE;
}

/* For a sum of any number of anchors, which it counts up to two. */
static inline uint32_t ec_add_sizes(uint32_t sum, uint32_t size) {
    uint32_t anchors = sum / EC_FIXED_GROUP_SIZE + size / EC_FIXED_GROUP_SIZE;
    return ec_nodes_of(sum) + ec_nodes_of(size) + (anchors < 2 ? anchors : 2) * EC_FIXED_GROUP_SIZE;
}

static inline bool ec_is_too_small(const ec_limits *limits, uint32_t size) {
    return size > 0 && ec_nodes_of(size) < limits->min_size;
}

static inline bool ec_is_too_large(const ec_limits *limits, uint32_t size) {
    return limits->max_size && ec_nodes_of(size) > limits->max_size;
}

/* By how many nodes a community is too small or too large. */
static inline uint32_t ec_size_violation(const ec_limits *limits, uint32_t size) {
    if (ec_has_two_fixed_groups(size)) {
        return UINT32_MAX;
    }
    if (ec_is_too_large(limits, size)) {
        return ec_nodes_of(size) - limits->max_size;
    }
    return ec_is_too_small(limits, size) ? limits->min_size - ec_nodes_of(size) : 0;
}

#endif
