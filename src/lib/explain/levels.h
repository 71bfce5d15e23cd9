/* Finds the cuts of a dendrogram that are worth showing as levels: those that are the best cut over
 * a wide range of resolutions, and whose description length is close to the shortest. */
#ifndef EC_EXPLAIN_LEVELS_H
#define EC_EXPLAIN_LEVELS_H

#include "explain/description.h"

enum {
    EC_MAX_LEVELS = 3
};

typedef struct {
    uint32_t join_count; /* the level is the partition after this many joins */
    /* In this range of resolutions, no other cut of the tree has a higher objective. */
    double min_resolution;
    double max_resolution;
    double resolution; /* the geometric middle of the range */
    double length;     /* the description length */
    /* ln(max_resolution / min_resolution) * (its saving / the best cut's saving)^2, where a saving
     * is undivided_length minus the cut's length. The top cut's range ends at 0, so it uses a
     * stand-in for min_resolution. */
    double score;
    bool is_clear; /* the score is at least 0.5 */
} ec_tree_level;

typedef struct {
    ec_tree_level items[EC_MAX_LEVELS]; /* highest score first */
    size_t count;
    double undivided_length; /* the description length with all nodes in one community */
} ec_tree_levels;

/* Fills *levels with the cuts that score highest and differ clearly from each other; there may be
 * none. `joins` is a complete tree, with its weights. The objective and the description must have
 * the same network. Returns false if memory runs out. */
bool ec_find_levels(const ec_objective *objective, const ec_description *description,
                    const ec_join *joins, ec_tree_levels *levels, ec_error *error);

#endif
