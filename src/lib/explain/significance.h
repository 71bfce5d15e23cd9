/* Tests whether a graph has more modularity than random graphs with the same degrees and weights.
 * The test uses the graph's own model (with its direction, sides and signs) at resolution 1, so the
 * job's preset and resolution do not affect it. */
#ifndef EC_EXPLAIN_SIGNIFICANCE_H
#define EC_EXPLAIN_SIGNIFICANCE_H

#include "graph/network.h"

typedef struct {
    bool tested;              /* false if the job skipped the test */
    double chance_modularity; /* the mean modularity of the random graphs */
    double z; /* how many of their standard deviations the real graph lies above that */
    bool significant;
} ec_significance;

/* Whether the test takes no more than about a quarter of a second on a graph of this size. */
bool ec_is_small_for_significance(uint32_t node_count, uint32_t edge_count);

/* Searches the network and several rewired copies of it, and fills *outcome with the comparison.
 * The network must have an edge. Returns false if a search fails, as when memory runs out or the
 * task is cancelled. */
bool ec_test_significance(const ec_network *network, uint32_t seed, ec_task *task,
                          ec_significance *outcome, ec_error *error);

#endif
