#include "explain/subdivide.h"

#include "graph/union_find.h"
#include "search/cycle.h"
#include "search/pieces.h"

bool ec_subgraph_init(ec_subgraph *subgraph, const ec_objective *objective, const uint32_t *order,
                      const uint32_t *place, uint32_t first, uint32_t count, ec_error *error) {
    const ec_level whole = ec_level_of(objective);
    const ec_null_model *chance = &objective->chance;
    *subgraph = (ec_subgraph){.objective = objective, .nodes = order + first};
    ec_arena *arena = &subgraph->arena;
    size_t arcs = 1;
    for (uint32_t i = 0; i < count; i++) {
        arcs += ec_degree(&whole, subgraph->nodes[i]);
    }
    ec_level level = {.node_count = count,
                      .start = EC_ARRAY(arena, uint32_t, count),
                      .end = EC_ARRAY(arena, uint32_t, count),
                      .neighbor = EC_ARRAY(arena, uint32_t, arcs),
                      .weight = EC_ARRAY(arena, float, arcs),
                      .mass = EC_ARRAY(arena, double, count * chance->mass_count)};
    subgraph->scaled_mass = EC_ARRAY(arena, double, count * chance->mass_count);
    subgraph->inside_weight = EC_ARRAY(arena, double, count);
    subgraph->scale = EC_ARRAY(arena, double, count);
    if (!ec_arena_ok(arena, error)) {
        return false;
    }
    for (uint32_t i = 0; i < count; i++) {
        uint32_t node = subgraph->nodes[i];
        level.start[i] = level.arc_count;
        for (uint32_t arc = whole.start[node]; arc < whole.end[node]; arc++) {
            uint32_t other = place[whole.neighbor[arc]] - first;
            level.neighbor[level.arc_count] = other;
            level.weight[level.arc_count] = ec_weight_at(&whole, arc);
            level.arc_count += other < count; /* with no branch to mispredict */
        }
        level.end[i] = level.arc_count;
        ec_copy_masses(chance, EC_MASSES(chance, level.mass, i),
                       EC_MASSES(chance, whole.mass, node), 1);
    }
    subgraph->level = level;
    return true;
}

/* Returns the weight that the node keeps. It has no branch to mispredict. */
static double drop_crossing_arcs(ec_level *level, const uint32_t *label, uint32_t node) {
    uint32_t kept = level->start[node];
    double weight = 0;
    for (uint32_t arc = kept; arc < level->end[node]; arc++) {
        bool is_inside = label[level->neighbor[arc]] == label[node];
        weight += (double)level->weight[arc] * is_inside;
        level->neighbor[kept] = level->neighbor[arc];
        level->weight[kept] = level->weight[arc];
        kept += is_inside;
    }
    level->arc_count -= level->end[node] - kept;
    level->end[node] = kept;
    return weight;
}

/* A node keeps that share of its masses which it keeps of its strength. Each community's are then
 * scaled until chance expects just its weight, and so one search treats them all as whole graphs.
 * `sums` has room for each one's masses. */
static void isolate(ec_subgraph *subgraph, const ec_partition *communities, bool distinct_pairs,
                    double *sums) {
    const ec_null_model *chance = &subgraph->objective->chance;
    const double *strength = subgraph->objective->network->strength;
    ec_level *level = &subgraph->level;
    double *own_pairs = memset(subgraph->scale, 0, communities->count * sizeof *own_pairs);
    memset(subgraph->inside_weight, 0, communities->count * sizeof *subgraph->inside_weight);
    ec_clear_masses(chance, sums, communities->count);
    ec_clear_masses(chance, subgraph->scaled_mass, level->node_count);
    for (uint32_t node = 0; node < level->node_count; node++) {
        uint32_t community = communities->label[node];
        double *mass = EC_MASSES(chance, subgraph->scaled_mass, node);
        double weight = drop_crossing_arcs(level, communities->label, node);
        if (weight > 0) {
            ec_add_masses(chance, mass, EC_MASSES(chance, level->mass, node),
                          weight / strength[subgraph->nodes[node]]);
        }
        ec_add_masses(chance, EC_MASSES(chance, sums, community), mass, 1);
        subgraph->inside_weight[community] += weight;
        own_pairs[community] += distinct_pairs ? ec_expected_weight(chance, mass, mass) : 0;
    }
    for (uint32_t community = 0; community < communities->count; community++) {
        const double *sum = EC_MASSES(chance, sums, community);
        double expected = ec_expected_weight(chance, sum, sum) - own_pairs[community];
        subgraph->scale[community] =
            expected > 0 ? sqrt(subgraph->inside_weight[community] / expected) : 0;
    }
    for (uint32_t node = 0; node < level->node_count; node++) {
        double *mass = EC_MASSES(chance, subgraph->scaled_mass, node);
        for (size_t k = 0; k < chance->mass_count; k++) {
            mass[k] *= subgraph->scale[communities->label[node]];
        }
    }
}

bool ec_subdivide(ec_search *search, ec_subgraph *subgraph, const ec_partition *communities,
                  ec_subdivision how, ec_partition *parts, ec_error *error) {
    /* No gain is too small, since a light community counts as much as a heavy one. */
    const ec_cycle_plan plan = {.down = {.most_passes = 12}, .repeats = 1};
    isolate(subgraph, communities, how.distinct_pairs, search->mass);
    search->penalty = subgraph->objective->chance;
    ec_level level = subgraph->level;
    level.mass = subgraph->scaled_mass;
    ec_fill_identity(parts->label, level.node_count);
    return ec_run_cycles(search, &level, parts->label, &plan, how.cycles, error) &&
           ec_split_unconnected(search, &level, parts, error);
}
