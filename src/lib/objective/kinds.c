#include "objective/kinds.h"

/* One row for each objective. It expands to both the array of names and the array of kinds. */
#define KINDS(ROW)                                                                                 \
    ROW("modularity", .make = ec_make_modularity, .takes_direction = true)                         \
    ROW("cpm", .make = ec_make_cpm, .fits_graph = true)                                            \
    ROW("bipartite", .make = ec_make_bipartite, .needs_sides = true)

#define NAME_OF(name, ...) name,
#define KIND_OF(name, ...) {__VA_ARGS__},

const char *const ec_objective_names[] = {KINDS(NAME_OF) NULL};
const ec_objective_kind ec_objective_kinds[] = {KINDS(KIND_OF)};

bool ec_make_model(const ec_network *network, ec_arena *arena, ec_objective *objective,
                   ec_error *error) {
    if (network->side) {
        return ec_make_bipartite(network, arena, objective, error);
    }
    return ec_make_modularity(network, arena, objective, error);
}
