/* The objectives that a job can name. Each has one source file, and one row in the table of
 * kinds.c. */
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

#endif
