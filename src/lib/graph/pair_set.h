/* Pairs of nodes, each with what lies between its two, for swapping their ends.
 *
 * The commonest symmetric relation is the background, and its pairs are not listed. That is
 * "nothing" in a sparse graph; in a dense one, where nearly all swaps would make a parallel edge,
 * it is the missing edges that are listed and swapped, which keeps the degrees just as well. */
#ifndef EC_GRAPH_PAIR_SET_H
#define EC_GRAPH_PAIR_SET_H

#include "base/random.h"
#include "graph/network.h"

/* The signs, 1, 0 or -1, of the arcs each way. An edge with no direction has both. */
typedef struct {
    int8_t forth;
    int8_t back;
} ec_relation;

typedef struct {
    uint32_t from;
    uint32_t to;
    ec_relation relation;
} ec_related_pair;

enum {
    EC_RELATIONS = 9
};

typedef struct {
    const ec_network *network;
    ec_relation background;
    ec_related_pair *pairs; /* by relation */
    uint32_t count;
    uint32_t start[EC_RELATIONS + 1]; /* of each */
    uint32_t *table;                  /* their places, by open addressing */
    size_t mask;
    ec_arena arena;
} ec_pair_set;

/* Where the network has sides, only pairs across them count. The caller frees the arena, whatever
 * the outcome. */
bool ec_pair_set_init(ec_pair_set *set, const ec_network *network, ec_error *error);

/* Draws a-b and c-d of one relation. If a-d and c-b have one other, they trade. So each node keeps
 * its number of each relation (Rubinov and Sporns 2011). */
void ec_try_swap(const ec_pair_set *set, ec_random *random);

ec_relation ec_relation_of(const ec_pair_set *set, uint32_t from, uint32_t to);

/* Turns the second pair, if need be, to start on the side that the first does. */
ec_related_pair ec_align_pair(const ec_network *network, ec_related_pair first,
                              ec_related_pair second);

static inline bool ec_can_be_linked(const ec_network *network, uint32_t node, uint32_t other) {
    return node != other && (!network->side || network->side[node] != network->side[other]);
}

#endif
