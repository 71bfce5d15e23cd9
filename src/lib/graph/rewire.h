/* Random graphs with the degrees, and roughly the strengths, of a given one. The significance
 * test compares a graph with these. */
#ifndef EC_GRAPH_REWIRE_H
#define EC_GRAPH_REWIRE_H

#include "base/random.h"
#include "graph/network.h"

/* Builds a randomized copy of the network by double edge swaps that never make a self-loop or a
 * parallel edge, and then assigns weights to the new edges. Each node keeps its side, its
 * self-loop and its number of neighbours. The random swaps also keep its numbers of outgoing,
 * incoming and mutual arcs of each sign. A sparse copy then gets a few more swaps, between edges
 * of any kind, until it has no more connected components than the original.
 *
 * Fails if memory runs out or the task is cancelled or times out. The caller frees *rewired,
 * even after a failure. */
bool ec_rewire(const ec_network *network, ec_random random, ec_task *task, ec_network *rewired,
               ec_error *error);

#endif
