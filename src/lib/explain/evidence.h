/* How well the graph bears out each community on its own. */
#ifndef EC_EXPLAIN_EVIDENCE_H
#define EC_EXPLAIN_EVIDENCE_H

#include "graph/graph.h"

/* The best set that can be picked out of noise comes to about 1. */
#define EC_WEAK_BELOW 1.15

typedef struct {
    const ec_graph *graph;
    const uint32_t *leaf_of; /* each node of the graph; EC_NONE if it is out of scope */
    const uint32_t *label;   /* of each leaf */
    const uint8_t *side;     /* of each leaf; or NULL */
    uint32_t leaf_count;
    uint32_t count;
} ec_grouping;

/* For each community, the log-likelihood ratio of three rates (within it, across its border and in
 * its surroundings) against chance, over the cost of naming its nodes. It is 0 for one that is no
 * better than chance. */
bool ec_weigh_evidence(const ec_grouping *grouping, double *evidence, ec_error *error);

#endif
