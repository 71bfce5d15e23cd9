/* The objectives that a job can name. Each is one file, and one row of the table in kinds.c. */
#ifndef EC_OBJECTIVE_KINDS_H
#define EC_OBJECTIVE_KINDS_H

#include "objective/objective.h"

/* Fills *objective, with its default resolution. Its masses may be the arena's. */
typedef bool ec_objective_maker(const ec_network *network, ec_arena *arena, ec_objective *objective,
                                ec_error *error);

ec_objective_maker ec_make_modularity;
ec_objective_maker ec_make_cpm;

enum {
    EC_DEFAULT_OBJECTIVE = 0
};

/* In one order. The names end with NULL. */
extern const char *const ec_objective_names[];
extern ec_objective_maker *const ec_objective_makers[];

/* One community's term of plain modularity, for views, which have no network. `volume` is the sum
 * of its strengths, and `total_volume` that of all. */
double ec_modularity_term(double internal_weight, double volume, double total_volume);

#endif
