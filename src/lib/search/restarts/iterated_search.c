#include "search/restarts/iterated_search.h"

#include "graph/union_find.h"
#include "search/restarts/crossover.h"
#include "search/restarts/star_start.h"

/* Communities are clear if more than this share of the weight lies within them. */
#define CLEAR_COVERAGE 0.8
/* Communities are weak if ec_excess (modularity at resolution 1) is below this. Many nodes are then
 * nearly as well off elsewhere, so local moving stops early and annealing helps. */
#define WEAK_EXCESS 0.5
/* If local moving from singletons gains less than this multiple of the noise value, it has made
 * little more than pairs, and stars are tried. */
#define GAIN_OF_PAIRS 0.6
/* A partition above this multiple of the noise value has found real communities. */
#define CLEAR_OF_NOISE 1.4
/* A start is abandoned if, after local moving, it is behind the best by this share of the value. */
#define MAX_START_GAP 0.05
/* An iteration that raised the number of communities has split groups that were wrongly merged, and
 * may have missed others. So it needs only this share of the usual gain for the search to go on. */
#define GAIN_SHARE_AFTER_SPLIT 0.1

/* Estimates the value that a random graph would reach: the sum over nodes of sqrt(sum of the node's
 * squared edge weights), divided by the total strength. That root is about how much a node's
 * weights to two communities differ at random. */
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

/* Renumbers the partition's communities from 0, and measures it. */
static void measure(const ec_iterated_search *iterated, ec_partition *partition) {
    ec_search *search = iterated->search;
    uint32_t nodes = iterated->objective->network->node_count;
    partition->count = ec_renumber(partition->label, nodes, nodes, search->scratch);
    ec_measure(iterated->objective, partition, search->pool, search->community_weight);
}

/* Runs the first local moving phase of an iteration. */
static bool move_nodes(const ec_iterated_search *iterated, ec_partition *partition, double *gain,
                       ec_error *error) {
    ec_level level = ec_level_of(iterated->objective);
    return ec_move_nodes(iterated->search, &level, partition->label, iterated->plan->iteration.down,
                         gain, error);
}

/* Runs the rest of an iteration, and measures the result. */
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

/* Finds a partition from singletons. If local moving makes only pairs, it tries stars, and takes
 * their result if that is clearly above noise; on a graph with no communities, stars only do harm.
 * Otherwise it finishes the Leiden iteration. Overwrites the trial partition. */
static bool search_from_singletons(ec_iterated_search *iterated, ec_partition *found,
                                   ec_error *error) {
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
    return search_from_singletons(iterated, iterated->best, error);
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
    if (value_of(iterated, &iterated->trial) < best - MAX_START_GAP * fabs(best)) {
        return true;
    }
    if (!finish_iteration(iterated, &iterated->trial, error)) {
        return false;
    }
    keep_if_better(iterated, &iterated->trial);
    return true;
}

/* Makes the trial partition a child of the best and of a fresh partition from singletons. */
static bool cross_with_fresh_partition(ec_iterated_search *iterated, ec_error *error) {
    ec_level level = ec_level_of(iterated->objective);
    ec_crossover crossover = {.parents = {iterated->best->label, iterated->partner.label},
                              .parent_count = 2};
    if (!search_from_singletons(iterated, &iterated->partner, error) ||
        !ec_cross_partitions(iterated->search, &level, &crossover, &iterated->plan->iteration,
                             iterated->trial.label, error)) {
        return false;
    }
    keep_if_better(iterated, &iterated->partner);
    return true;
}

/* Runs one more Leiden iteration, from the best partition or from a child of it, after annealing if
 * asked. Leaves the result in the trial partition, and keeps it if it is the best so far. */
static bool run_iteration(ec_iterated_search *iterated, bool crosses, bool anneals,
                          ec_error *error) {
    ec_level level = ec_level_of(iterated->objective);
    ec_partition *trial = &iterated->trial;
    copy(iterated, trial, iterated->best);
    if (crosses && !cross_with_fresh_partition(iterated, error)) {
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
    if (best->coverage > CLEAR_COVERAGE) {
        iterations = plan->max_clear_iterations;
    }
    iterations += plan->extra_iterations;
    unsigned annealed_steps = ec_excess(best) < WEAK_EXCESS ? plan->annealed_iterations : 0;
    for (unsigned done = 1, step = 0; done < iterations; step++) {
        ec_partition before = *best;
        /* Partitions of a nearly random graph agree on nothing, so crossing them is useless. */
        bool crosses = step < plan->max_crossovers && !is_noisy && done + 2 <= iterations;
        bool anneals = step < annealed_steps;
        if (!run_iteration(iterated, crosses, anneals, error)) {
            return false;
        }
        done += crosses ? 2 : 1;
        double gain = value_of(iterated, &iterated->trial) - value_of(iterated, &before);
        double min_gain =
            plan->min_gain * fmin(fabs(value_of(iterated, best)), 1 - value_of(iterated, best));
        if (best->count > before.count) {
            min_gain *= GAIN_SHARE_AFTER_SPLIT;
        }
        /* The child of a crossover may lose. That ends the search only if the loss is small too. */
        double change = crosses ? fabs(gain) : gain;
        if (gain < -min_gain && anneals && !crosses) {
            annealed_steps = 0; /* annealing did harm, so go on without it */
        } else if (change <= min_gain) {
            break;
        }
    }
    return true;
}
