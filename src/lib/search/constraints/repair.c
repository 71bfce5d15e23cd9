#include "search/constraints/repair.h"

#include "search/agglomeration/merging.h"
#include "search/constraints/component_grouping.h"
#include "search/constraints/rebalance.h"
#include "search/leiden/aggregation.h"
#include "search/leiden/connected_parts.h"

enum {
    MAX_ROUNDS = 40,        /* of a repair */
    MIN_STALLED_ROUNDS = 4, /* without a new lowest violation, before a repair may give up */
    BALANCING_ROUNDS = 4,   /* of shifts, in one round of a repair */
    MAX_VIOLATION_FOR_SHIFTS = 100, /* in nodes; a larger violation is first left to Leiden */
    DETOUR_ODDS = 4, /* one shift in this many leaves the shortest path, which may be blocked */
    /* Redividing pairs gets REDIVIDING_WORK plus the minimum number of passes' work, but no more
     * than the maximum number. */
    MIN_REDIVIDING_PASSES = 16,
    MAX_REDIVIDING_PASSES = 600,
    REDIVIDING_WORK = 1000000
};

/* The violation counts as still falling if it is at most this share of what it was. */
#define PROGRESS_RATIO 0.8
/* A gain below this share of the total strength may be a rounding error. */
#define MIN_RELATIVE_GAIN 1e-10

bool ec_repairer_init(ec_repairer *repairer, ec_search *search, const ec_constraints *constraints,
                      const ec_leiden_plan *iteration, ec_error *error) {
    uint32_t nodes = constraints->objective->network->node_count;
    *repairer = (ec_repairer){.constraints = constraints, .iteration = iteration};
    ec_arena *arena = &repairer->arena;
    repairer->shifter = ec_shifter_for(search, constraints->objective, arena);
    repairer->parts = EC_SPARSE_ARRAY(arena, ec_connected_part, nodes);
    repairer->is_attached = EC_ARRAY(arena, bool, nodes);
    repairer->distance = EC_SPARSE_ARRAY(arena, uint32_t, nodes);
    repairer->queue = EC_SPARSE_ARRAY(arena, uint32_t, nodes);
    repairer->splits.items = EC_SPARSE_ARRAY(arena, uint64_t, nodes);
    return ec_arena_ok(arena, error);
}

static bool has_work_left(const ec_repairer *repairer) {
    return repairer->shifter.search->work < repairer->max_work;
}

static bool flip_coin(ec_search *search) {
    return ec_random_below(&search->random, 2) == 0;
}

/* Returns the gain that makes it worth changing a community of this size. */
static double min_gain(const ec_search *search, uint32_t size) {
    return MIN_RELATIVE_GAIN * search->total_strength +
           search->limits.min_gain * search->mean_strength * ec_nodes_of(size);
}

/* Builds the graph of communities, with a node for each, in search->caller_level. */
static bool aggregate_communities(ec_repairer *repairer, const ec_partition *partition,
                                  ec_error *error) {
    ec_search *search = repairer->shifter.search;
    return ec_aggregate(search, &repairer->shifter.level, partition, NULL, &search->caller_level,
                        error);
}

/* Merges communities with ec_merge_communities, down to `count`, or only the undersized if it is
 * 0. */
static bool merge(ec_repairer *repairer, ec_partition *partition, uint32_t count, ec_error *error) {
    ec_search *search = repairer->shifter.search;
    ec_coarse_level *communities = &search->caller_level;
    uint32_t nodes = repairer->shifter.level.node_count;
    if (!aggregate_communities(repairer, partition, error) ||
        !ec_merge_communities(search, communities->level, count, communities->label, error)) {
        return false;
    }
    ec_lift_labels(communities->label, partition->label, nodes, partition->label);
    partition->count = ec_renumber(partition->label, nodes, partition->count, search->scratch);
    return true;
}

/* Returns the shift that splits a community in two. The same salt gives the same split. */
static ec_shift split_of(const ec_shifter *shifter, uint32_t community, uint64_t salt) {
    return (ec_shift){.donor = community,
                      .receiver = shifter->partition->count,
                      .redivides = true,
                      .salt = ec_mix(salt + community)};
}

/* Queues a community for splitting, if it can be split. Oversized communities come first, then the
 * others by gain, and last those whose split would add a size violation. */
