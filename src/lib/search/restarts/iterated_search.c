#include "search/restarts/iterated_search.h"

#include "graph/union_find.h"
#include "search/restarts/crossover.h"
#include "search/restarts/star_start.h"

/* With more of the weight within them, communities are plain. */
#define PLAIN_COVERAGE 0.8
/* Below this excess many nodes are nearly as well off elsewhere, and moves alone stop early. */
#define WEAK_EXCESS 0.5
/* Times the value of noise. If moves from single nodes gain less, they have made little more than
 * pairs; if stars then reach more, they have found groups. */
#define GAIN_OF_PAIRS 0.6
#define CLEAR_OF_NOISE 1.4
/* A start that is so far behind after its first moves, as a share, gets no cycle. */
#define HOPELESS_GAP 0.05
/* A cycle that parted groups which had been taken for one may have missed others. So it need gain
 * only this share of what another must. */
#define SHARE_AFTER_PARTING 0.1

/* By chance a node's ties to two communities differ by about the root of the sum of their squares.
 */
static double value_of_noise(const ec_network *network) {
    double sum = 0;
    for (uint32_t node = 0; node < network->node_count; node++) {
        double squares = network->weight ? 0 : ec_node_degree(network, node);
        for (uint32_t arc = network->row_start[node];
             network->weight && arc < network->row_start[node + 1]; arc++) {
            squares += network->weight[arc] * network->weight[arc];
        }
        sum += sqrt(squares);
    }
    return sum / network->total_strength;
}

bool ec_iterated_search_init(ec_iterated_search *iterated, ec_search *search,
                             const ec_objective *objective, const ec_iterated_search_plan *plan,
                             ec_partition *best, ec_error *error) {
    uint32_t nodes = objective->network->node_count;
    *iterated = (ec_iterated_search){.search = search,
                                     .objective = objective,
                                     .plan = plan,
                                     .best = best,
                                     .trial.label = EC_ARRAY(&search->arena, uint32_t, nodes),
                                     .partner.label = EC_ARRAY(&search->arena, uint32_t, nodes),
                                     .noise = value_of_noise(objective->network)};
    return ec_arena_ok(&search->arena, error);
}

static double value_of(const ec_iterated_search *iterated, const ec_partition *partition) {
    return ec_value(iterated->objective, partition);
}

static void copy(const ec_iterated_search *iterated, ec_partition *into, const ec_partition *from) {
    ec_partition_copy(into, from, iterated->objective->network->node_count);
}

static void measure(const ec_iterated_search *iterated, ec_partition *partition) {
    ec_search *search = iterated->search;
    uint32_t nodes = iterated->objective->network->node_count;
    partition->count = ec_renumber(partition->label, nodes, nodes, search->scratch);
    ec_measure(iterated->objective, partition, search->pool, search->node_weight);
}

static bool move_nodes(const ec_iterated_search *iterated, ec_partition *partition, double *gain,
                       ec_error *error) {
    ec_level level = ec_level_of(iterated->objective);
    return ec_move_nodes(iterated->search, &level, partition->label, iterated->plan->iteration.down,
                         gain, error);
}

static bool finish_iteration(const ec_iterated_search *iterated, ec_partition *partition,
                             ec_error *error) {
    ec_level level = ec_level_of(iterated->objective);
    if (!ec_finish_leiden_iteration(iterated->search, &level, partition->label,
                                    &iterated->plan->iteration, error)) {
        return false;
    }
    measure(iterated, partition);
    return true;
}

static void keep_if_better(const ec_iterated_search *iterated, const ec_partition *partition) {
    if (value_of(iterated, partition) > value_of(iterated, iterated->best)) {
        copy(iterated, iterated->best, partition);
    }
}

/* Where there are no groups, stars only do harm. It uses the trial's room. */
static bool search_afresh(ec_iterated_search *iterated, ec_partition *found, ec_error *error) {
    ec_level level = ec_level_of(iterated->objective);
    double gain = 0;
    ec_fill_identity(found->label, level.node_count);
    if (!move_nodes(iterated, found, &gain, error)) {
        return false;
    }
    if (gain < GAIN_OF_PAIRS * iterated->noise && !ec_has_limits(&iterated->search->limits)) {
        if (!ec_start_from_stars(iterated->search, &level, iterated->plan->iteration.up,
                                 iterated->trial.label, error)) {
            return false;
        }
        measure(iterated, &iterated->trial);
        if (value_of(iterated, &iterated->trial) > CLEAR_OF_NOISE * iterated->noise) {
            copy(iterated, found, &iterated->trial);
            return true;
        }
    }
    return finish_iteration(iterated, found, error);
}

