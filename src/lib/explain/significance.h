/* Whether a graph has more modularity than random graphs with its degrees and weights. It is asked
 * at resolution 1, of the graph, with its direction, sides and signs, so a job's other options have
 * no say. */
#ifndef EC_EXPLAIN_SIGNIFICANCE_H
#define EC_EXPLAIN_SIGNIFICANCE_H

#include "graph/network.h"

typedef struct {
    bool tested;
    double chance_modularity;
    double z;
    bool significant;
} ec_significance;

/* Whether the test takes no more than about a quarter of a second. */
bool ec_is_small_for_significance(uint32_t node_count, uint32_t edge_count);

/* The network has an edge. */
bool ec_test_significance(const ec_network *network, uint32_t seed, ec_task *task,
                          ec_significance *outcome, ec_error *error);

#endif
