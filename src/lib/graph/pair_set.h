/* The set of node pairs on which degree-preserving edge swaps are made, for rewire.c.
 *
 * Every pair of nodes has a relation: no edge, a positive edge, an arc one way, and so on. The
 * most common symmetric relation is the background, and only the pairs with another relation are
 * listed. In a sparse graph the background is "no edge", so the edges are listed. In a dense
 * graph nearly every swap of edges would make a parallel edge, so the missing edges are listed
 * and swapped instead, which preserves the degrees just as well. */
#ifndef EC_GRAPH_PAIR_SET_H
#define EC_GRAPH_PAIR_SET_H

#include "base/random.h"
#include "graph/network.h"

/* The signs of the arcs from -> to and to -> from: 1, -1, or 0 for no arc. An undirected edge
 * has its sign in both fields. */
typedef struct {
    int8_t forward;
    int8_t backward;
} ec_relation;

typedef struct {
    uint32_t from;
    uint32_t to;
    ec_relation relation;
} ec_related_pair;

enum {
    EC_RELATIONS = 9 /* three signs in each of two directions */
};

typedef struct {
    const ec_network *network;
    ec_relation background;
    ec_related_pair *pairs; /* grouped by relation */
    uint32_t count;
    uint32_t start[EC_RELATIONS + 1]; /* where each relation's group starts in `pairs` */
    uint32_t *table;                  /* a hash table of indices into `pairs`, or EC_NONE */
    size_t mask;                      /* the table's size, a power of two, minus 1 */
    ec_arena arena;
} ec_pair_set;

/* Lists the pairs of a network. If it is bipartite, only pairs with a node on each side count.
 * Fails only for lack of memory. The caller frees set->arena, even after a failure. */
bool ec_pair_set_init(ec_pair_set *set, const ec_network *network, ec_error *error);

/* Attempts one swap. Draws two listed pairs a-b and c-d that have the same relation R. If a-d
 * and c-b both have the same other relation S, then a-d and c-b get R, and a-b and c-d get S. So
 * each node keeps its count of each relation (Rubinov and Sporns 2011). The set must not be
 * empty. */
void ec_try_swap(const ec_pair_set *set, ec_random *random);

/* Returns the relation between two nodes, as seen from `from`. */
ec_relation ec_relation_of(const ec_pair_set *set, uint32_t from, uint32_t to);

/* Returns `second`, reversed if that is needed for it to start on the same side of a bipartite
 * network as `first`. */
ec_related_pair ec_align_pair(const ec_network *network, ec_related_pair first,
                              ec_related_pair second);

/* Tells whether an edge may join two nodes: they differ, and in a bipartite network so do their
 * sides. */
static inline bool ec_can_be_linked(const ec_network *network, uint32_t node, uint32_t other) {
    return node != other && (!network->side || network->side[node] != network->side[other]);
}

#endif
