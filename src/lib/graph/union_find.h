/* Disjoint sets in a parent array. Each set's root is its lowest member. */
#ifndef EC_GRAPH_UNION_FIND_H
#define EC_GRAPH_UNION_FIND_H

#include <stdint.h>

static inline void ec_fill_identity(uint32_t *items, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        items[i] = i;
    }
}

static inline uint32_t ec_find_root(uint32_t *parent, uint32_t item) {
    while (parent[item] != item) {
        parent[item] = parent[parent[item]];
        item = parent[item];
    }
    return item;
}

static inline void ec_unite(uint32_t *parent, uint32_t left, uint32_t right) {
    left = ec_find_root(parent, left);
    right = ec_find_root(parent, right);
    if (left < right) {
        parent[right] = left;
    } else {
        parent[left] = right;
    }
}

/* Overwrites each parent with its set's number, in order of lowest member, and counts the sets. */
static inline uint32_t ec_number_sets(uint32_t *parent, uint32_t count) {
    uint32_t sets = 0;
    for (uint32_t item = 0; item < count; item++) {
        parent[item] = parent[item] == item ? sets++ : parent[parent[item]];
    }
    return sets;
}

#endif
