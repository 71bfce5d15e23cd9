/* Random graphs with the degrees and the strengths of a given one. */
#ifndef EC_GRAPH_REWIRE_H
#define EC_GRAPH_REWIRE_H

#include "base/random.h"
#include "graph/network.h"

/* Swaps the ends of edges at random, never making a loop or a parallel edge, then deals out
 * weights. Sides, signs, direction and mutual arcs are kept at each node. Self-loops stay, and the
 * graph is left in no more pieces than it had. The caller frees *rewired, whatever the outcome. */
bool ec_rewire(const ec_network *network, ec_random random, ec_task *task, ec_network *rewired,
               ec_error *error);

#endif
