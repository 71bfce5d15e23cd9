/* Sums of edge weights by community, from which modularity is computed without a network. */
#ifndef EC_OBJECTIVE_COMMUNITY_SUMS_H
#define EC_OBJECTIVE_COMMUNITY_SUMS_H

#include <stdbool.h>

/* The edge weights of one sign, summed for a community or for the whole graph. Views use these sums
 * because they have no network. An undirected edge counts as half an arc each way. */
typedef struct {
    double inside; /* of the edges with both ends in the community */
    double out;    /* of the arcs that start in it, wherever they end */
    double in;     /* of the arcs that end in it, wherever they start */
} ec_arc_sums;

typedef struct {
    ec_arc_sums positive;
    ec_arc_sums negative; /* as magnitudes */
} ec_community_sums;

/* Adds an edge to the sums of the communities at its two ends, which may be the same, and to
 * `inside` of the whole graph's sums. */
void ec_sum_edge(double weight, bool is_directed, ec_community_sums *source,
                 ec_community_sums *target, ec_community_sums *whole);

/* Returns one community's contribution to the graph's own modularity at resolution 1. */
double ec_modularity_term(const ec_community_sums *community, const ec_community_sums *whole);

#endif
