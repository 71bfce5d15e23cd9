/* How two labellings of the same nodes overlap, and the scores of their agreement. */
#ifndef EC_GRAPH_OVERLAP_H
#define EC_GRAPH_OVERLAP_H

#include "base/arena.h"

typedef struct {
    uint32_t own;
    uint32_t other;
    uint32_t other_rank; /* among the other labels that occur, from 0 */
    uint32_t shared;     /* nodes */
} ec_overlap;

typedef struct {
    ec_overlap *cells; /* by other label, then own */
    uint32_t count;
    uint32_t node_count;
    uint32_t own_count; /* above the highest own label */
    uint32_t other_count;
    uint32_t *own_sizes;
    uint32_t *other_sizes; /* by rank */
} ec_overlaps;

/* Passes over the nodes whose other label is EC_NONE. Own labels are below `count`. */
bool ec_count_overlaps(const uint32_t *own, const uint32_t *other, uint32_t count, ec_arena *arena,
                       ec_overlaps *table, ec_error *error);

/* Mutual information is scaled by the mean of the two entropies. */
typedef struct {
    double adjusted_mutual_information; /* Vinh, Epps and Bailey 2010 */
    double normalized_mutual_information;
    double adjusted_rand_index; /* Hubert and Arabie 1985 */
} ec_agreement;

/* The table has a node. */
bool ec_score_agreement(const ec_overlaps *table, ec_agreement *scores, ec_error *error);

#endif
