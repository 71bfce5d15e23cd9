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

bool ec_chain_init(ec_chain *chain, ec_search *search, const ec_objective *objective,
                   const ec_chain_plan *plan, ec_partition *best, ec_error *error) {
    uint32_t nodes = objective->network->node_count;
    *chain = (ec_chain){.search = search,
                        .objective = objective,
                        .plan = plan,
                        .best = best,
                        .trial.label = EC_ARRAY(&search->arena, uint32_t, nodes),
                        .partner.label = EC_ARRAY(&search->arena, uint32_t, nodes),
                        .noise = value_of_noise(objective->network)};
    return ec_arena_ok(&search->arena, error);
}

static double value_of(const ec_chain *chain, const ec_partition *partition) {
    return ec_value(chain->objective, partition);
}

static void copy(const ec_chain *chain, ec_partition *into, const ec_partition *from) {
    ec_partition_copy(into, from, chain->objective->network->node_count);
}

static void measure(const ec_chain *chain, ec_partition *partition) {
    ec_search *search = chain->search;
    uint32_t nodes = chain->objective->network->node_count;
    partition->count = ec_renumber(partition->label, nodes, nodes, search->scratch);
    ec_measure(chain->objective, partition, search->pool, search->mass);
}

static bool move_nodes(const ec_chain *chain, ec_partition *partition, double *gain,
                       ec_error *error) {
    ec_level level = ec_level_of(chain->objective);
    return ec_move_nodes(chain->search, &level, partition->label, chain->plan->cycle.down, gain,
                         error);
}

static bool finish_cycle(const ec_chain *chain, ec_partition *partition, ec_error *error) {
    ec_level level = ec_level_of(chain->objective);
    if (!ec_finish_cycle(chain->search, &level, partition->label, &chain->plan->cycle, error)) {
        return false;
    }
    measure(chain, partition);
    return true;
}

static void keep_if_better(const ec_chain *chain, const ec_partition *partition) {
    if (value_of(chain, partition) > value_of(chain, chain->best)) {
        copy(chain, chain->best, partition);
    }
}

/* Where there are no groups, stars only do harm. It uses the trial's room. */
static bool search_afresh(ec_chain *chain, ec_partition *found, ec_error *error) {
    ec_level level = ec_level_of(chain->objective);
    double gain = 0;
    ec_fill_identity(found->label, level.node_count);
    if (!move_nodes(chain, found, &gain, error)) {
        return false;
    }
    if (gain < GAIN_OF_PAIRS * chain->noise && !ec_has_limits(&chain->search->limits)) {
        if (!ec_start_from_stars(chain->search, &level, chain->plan->cycle.up, chain->trial.label,
                                 error)) {
            return false;
        }
        measure(chain, &chain->trial);
        if (value_of(chain, &chain->trial) > CLEAR_OF_NOISE * chain->noise) {
            copy(chain, found, &chain->trial);
            return true;
        }
    }
    return finish_cycle(chain, found, error);
}

bool ec_chain_start_afresh(ec_chain *chain, ec_error *error) {
    return search_afresh(chain, chain->best, error);
}

bool ec_chain_resume(ec_chain *chain, ec_error *error) {
    if (!move_nodes(chain, chain->best, NULL, error)) {
        return false;
    }
    measure(chain, chain->best);
    return true;
}

bool ec_chain_is_noisy(const ec_chain *chain) {
    return ec_excess(chain->best) < CLEAR_OF_NOISE * chain->noise;
}

bool ec_chain_try_start(ec_chain *chain, const ec_partition *start, ec_error *error) {
    copy(chain, &chain->trial, start);
    if (!move_nodes(chain, &chain->trial, NULL, error)) {
        return false;
    }
    measure(chain, &chain->trial);
    double best = value_of(chain, chain->best);
    if (value_of(chain, &chain->trial) < best - HOPELESS_GAP * fabs(best)) {
        return true;
    }
    if (!finish_cycle(chain, &chain->trial, error)) {
        return false;
    }
    keep_if_better(chain, &chain->trial);
    return true;
}

/* Makes the trial a child of the best and a fresh partition. */
static bool cross(ec_chain *chain, ec_error *error) {
    ec_level level = ec_level_of(chain->objective);
    ec_crossing crossing = {.parents = {chain->best->label, chain->partner.label},
                            .parent_count = 2};
    if (!search_afresh(chain, &chain->partner, error) ||
        !ec_cross(chain->search, &level, &crossing, &chain->plan->cycle, chain->trial.label,
                  error)) {
        return false;
    }
    keep_if_better(chain, &chain->partner);
    return true;
}

/* One more cycle, from the best or a child of it. */
static bool take_step(ec_chain *chain, bool crosses, bool anneals, ec_error *error) {
    ec_level level = ec_level_of(chain->objective);
    ec_partition *trial = &chain->trial;
    copy(chain, trial, chain->best);
    if (crosses && !cross(chain, error)) {
        return false;
    }
    if (anneals &&
        !ec_anneal(chain->search, &level, trial->label, chain->plan->annealing_passes, error)) {
        return false;
    }
    if ((crosses || anneals) && !move_nodes(chain, trial, NULL, error)) {
        return false;
    }
    if (!finish_cycle(chain, trial, error)) {
        return false;
    }
    keep_if_better(chain, trial);
    return true;
}

bool ec_chain_improve(ec_chain *chain, ec_error *error) {
    const ec_chain_plan *plan = chain->plan;
    const ec_partition *best = chain->best;
    bool is_noisy = ec_chain_is_noisy(chain);
    unsigned cycles = is_noisy ? plan->most_noisy_cycles : plan->most_cycles;
    if (best->coverage > PLAIN_COVERAGE) {
        cycles = plan->most_plain_cycles;
    }
    cycles += plan->extra_cycles;
    unsigned annealed = ec_excess(best) < WEAK_EXCESS ? plan->annealed_cycles : 0;
    for (unsigned done = 1, step = 0; done < cycles; step++) {
        ec_partition before = *best;
        /* Partitions of mere noise agree on nothing. */
        bool crosses = step < plan->most_crossings && !is_noisy && done + 2 <= cycles;
        bool anneals = step < annealed;
        if (!take_step(chain, crosses, anneals, error)) {
            return false;
        }
        done += crosses ? 2 : 1;
        double gain = value_of(chain, &chain->trial) - value_of(chain, &before);
        double least =
            plan->least_gain * fmin(fabs(value_of(chain, best)), 1 - value_of(chain, best));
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