static void queue_split(ec_repairer *repairer, uint32_t community, uint64_t salt) {
    ec_shifter *shifter = &repairer->shifter;
    const ec_limits *limits = &shifter->search->limits;
    uint32_t size = shifter->search->community_size[community];
    uint32_t key = 0;
    if (!ec_is_too_large(limits, size)) {
        ec_shift_outcome outcome = ec_find_best_shift(shifter, split_of(shifter, community, salt));
        if (outcome.added_violation == INT64_MAX) {
            return;
        }
        bool adds_violation =
            outcome.added_violation > (limits->keeps_count ? EC_VIOLATION_PER_COMMUNITY : 0);
        key = ec_distance_key(min_gain(shifter->search, size) - outcome.gain, adds_violation);
    }
    ec_heap_push(&repairer->splits, ec_keyed(key, community));
}

/* Splits communities in two, best first, until there are `count`. With a `count` of 0, it goes on
 * as long as a community is too large or a split gains. */
static bool split(ec_repairer *repairer, ec_partition *partition, uint32_t count, ec_error *error) {
    ec_shifter *shifter = &repairer->shifter;
    uint64_t salt = ec_random_bits(&shifter->search->random);
    uint32_t last_key = count ? UINT32_MAX : ec_distance_key(0, false);
    bool ok = true;
    ec_shifter_load(shifter, partition, NULL);
    repairer->splits.size = 0;
    for (uint32_t community = 0; ok && community < partition->count; community++) {
        queue_split(repairer, community, salt);
        ok = ec_count_work(shifter->search, 1, error);
    }
    while (ok && repairer->splits.size > 0 && repairer->splits.items[0] >> 32 < last_key &&
           (!count || partition->count < count) && has_work_left(repairer)) {
        ec_shift shift = split_of(shifter, (uint32_t)ec_heap_pop(&repairer->splits), salt);
        ec_shift_outcome outcome = ec_find_best_shift(shifter, shift);
        if (outcome.added_violation < INT64_MAX) {
            ec_make_shift(shifter, shift, outcome);
            queue_split(repairer, shift.donor, salt);
            queue_split(repairer, shift.receiver, salt);
        }
        ok = ec_count_work(shifter->search, 1, error);
    }
    return ok;
}

/* Returns how many nodes a community can take in, if `is_surplus`, and otherwise how many it can
 * give up, within its size limits. */
static uint32_t nodes_available(const ec_search *search, uint32_t community, bool is_surplus) {
    uint32_t nodes = ec_nodes_of(search->community_size[community]);
    if (is_surplus) {
        return search->limits.max_size - EC_MIN(nodes, search->limits.max_size);
    }
    return nodes - EC_MIN(nodes, search->limits.min_size);
}

/* Breadth-first search in the graph of communities, from all that have nodes available. Fills the
 * repairer's distances and queue, nearest first, and returns how many communities it reached. */
