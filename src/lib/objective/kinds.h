/* The objectives that a job can name. Each is one file, and one row of the table in kinds.c. */
#ifndef EC_OBJECTIVE_KINDS_H
#define EC_OBJECTIVE_KINDS_H

#include "objective/objective.h"

/* Fills *objective, with its default resolution. Its masses may be the arena's. */
typedef bool ec_objective_maker(const ec_network *network, ec_arena *arena, ec_objective *objective,
                                ec_error *error);

/* Modularity is the graph's own: directed if that is, and signed if that is. */
ec_objective_maker ec_make_modularity;
ec_objective_maker ec_make_cpm;
ec_objective_maker ec_make_bipartite;

/* The modularity that keeps all that is known of the network, its sides too if it has them. The
 * eigenvectors and the test against chance follow it, whatever a job maximizes. */
ec_objective_maker ec_make_model;

typedef struct {
    ec_objective_maker *make;
    bool needs_sides;
    bool takes_direction;
    bool fits_graph; /* its default resolution is not 1, but depends on the graph */
} ec_objective_kind;

/* In one order. The names end with NULL. */
extern const char *const ec_objective_names[];
extern const ec_objective_kind ec_objective_kinds[];

/* For views, which have no network: the weights of one sign at a community, or in the whole graph.
 * An edge with no direction is half an arc each way. */
typedef struct {
    double inside;
    double out;
    double in;
} ec_arc_sums;

typedef struct {
    ec_arc_sums positive;
    ec_arc_sums negative; /* made positive */
} ec_community_sums;

/* Adds an edge between two communities, which may be one, to them and to the whole. */
void ec_sum_edge(double weight, bool is_directed, ec_community_sums *source,
                 ec_community_sums *target, ec_community_sums *whole);

/* One community's term of the graph's own modularity. */
double ec_modularity_term(const ec_community_sums *community, const ec_community_sums *whole);

#endif
