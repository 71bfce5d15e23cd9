/* Whether a graph has more modularity than random graphs with its degrees and weights. It is asked
 * at resolution 1, of the graph, so a job's other options have no say. */
#ifndef EC_DETECT_SIGNIFICANCE_H
#define EC_DETECT_SIGNIFICANCE_H

#include "graph/network.h"

enum {
    EC_SIGNIFICANCE_DIMENSIONS = 8 /* that each sample is embedded in */
};

typedef struct {
    bool tested;
    double chance_modularity;
    double z;
    bool significant;
} ec_significance;

/* The network has an edge. */
bool ec_test_significance(const ec_network *network, uint32_t seed, ec_task *task,
                          ec_significance *outcome, ec_error *error);

#endif