bool ec_iterated_search_from_singletons(ec_iterated_search *iterated, ec_error *error) {
    return search_afresh(iterated, iterated->best, error);
}

bool ec_iterated_search_resume(ec_iterated_search *iterated, ec_error *error) {
    if (!move_nodes(iterated, iterated->best, NULL, error)) {
        return false;
    }
    measure(iterated, iterated->best);
    return true;
}

bool ec_iterated_search_is_near_noise(const ec_iterated_search *iterated) {
    return ec_excess(iterated->best) < CLEAR_OF_NOISE * iterated->noise;
}

bool ec_iterated_search_try_start(ec_iterated_search *iterated, const ec_partition *start,
                                  ec_error *error) {
    copy(iterated, &iterated->trial, start);
    if (!move_nodes(iterated, &iterated->trial, NULL, error)) {
        return false;
    }
    measure(iterated, &iterated->trial);
    double best = value_of(iterated, iterated->best);
    if (value_of(iterated, &iterated->trial) < best - HOPELESS_GAP * fabs(best)) {
        return true;
    }
    if (!finish_iteration(iterated, &iterated->trial, error)) {
        return false;
    }
    keep_if_better(iterated, &iterated->trial);
    return true;
}

/* Makes the trial a child of the best and a fresh partition. */
static bool cross(ec_iterated_search *iterated, ec_error *error) {
    ec_level level = ec_level_of(iterated->objective);
    ec_crossover crossing = {.parents = {iterated->best->label, iterated->partner.label},
                             .parent_count = 2};
    if (!search_afresh(iterated, &iterated->partner, error) ||
        !ec_cross_partitions(iterated->search, &level, &crossing, &iterated->plan->iteration,
                             iterated->trial.label, error)) {
        return false;
    }
    keep_if_better(iterated, &iterated->partner);
    return true;
}

/* One more cycle, from the best or a child of it. */
static bool take_step(ec_iterated_search *iterated, bool crosses, bool anneals, ec_error *error) {
    ec_level level = ec_level_of(iterated->objective);
    ec_partition *trial = &iterated->trial;
    copy(iterated, trial, iterated->best);
    if (crosses && !cross(iterated, error)) {
        return false;
    }
    if (anneals && !ec_anneal(iterated->search, &level, trial->label,
                              iterated->plan->annealing_passes, error)) {
        return false;
    }
    if ((crosses || anneals) && !move_nodes(iterated, trial, NULL, error)) {
        return false;
    }
    if (!finish_iteration(iterated, trial, error)) {
        return false;
    }
    keep_if_better(iterated, trial);
    return true;
}

bool ec_iterated_search_improve(ec_iterated_search *iterated, ec_error *error) {
    const ec_iterated_search_plan *plan = iterated->plan;
    const ec_partition *best = iterated->best;
    bool is_noisy = ec_iterated_search_is_near_noise(iterated);
    unsigned iterations = is_noisy ? plan->max_noisy_iterations : plan->max_iterations;
    if (best->coverage > PLAIN_COVERAGE) {
        iterations = plan->max_plain_iterations;
    }
    iterations += plan->extra_iterations;
    unsigned annealed = ec_excess(best) < WEAK_EXCESS ? plan->annealed_iterations : 0;
    for (unsigned done = 1, step = 0; done < iterations; step++) {
        ec_partition before = *best;
        /* Partitions of mere noise agree on nothing. */
        bool crosses = step < plan->max_crossovers && !is_noisy && done + 2 <= iterations;
        bool anneals = step < annealed;
        if (!take_step(iterated, crosses, anneals, error)) {
            return false;
        }
        done += crosses ? 2 : 1;
        double gain = value_of(iterated, &iterated->trial) - value_of(iterated, &before);
        double least =
            plan->min_gain * fmin(fabs(value_of(iterated, best)), 1 - value_of(iterated, best));
        if (best->count > before.count) {
            least *= SHARE_AFTER_PARTING;
        }
        if (gain < -least && anneals && !crosses) {
            annealed = 0; /* heat did harm */
        } else if ((crosses ? fabs(gain) : gain) <= least) {
            break;
        }
    }
    return true;
}
