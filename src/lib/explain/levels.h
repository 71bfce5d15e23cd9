/* The cuts of a tree that are worth showing: those that last over a wide range of resolutions, and
 * describe the graph nearly as briefly as any. */
#ifndef EC_EXPLAIN_LEVELS_H
#define EC_EXPLAIN_LEVELS_H

#include "explain/description.h"

enum {
    EC_MAX_LEVELS = 3
};

typedef struct {
    uint32_t join_count;
    double min_resolution; /* between these, no other cut of the tree is worth more */
    double max_resolution;
    double resolution; /* in the middle */
    double length;     /* of its description */
    double score;
    bool is_clear;
} ec_tree_level;

typedef struct {
    ec_tree_level items[EC_MAX_LEVELS]; /* best first */
    size_t count;
    double no_structure; /* the length that savings count from */
} ec_tree_levels;

/* The joins are a whole tree's, with their weights, and the network is the description's. */
bool ec_find_levels(const ec_objective *objective, const ec_description *description,
                    const ec_join *joins, ec_tree_levels *levels, ec_error *error);

#endif