static uint32_t list_by_distance(const ec_repairer *repairer, bool is_surplus) {
    const ec_search *search = repairer->shifter.search;
    const ec_level *communities = &search->caller_level.level;
    uint32_t count = 0;
    for (uint32_t community = 0; community < communities->node_count; community++) {
        bool is_available = nodes_available(search, community, is_surplus) > 0;
        repairer->distance[community] = is_available ? 0 : EC_NONE;
        if (is_available) {
            repairer->queue[count++] = community;
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        uint32_t community = repairer->queue[i];
        for (uint32_t arc = communities->start[community]; arc < communities->end[community];
             arc++) {
            if (repairer->distance[communities->neighbor[arc]] == EC_NONE) {
                repairer->distance[communities->neighbor[arc]] = repairer->distance[community] + 1;
                repairer->queue[count++] = communities->neighbor[arc];
            }
        }
    }
    return count;
}

/* Draws an adjacent community that is nearer to one with nodes available. It prefers those with a
 * heavy link and with many nodes available themselves. On a detour, it draws any adjacent
 * community. Returns EC_NONE if there is none. */
static uint32_t next_on_path(const ec_repairer *repairer, uint32_t community, bool is_surplus,
                             bool may_detour) {
    ec_search *search = repairer->shifter.search;
    const ec_level *communities = &search->caller_level.level;
    bool detours = may_detour && ec_random_below(&search->random, DETOUR_ODDS) == 0;
    uint32_t violation = ec_size_violation(&search->limits, search->community_size[community]);
    uint32_t best = EC_NONE;
    double highest = -1;
    for (uint32_t arc = communities->start[community]; arc < communities->end[community]; arc++) {
        uint32_t available =
            EC_MIN(nodes_available(search, communities->neighbor[arc], is_surplus), violation);
        double preference =
            detours ? 1 : communities->weight[arc] * (1.0 + available) * (1.0 + available);
        double draw = fabs(ec_random_signed(&search->random)) * preference;
        if ((detours ||
             repairer->distance[communities->neighbor[arc]] < repairer->distance[community]) &&
            draw > highest) {
            best = communities->neighbor[arc];
            highest = draw;
        }
    }
    return best;
}

/* Shifts the surplus of each oversized community (or, without `is_surplus`, the deficit of each
 * undersized one) to the next community on a path to one that can absorb it. The farthest goes
 * first, so that one call carries a violation along its whole path. Sets *found_violation if it
 * meets any. */
static bool shift_along_paths(ec_repairer *repairer, bool is_surplus, bool may_detour,
                              bool *found_violation, ec_error *error) {
    ec_search *search = repairer->shifter.search;
    bool ok = true;
    for (uint32_t i = list_by_distance(repairer, is_surplus); ok && i-- > 0;) {
        uint32_t community = repairer->queue[i];
        bool violates = is_surplus
                            ? ec_is_too_large(&search->limits, search->community_size[community])
                            : ec_is_too_small(&search->limits, search->community_size[community]);
        if (!violates) {
            continue;
        }
        *found_violation = true;
        uint32_t other = next_on_path(repairer, community, is_surplus, may_detour);
        if (other == EC_NONE || !has_work_left(repairer)) {
            continue;
        }
        ec_shift shift = {.donor = is_surplus ? community : other,
                          .receiver = is_surplus ? other : community,
                          .redivides = may_detour && flip_coin(search),
                          .donor_priority = is_surplus ? 2 : 1,
                          .receiver_priority = is_surplus ? 1 : 2,
                          .salt = ec_random_bits(&search->random)};
        ec_shift_outcome outcome = ec_find_best_shift(&repairer->shifter, shift);
        if (outcome.added_violation < 0) {
            ec_make_shift(&repairer->shifter, shift, outcome);
        }
        ok = ec_count_work(search, 1, error);
    }
    return ok;
}

/* Corrects sizes by a few rounds of shifts. Rounds after the first may take detours. */
static bool balance_by_shifts(ec_repairer *repairer, ec_partition *partition, ec_error *error) {
    const ec_limits *limits = &repairer->constraints->limits;
    bool found_violation = limits->min_size || limits->max_size;
    for (unsigned round = 0; found_violation && round < BALANCING_ROUNDS; round++) {
        found_violation = false;
        if (!aggregate_communities(repairer, partition, error)) {
            return false;
        }
        ec_shifter_load(&repairer->shifter, partition, repairer->is_attached);
        if (!shift_along_paths(repairer, true, round > 0, &found_violation, error) ||
            !shift_along_paths(repairer, false, round > 0, &found_violation, error)) {
            return false;
        }
    }
    return true;
}

/* Improves a feasible partition by pooling random pairs of adjacent communities and dividing them
 * anew. Under tight size limits no single node can move, but two communities can still trade
 * nodes. */
static bool redivide_pairs(ec_repairer *repairer, ec_partition *partition, ec_error *error) {
    ec_shifter *shifter = &repairer->shifter;
    ec_search *search = shifter->search;
    const ec_level *level = &shifter->level;
    double pass = level->arc_count + level->node_count;
    double end = search->work +
                 fmin(MAX_REDIVIDING_PASSES * pass, REDIVIDING_WORK + MIN_REDIVIDING_PASSES * pass);
    bool ok = true;
    ec_shifter_load(shifter, partition, repairer->is_attached);
    while (ok && search->work < end) {
        uint32_t arc = ec_random_below(&search->random, level->arc_count);
        uint32_t node = level->neighbor[arc];
        uint32_t other = level->neighbor[level->start[node] +
                                         ec_random_below(&search->random, ec_degree(level, node))];
        ec_shift shift = {.donor = partition->label[node],
                          .receiver = partition->label[other],
                          .redivides = true,
                          .donor_priority = 1,
                          .receiver_priority = 1,
                          .salt = ec_random_bits(&search->random)};
        uint32_t size = search->community_size[shift.donor];
        uint32_t violation_nearby = ec_size_violation(&search->limits, size - 1) +
                                    ec_size_violation(&search->limits, size + 1);
        bool is_tight = violation_nearby > 0;
        if (shift.donor != shift.receiver && is_tight) {
            ec_shift_outcome outcome = ec_find_best_shift(shifter, shift);
            if (outcome.added_violation <= 0 && outcome.gain > min_gain(search, size)) {
                ec_make_shift(shifter, shift, outcome);
            }
        }
        ok = ec_count_work(search, 8, error);
    }
    return ok;
}

/* Splits and merges until there are as many communities as required, plus the components that are
 * to be attached. Without a required count, it splits those that are too large or gain by it. If
 * `merges_small`, undersized communities are first merged away; otherwise they are left for shifts
 * to fill. Each of the two works better on some graphs. */
static bool reach_count(ec_repairer *repairer, ec_partition *partition, uint32_t extra_splits,
                        bool merges_small, ec_error *error) {
    const ec_constraints *constraints = repairer->constraints;
    if (merges_small && constraints->limits.min_size > 1 && !merge(repairer, partition, 0, error)) {
        return false;
    }
    if (!constraints->count) {
        return split(repairer, partition, 0, error);
    }
    uint32_t count = constraints->count + repairer->attached_count;
    if ((partition->count < count || extra_splits > 0) &&
        !split(repairer, partition, EC_MAX(partition->count, count) + extra_splits, error)) {
        return false;
    }
    return partition->count <= count || merge(repairer, partition, count, error);
}

/* Reduces the size violation. A Leiden iteration corrects many nodes at once, but can disconnect
 * communities. So it is used while the violation is large and falls quickly, and shifts do the
 * rest. */
static bool correct_sizes(ec_repairer *repairer, ec_partition *partition, ec_error *error) {
    ec_search *search = repairer->shifter.search;
    const ec_level *level = &repairer->shifter.level;
    double violation = 0;
    ec_sum_communities(search, level, partition->label);
    for (uint32_t community = 0; community < partition->count; community++) {
        violation += ec_size_violation(&search->limits, search->community_size[community]);
    }
    repairer->violation = violation;
    if (violation <= MAX_VIOLATION_FOR_SHIFTS ||
        violation > PROGRESS_RATIO * repairer->violation_at_last_leiden) {
        return balance_by_shifts(repairer, partition, error);
    }
    repairer->violation_at_last_leiden = violation;
    bool ok = ec_run_leiden(search, level, partition->label, repairer->iteration, 1, error);
    partition->count =
        ec_renumber(partition->label, level->node_count, level->node_count, search->scratch);
    return ok;
}

/* The rest of a round on a signed graph: merges down to a possible count, and rebalances the
 * sizes. */
static bool repair_signed(ec_repairer *repairer, ec_partition *partition, bool merges_small,
                          ec_error *error) {
    const ec_constraints *constraints = repairer->constraints;
    if (merges_small && constraints->limits.min_size > 1 && !merge(repairer, partition, 0, error)) {
        return false;
    }
    uint32_t count = ec_rebalanced_count(constraints, partition->count);
    if (partition->count > count && !merge(repairer, partition, count, error)) {
        return false;
    }
    return ec_rebalance(repairer->shifter.search, &repairer->shifter.level, count, partition,
                        error);
}

/* Runs the steps that repair.h lists, once. */
static bool run_round(ec_repairer *repairer, ec_partition *partition, uint32_t extra_splits,
                      bool merges_small, ec_error *error) {
    ec_search *search = repairer->shifter.search;
    const ec_constraints *constraints = repairer->constraints;
    memset(repairer->is_attached, false, repairer->shifter.level.node_count);
    if (!ec_split_unconnected(search, &repairer->shifter.level, partition, error)) {
        return false;
    }
    if (search->has_signs) {
        return repair_signed(repairer, partition, merges_small, error);
    }
    if (!reach_count(repairer, partition, extra_splits, merges_small, error)) {
        return false;
    }
    if (constraints->count && partition->count > constraints->count) {
        ec_describe_connected_parts(constraints, partition, repairer->parts);
        if (!ec_group_components(search, constraints, repairer->parts, partition,
                                 repairer->is_attached, error)) {
            return false;
        }
    }
    /* Grouping failed because too few components were left whole, so the next round attaches one
     * fewer. */
    if (constraints->count && partition->count > constraints->count &&
        repairer->attached_count > 0) {
        repairer->attached_count--;
    }
    return correct_sizes(repairer, partition, error);
}

/* Returns how far an infeasible partition is from feasible: the nodes by which its sizes are wrong,
 * plus the communities by which its count is, and at least 1. */
static double remaining_violation(const ec_repairer *repairer, const ec_partition *partition) {
    const ec_constraints *constraints = repairer->constraints;
    const ec_network *network = constraints->objective->network;
    ec_search *search = repairer->shifter.search;
    ec_sum_communities(search, &repairer->shifter.level, partition->label);
    for (uint32_t node = 0; constraints->exempts_small_components && node < network->node_count;
         node++) {
        uint32_t *size = &search->community_size[partition->label[node]];
        if (ec_nodes_of(*size) == ec_component_size(network, constraints->component_of[node]) &&
            ec_is_too_small(&constraints->limits, *size)) {
            *size = 0;
        }
    }
    double violation = constraints->count ? fabs((double)partition->count - constraints->count) : 0;
    for (uint32_t community = 0; community < partition->count; community++) {
        violation += ec_size_violation(&constraints->limits, search->community_size[community]);
    }
    return fmax(violation, 1);
}

/* Where a repair last lowered its violation. */
typedef struct {
    unsigned round;
    double work;
} progress;

/* Records a failed round, and returns whether to give up. Luck can remove a violation of a few
 * nodes but not one of many, so the work allowed without progress is max_work over the violation.
 */
static bool has_stalled(ec_repairer *repairer, const ec_partition *partition, unsigned round,
                        progress *last) {
    double work = repairer->shifter.search->work;
    double violation = remaining_violation(repairer, partition);
    if (violation < repairer->lowest_violation) {
        repairer->lowest_violation = violation;
        *last = (progress){.round = round, .work = work};
    }
    return work > repairer->min_work && round - last->round >= MIN_STALLED_ROUNDS &&
           (work - last->work) * repairer->lowest_violation > repairer->max_work;
}

bool ec_repair(ec_repairer *repairer, ec_partition *partition, uint32_t extra_splits,
               bool *is_feasible, ec_error *error) {
    ec_search *search = repairer->shifter.search;
    const ec_constraints *constraints = repairer->constraints;
    *is_feasible = false;
    repairer->violation_at_last_leiden = INFINITY;
    repairer->violation = INFINITY;
    repairer->lowest_violation = INFINITY;
    progress last_progress = {0};
    bool merges_small = !constraints->count || flip_coin(search);
    for (unsigned round = 0; !*is_feasible && round < MAX_ROUNDS && has_work_left(repairer);
         round++) {
        double before = repairer->violation;
        if (!run_round(repairer, partition, extra_splits, merges_small, error) ||
            !ec_check_constraints(search, constraints, partition, repairer->parts, is_feasible,
                                  error)) {
            return false;
        }
        if (!*is_feasible && has_stalled(repairer, partition, round, &last_progress)) {
            break;
        }
        /* If the violation has stopped falling, the next round varies its steps at random. */
        bool is_stuck = repairer->violation >= PROGRESS_RATIO * before;
        merges_small = (is_stuck || !constraints->count) && flip_coin(search);
        extra_splits = is_stuck ? ec_random_below(&search->random, 2) : 0;
    }
    if (!*is_feasible) {
        return true;
    }
    bool has_sizes = constraints->limits.min_size > 1 || constraints->limits.max_size;
    if (has_sizes && !search->has_signs && repairer->shifter.level.arc_count > 0 &&
        !redivide_pairs(repairer, partition, error)) {
        return false;
    }
    ec_measure(constraints->objective, partition, NULL, search->community_weight);
    return true;
}
