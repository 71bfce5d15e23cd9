/* Compares two labellings of the same nodes, called "own" and "other": their contingency table,
 * and the usual scores of their agreement. */
#ifndef EC_GRAPH_OVERLAP_H
#define EC_GRAPH_OVERLAP_H

#include "base/arena.h"

/* A cell of the contingency table: a pair of labels that at least one node has. */
typedef struct {
    uint32_t own;
    uint32_t other;
    uint32_t other_rank; /* the index of `other` among the other labels that occur */
    uint32_t shared;     /* how many nodes have both labels */
} ec_overlap;

/* A sparse contingency table, with its row and column sums. */
typedef struct {
    ec_overlap *cells;     /* sorted by other label, then own label */
    uint32_t count;        /* the number of cells */
    uint32_t node_count;   /* the number of nodes that were counted */
    uint32_t own_count;    /* the highest own label, plus 1 */
    uint32_t other_count;  /* the number of distinct other labels */
    uint32_t *own_sizes;   /* the number of nodes with each own label */
    uint32_t *other_sizes; /* the number with each other label, indexed by other_rank */
} ec_overlaps;

/* Builds the contingency table of `count` nodes in the arena, skipping nodes whose other label
 * is EC_NONE. Own labels must be below `count`. Fails only for lack of memory. */
bool ec_count_overlaps(const uint32_t *own, const uint32_t *other, uint32_t count, ec_arena *arena,
                       ec_overlaps *table, ec_error *error);

/* Each score is 1 for equal partitions. Mutual information is normalized by the arithmetic mean
 * of the two entropies. */
typedef struct {
    double adjusted_mutual_information; /* Vinh, Epps and Bailey 2010 */
    double normalized_mutual_information;
    double adjusted_rand_index; /* Hubert and Arabie 1985 */
} ec_agreement;

/* Computes the scores from a table with at least one node. Fails only for lack of memory. */
bool ec_score_agreement(const ec_overlaps *table, ec_agreement *scores, ec_error *error);

#endif
