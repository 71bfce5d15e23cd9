/* A shift moves a set of nodes from one community (the donor) to another or a new one (the
 * receiver), so that both stay connected. The method is greedy graph growing, as used for graph
 * bisection.
 *
 * The receiver grows into the donor, always by the node with the largest share of its weight to the
 * receiver. At each step of that growth, any connected part of the remaining nodes could be what
 * the donor keeps. The best such part is chosen: by size violation first, and then by gain. */
#ifndef EC_SEARCH_CONSTRAINTS_SHIFTING_H
#define EC_SEARCH_CONSTRAINTS_SHIFTING_H

#include "base/heap.h"
#include "search/search.h"

typedef struct {
    uint32_t donor;
    uint32_t receiver; /* for a new community, the partition's count */
    /* The nodes of both communities are pooled and divided anew, from a random seed node. Otherwise
     * the receiver keeps its nodes and grows from its border. Required for a new community. */
    bool redivides;
    /* Factors on the size violations of the two communities. With 2 against 1, it pays to pass a
     * violation on to the other community. Not used for a new community. */
    unsigned donor_priority;
    unsigned receiver_priority;
    uint64_t salt; /* seeds the random choices */
} ec_shift;

/* Where the count is fixed, each side of a split is charged this violation for every community that
 * max_size will force it to become. So splits that need fewer communities are preferred. */
#define EC_VIOLATION_PER_COMMUNITY (INT64_C(1) << 27)

/* What a shift would change, compared with the current partition. */
typedef struct {
    int64_t added_violation; /* INT64_MAX if no shift is possible */
    double gain;             /* in edge weight */
    uint32_t step;           /* the step of the growth at which the donor's part is left */
} ec_shift_outcome;

/* The working memory for shifts. Shifts keep the search's community weights and sizes up to
 * date. */
typedef struct {
    ec_search *search;
    ec_level level;
    ec_partition *partition;
    uint32_t *first;  /* the head of each community's linked list of nodes */
    uint32_t *next;   /* each node's successor in that list */
    uint32_t *order;  /* the nodes being divided, in the order in which the receiver takes them */
    uint32_t count;   /* of those nodes */
    uint32_t *parent; /* a union-find forest of the parts that the donor could keep */
    struct ec_shifted_node *nodes;
    double *part_weight; /* the summed node weights of each such part, at its root */
    ec_heap frontier;    /* the nodes that the receiver could take next */
} ec_shifter;

/* Returns a shifter for the objective's network. The caller checks the arena for failure. */
ec_shifter ec_shifter_for(ec_search *search, const ec_objective *objective, ec_arena *arena);

/* Makes `partition` the one that shifts work on. Nodes marked in `is_attached`, which may be NULL,
 * count towards their community but are never shifted. The other nodes of each community must be
 * connected. */
void ec_shifter_load(ec_shifter *shifter, ec_partition *partition, const bool *is_attached);

/* Finds the best way to make `shift`, and returns its outcome. The partition is unchanged. */
ec_shift_outcome ec_find_best_shift(ec_shifter *shifter, ec_shift shift);

/* Applies a shift to the partition, and raises its count if the receiver is new. `shift` and
 * `outcome` must be those of the last call to ec_find_best_shift, and the shift must be
 * possible. */
void ec_make_shift(ec_shifter *shifter, ec_shift shift, ec_shift_outcome outcome);

#endif
