/* The statistical evidence for each community on its own: whether it could be told from noise. */
#ifndef EC_EXPLAIN_EVIDENCE_H
#define EC_EXPLAIN_EVIDENCE_H

#include "graph/graph.h"

/* A community with less evidence than this is reported as weak. The best set that can be picked out
 * of a random graph scores about 1. */
#define EC_WEAK_BELOW 1.15

/* A partition of a result's leaves, which are the nodes that the job analysed. */
typedef struct {
    const ec_graph *graph;
    const uint32_t *leaf_of; /* for each node of the graph; EC_NONE if it was not analysed */
    const uint32_t *label;   /* each leaf's community */
    const uint8_t *side;     /* each leaf's side; NULL without sides */
    uint32_t leaf_count;
    uint32_t count; /* of communities */
} ec_grouping;

/* Fills `evidence` with a score for each community:
 *
 *     log-likelihood ratio / ln C(n, size)
 *
 * The ratio compares a model with three edge rates (within the community, across its border, and in
 * its surroundings) with the null model. The divisor is the cost of encoding which of the n nodes
 * in and around it are members. A community that is no denser than the null model expects gets 0.
 * Returns false if memory runs out. */
bool ec_weigh_evidence(const ec_grouping *grouping, double *evidence, ec_error *error);

#endif
