/* Disjoint sets (union-find) in an array of parents. The root of a set is its lowest member. */
#ifndef EC_GRAPH_UNION_FIND_H
#define EC_GRAPH_UNION_FIND_H

#include <stdint.h>

/* Sets items[i] = i. As an array of parents, this puts each item in a set of its own. */
static inline void ec_fill_identity(uint32_t *items, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        items[i] = i;
    }
}

/* Returns the root of the item's set, and shortens the path to it (path halving). */
static inline uint32_t ec_find_root(uint32_t *parent, uint32_t item) {
    while (parent[item] != item) {
        parent[item] = parent[parent[item]];
        item = parent[item];
    }
    return item;
}

/* Merges the sets of two items. */
static inline void ec_unite(uint32_t *parent, uint32_t left, uint32_t right) {
    left = ec_find_root(parent, left);
    right = ec_find_root(parent, right);
    if (left < right) {
        parent[right] = left;
    } else {
        parent[left] = right;
    }
}

/* Overwrites each item's parent with the number of its set, and returns how many sets there are.
 * Sets are numbered from 0 in order of their lowest member. */
static inline uint32_t ec_number_sets(uint32_t *parent, uint32_t count) {
    uint32_t sets = 0;
    for (uint32_t item = 0; item < count; item++) {
        parent[item] = parent[item] == item ? sets++ : parent[parent[item]];
    }
    return sets;
}

#endif
