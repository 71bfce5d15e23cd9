/* The objectives that a job can name. Each has one source file, and one row in the table of
 * kinds.c. This header also declares the sums from which modularity is computed without a
 * network. */
#ifndef EC_OBJECTIVE_KINDS_H
#define EC_OBJECTIVE_KINDS_H

#include "objective/objective.h"

/* Fills *objective for the network, at its default resolution. The node weights may be allocated in
 * `arena`. Returns false if memory runs out. */
typedef bool ec_objective_maker(const ec_network *network, ec_arena *arena, ec_objective *objective,
                                ec_error *error);

/* Makes the graph's own modularity: directed if the graph is directed, signed if it is signed. */
ec_objective_maker ec_make_modularity;

/* Makes the constant Potts model. */
ec_objective_maker ec_make_cpm;

/* Makes Barber's bipartite modularity. The network must have its sides. */
ec_objective_maker ec_make_bipartite;

/* Makes the network's "model": bipartite modularity if the network has sides, and otherwise its own
 * modularity. The eigenvectors and the significance test use the model, whichever objective the job
 * maximizes. */
ec_objective_maker ec_make_model;

typedef struct {
    ec_objective_maker *make;
    bool needs_sides;     /* the network's two sides must be found first */
    bool takes_direction; /* it accepts a directed graph */
    bool fits_graph;      /* its default resolution is not 1, but depends on the graph */
} ec_objective_kind;

/* Both arrays are indexed by ec_options.objective. The names end with NULL. */
extern const char *const ec_objective_names[];
extern const ec_objective_kind ec_objective_kinds[];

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
