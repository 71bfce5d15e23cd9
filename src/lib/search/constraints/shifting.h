/* Shifts nodes from one community to another, or to a new one, so that both stay connected.
 *
 * The taker grows into the giver, always by the node that is most tied to it. Whatever connected
 * part is left at some step could be what the giver keeps, and the best of those is offered. */
#ifndef EC_SEARCH_CONSTRAINTS_SHIFTING_H
#define EC_SEARCH_CONSTRAINTS_SHIFTING_H

#include "base/heap.h"
#include "search/search.h"

typedef struct {
    uint32_t giver;
    uint32_t taker;        /* the partition's count, for a new community */
    bool is_afresh;        /* the nodes of both are divided anew; always so for a new one */
    unsigned giver_weight; /* of its fault in size; with 2 it may pass that on to the other */
    unsigned taker_weight;
    uint64_t salt;
} ec_shift;

/* Where the count is kept, a split has this fault for each community that it must end as. */
#define EC_FAULT_OF_PART (INT64_C(1) << 27)

/* Both against things as they are. The fault is INT64_MAX if there is nothing to offer. */
typedef struct {
    int64_t added_fault;
    double gain;
    uint32_t step;
} ec_shift_offer;

/* The search's masses and sizes are those of the communities. */
typedef struct {
    ec_search *search;
    ec_level level;
    ec_partition *partition;
    uint32_t *first; /* each community's nodes, in a list */
    uint32_t *next;
    uint32_t *order; /* in which the taker grows */
    uint32_t count;  /* of those */
    uint32_t *parent;
    struct ec_shifted_node *nodes;
    double *node_weight; /* of the parts that could be kept */
    ec_heap frontier;
} ec_shifter;

ec_shifter ec_shifter_for(ec_search *search, const ec_objective *objective, ec_arena *arena);

/* Nodes that are `idle` count for their community, but are never shifted. The others of each
 * community are connected. */
void ec_shifter_load(ec_shifter *shifter, ec_partition *partition, const bool *idle);

ec_shift_offer ec_offer_shift(ec_shifter *shifter, ec_shift shift);

/* Makes the shift that was last offered. */
void ec_make_shift(ec_shifter *shifter, ec_shift shift, ec_shift_offer offer);

#endif
