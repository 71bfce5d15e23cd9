#include "search/constraints/repair.h"

#include "search/agglomeration/merging.h"
#include "search/constraints/component_grouping.h"
#include "search/constraints/rebalance.h"
#include "search/leiden/aggregation.h"
#include "search/leiden/connected_parts.h"

enum {
    MAX_ROUNDS = 40,
    BALANCING_ROUNDS = 4,
    MIN_GROSS_FAULT = 100, /* nodes */
    STRAY_ODDS = 4, /* one shift in so many leaves the shortest chain, which may be blocked */
    MIN_REDIVIDING_PASSES = 16,
    MAX_REDIVIDING_PASSES = 600,
    REDIVIDING_WORK = 1000000
};

/* A fault is still falling if it is at most this share of what it was. */
#define PROGRESS 0.8
/* Of the total strength. A smaller gain may be rounding. */
#define SMALLEST_GAIN 1e-10

bool ec_repairer_init(ec_repairer *repairer, ec_search *search, const ec_constraints *wanted,
                      const ec_leiden_plan *iteration, ec_error *error) {
    uint32_t nodes = wanted->objective->network->node_count;
    *repairer = (ec_repairer){.wanted = wanted, .iteration = iteration};
    ec_arena *arena = &repairer->arena;
    repairer->shifter = ec_shifter_for(search, wanted->objective, arena);
    repairer->pieces = EC_SPARSE_ARRAY(arena, ec_connected_part, nodes);
    repairer->idle = EC_ARRAY(arena, bool, nodes);
    repairer->distance = EC_SPARSE_ARRAY(arena, uint32_t, nodes);
    repairer->queue = EC_SPARSE_ARRAY(arena, uint32_t, nodes);
    repairer->splits.items = EC_SPARSE_ARRAY(arena, uint64_t, nodes);
    return ec_arena_ok(arena, error);
}

static bool has_work_left(const ec_repairer *repairer) {
    return repairer->shifter.search->work < repairer->max_work;
}

static bool tosses_heads(ec_search *search) {
    return ec_random_below(&search->random, 2) == 0;
}

/* The gain that is worth changing a community of this size for. */
static double min_gain(const ec_search *search, uint32_t size) {
    return SMALLEST_GAIN * search->total_strength +
           search->limits.min_gain * search->mean_strength * ec_nodes_of(size);
}

/* A node for each community, in the search's core. */
static bool contract(ec_repairer *repairer, const ec_partition *partition, ec_error *error) {
    ec_search *search = repairer->shifter.search;
    return ec_aggregate(search, &repairer->shifter.level, partition, NULL, &search->core, error);
}

static bool merge(ec_repairer *repairer, ec_partition *partition, uint32_t count, ec_error *error) {
    ec_search *search = repairer->shifter.search;
    ec_coarse_level *core = &search->core;
    uint32_t nodes = repairer->shifter.level.node_count;
    if (!contract(repairer, partition, error) ||
        !ec_merge_communities(search, core->level, count, core->label, error)) {
        return false;
    }
    ec_lift_labels(core->label, partition->label, nodes, partition->label);
    partition->count = ec_renumber(partition->label, nodes, partition->count, search->scratch);
    return true;
}

static ec_shift split_of(const ec_shifter *shifter, uint32_t community, uint64_t salt) {
    return (ec_shift){.giver = community,
                      .taker = shifter->partition->count,
                      .is_afresh = true,
                      .salt = ec_mix(salt + community)};
}

/* Those that are too large come first, and then by gain; last come those that spoil a size. */
static void queue_split(ec_repairer *repairer, uint32_t community, uint64_t salt) {
    ec_shifter *shifter = &repairer->shifter;
    const ec_limits *limits = &shifter->search->limits;
    uint32_t size = shifter->search->size[community];
    uint32_t key = 0;
    if (!ec_is_too_large(limits, size)) {
        ec_shift_offer offer = ec_offer_shift(shifter, split_of(shifter, community, salt));
        if (offer.added_fault == INT64_MAX) {
            return;
        }
        bool spoils = offer.added_fault > (limits->keeps_count ? EC_FAULT_OF_PART : 0);
        key = ec_distance_key(min_gain(shifter->search, size) - offer.gain, spoils);
    }
    ec_heap_push(&repairer->splits, ec_keyed(key, community));
}

/* Up to the count. Without one, as long as a community is too large or it pays. */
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
        ec_shift_offer offer = ec_offer_shift(shifter, shift);
        if (offer.added_fault < INT64_MAX) {
            ec_make_shift(shifter, shift, offer);
            queue_split(repairer, shift.giver, salt);
            queue_split(repairer, shift.taker, salt);
        }
        ok = ec_count_work(shifter->search, 1, error);
    }
    return ok;
}

/* How many nodes it has room for, or else can spare. */
static uint32_t help_of(const ec_search *search, uint32_t community, bool seeks_room) {
    uint32_t nodes = ec_nodes_of(search->size[community]);
    if (seeks_room) {
        return search->limits.max_size - EC_MIN(nodes, search->limits.max_size);
    }
    return nodes - EC_MIN(nodes, search->limits.min_size);
}

/* Lists communities by their distance from one that can help. */
static uint32_t list_by_distance(const ec_repairer *repairer, bool seeks_room) {
    const ec_search *search = repairer->shifter.search;
    const ec_level *core = &search->core.level;
    uint32_t count = 0;
    for (uint32_t community = 0; community < core->node_count; community++) {
        bool can_help = help_of(search, community, seeks_room) > 0;
        repairer->distance[community] = can_help ? 0 : EC_NONE;
        if (can_help) {
            repairer->queue[count++] = community;
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        uint32_t community = repairer->queue[i];
        for (uint32_t arc = core->start[community]; arc < core->end[community]; arc++) {
            if (repairer->distance[core->neighbor[arc]] == EC_NONE) {
                repairer->distance[core->neighbor[arc]] = repairer->distance[community] + 1;
                repairer->queue[count++] = core->neighbor[arc];
            }
        }
    }
    return count;
}

/* A neighbour that is nearer to help, and rather one that can help much and is much tied to it. */
static uint32_t next_in_chain(const ec_repairer *repairer, uint32_t community, bool seeks_room,
                              bool may_stray) {
    ec_search *search = repairer->shifter.search;
    const ec_level *core = &search->core.level;
    bool strays = may_stray && ec_random_below(&search->random, STRAY_ODDS) == 0;
    uint32_t fault = ec_size_violation(&search->limits, search->size[community]);
    uint32_t best = EC_NONE;
    double highest = -1;
    for (uint32_t arc = core->start[community]; arc < core->end[community]; arc++) {
        uint32_t help = EC_MIN(help_of(search, core->neighbor[arc], seeks_room), fault);
        double appeal = strays ? 1 : core->weight[arc] * (1.0 + help) * (1.0 + help);
        double draw = fabs(ec_random_signed(&search->random)) * appeal;
        if ((strays || repairer->distance[core->neighbor[arc]] < repairer->distance[community]) &&
            draw > highest) {
            best = core->neighbor[arc];
            highest = draw;
        }
    }
    return best;
}

/* The farthest goes first, so that one round carries a surplus, or a lack, all along its chain. */
static bool pass_along(ec_repairer *repairer, bool is_surplus, bool may_stray, bool *acted,
                       ec_error *error) {
    ec_search *search = repairer->shifter.search;
    bool ok = true;
    for (uint32_t i = list_by_distance(repairer, is_surplus); ok && i-- > 0;) {
        uint32_t community = repairer->queue[i];
        bool is_faulty = is_surplus ? ec_is_too_large(&search->limits, search->size[community])
                                    : ec_is_too_small(&search->limits, search->size[community]);
        uint32_t other =
            is_faulty ? next_in_chain(repairer, community, is_surplus, may_stray) : EC_NONE;
        *acted |= is_faulty;
        if (other == EC_NONE || !has_work_left(repairer)) {
            continue;
        }
        ec_shift shift = {.giver = is_surplus ? community : other,
                          .taker = is_surplus ? other : community,
                          .is_afresh = may_stray && tosses_heads(search),
                          .giver_weight = is_surplus ? 2 : 1,
                          .taker_weight = is_surplus ? 1 : 2,
                          .salt = ec_random_bits(&search->random)};
        ec_shift_offer offer = ec_offer_shift(&repairer->shifter, shift);
        if (offer.added_fault < 0) {
            ec_make_shift(&repairer->shifter, shift, offer);
        }
        ok = ec_count_work(search, 1, error);
    }
    return ok;
}

static bool balance(ec_repairer *repairer, ec_partition *partition, ec_error *error) {
    const ec_limits *limits = &repairer->wanted->limits;
    bool acted = limits->min_size || limits->max_size;
    for (unsigned round = 0; acted && round < BALANCING_ROUNDS; round++) {
        acted = false;
        if (!contract(repairer, partition, error)) {
            return false;
        }
        ec_shifter_load(&repairer->shifter, partition, repairer->idle);
        if (!pass_along(repairer, true, round > 0, &acted, error) ||
            !pass_along(repairer, false, round > 0, &acted, error)) {
            return false;
        }
    }
    return true;
}

/* Under tight limits no single node can move, but two communities can still trade. */
static bool redivide_pairs(ec_repairer *repairer, ec_partition *partition, ec_error *error) {
    ec_shifter *shifter = &repairer->shifter;
    ec_search *search = shifter->search;
    const ec_level *level = &shifter->level;
    double pass = level->arc_count + level->node_count;
    double end = search->work +
                 fmin(MAX_REDIVIDING_PASSES * pass, REDIVIDING_WORK + MIN_REDIVIDING_PASSES * pass);
    bool ok = true;
    ec_shifter_load(shifter, partition, repairer->idle);
    while (ok && search->work < end) {
        uint32_t arc = ec_random_below(&search->random, level->arc_count);
        uint32_t node = level->neighbor[arc];
        uint32_t other = level->neighbor[level->start[node] +
                                         ec_random_below(&search->random, ec_degree(level, node))];
        ec_shift shift = {.giver = partition->label[node],
                          .taker = partition->label[other],
                          .is_afresh = true,
                          .giver_weight = 1,
                          .taker_weight = 1,
                          .salt = ec_random_bits(&search->random)};
        uint32_t size = search->size[shift.giver];
        bool is_tight = ec_size_violation(&search->limits, size - 1) +
                            ec_size_violation(&search->limits, size + 1) >
                        0;
        if (shift.giver != shift.taker && is_tight) {
            ec_shift_offer offer = ec_offer_shift(shifter, shift);
            if (offer.added_fault <= 0 && offer.gain > min_gain(search, size)) {
                ec_make_shift(shifter, shift, offer);
            }
        }
        ok = ec_count_work(search, 8, error);
    }
    return ok;
}

/* Small communities are merged away, or else left for shifts to fill: each serves some graphs. */
static bool settle_count(ec_repairer *repairer, ec_partition *partition, uint32_t beyond,
                         bool merges_small, ec_error *error) {
    const ec_constraints *wanted = repairer->wanted;
    if (merges_small && wanted->limits.min_size > 1 && !merge(repairer, partition, 0, error)) {
        return false;
    }
    if (!wanted->count) {
        return split(repairer, partition, 0, error);
    }
    uint32_t count = wanted->count + repairer->attached;
    if ((partition->count < count || beyond > 0) &&
        !split(repairer, partition, EC_MAX(partition->count, count) + beyond, error)) {
        return false;
    }
    return partition->count <= count || merge(repairer, partition, count, error);
}

/* Moves mend many nodes at once, but cut communities up. So they go first, for as long as that
 * helps much, and shifts do the rest. */
static bool mend_sizes(ec_repairer *repairer, ec_partition *partition, ec_error *error) {
    ec_search *search = repairer->shifter.search;
    const ec_level *level = &repairer->shifter.level;
    double fault = 0;
    ec_sum_communities(search, level, partition->label);
    for (uint32_t community = 0; community < partition->count; community++) {
        fault += ec_size_violation(&search->limits, search->size[community]);
    }
    repairer->fault = fault;
    if (fault <= MIN_GROSS_FAULT || fault > PROGRESS * repairer->gross_fault) {
        return balance(repairer, partition, error);
    }
    repairer->gross_fault = fault;
    bool ok = ec_run_leiden(search, level, partition->label, repairer->iteration, 1, error);
    partition->count =
        ec_renumber(partition->label, level->node_count, level->node_count, search->scratch);
    return ok;
}

static bool deal(ec_repairer *repairer, ec_partition *partition, bool merges_small,
                 ec_error *error) {
    const ec_constraints *wanted = repairer->wanted;
    if (merges_small && wanted->limits.min_size > 1 && !merge(repairer, partition, 0, error)) {
        return false;
    }
    uint32_t count = ec_count_to_deal(wanted, partition->count);
    return (partition->count <= count || merge(repairer, partition, count, error)) &&
           ec_deal_nodes(repairer->shifter.search, &repairer->shifter.level, count, partition,
                         error);
}

static bool run_round(ec_repairer *repairer, ec_partition *partition, uint32_t beyond,
                      bool merges_small, ec_error *error) {
    ec_search *search = repairer->shifter.search;
    const ec_constraints *wanted = repairer->wanted;
    memset(repairer->idle, false, repairer->shifter.level.node_count);
    if (!ec_split_unconnected(search, &repairer->shifter.level, partition, error)) {
        return false;
    }
    if (search->has_signs) {
        return deal(repairer, partition, merges_small, error);
    }
    if (!settle_count(repairer, partition, beyond, merges_small, error)) {
        return false;
    }
    if (wanted->count && partition->count > wanted->count) {
        ec_describe_connected_parts(wanted, partition, repairer->pieces);
        if (!ec_pack_components(search, wanted, repairer->pieces, partition, repairer->idle,
                                error)) {
            return false;
        }
    }
    /* Too few components were left whole. */
    if (wanted->count && partition->count > wanted->count && repairer->attached > 0) {
        repairer->attached--;
    }
    return mend_sizes(repairer, partition, error);
}

bool ec_repair(ec_repairer *repairer, ec_partition *partition, uint32_t beyond, bool *hold,
               ec_error *error) {
    ec_search *search = repairer->shifter.search;
    const ec_constraints *wanted = repairer->wanted;
    *hold = false;
    repairer->gross_fault = INFINITY;
    repairer->fault = INFINITY;
    bool merges_small = !wanted->count || tosses_heads(search);
    for (unsigned round = 0; !*hold && round < MAX_ROUNDS && has_work_left(repairer); round++) {
        double before = repairer->fault;
        if (!run_round(repairer, partition, beyond, merges_small, error) ||
            !ec_check_constraints(search, wanted, partition, repairer->pieces, hold, error)) {
            return false;
        }
        /* Where it is stuck, it shakes things up. */
        bool is_stuck = repairer->fault >= PROGRESS * before;
        merges_small = (is_stuck || !wanted->count) && tosses_heads(search);
        beyond = is_stuck ? ec_random_below(&search->random, 2) : 0;
    }
    if (!*hold) {
        return true;
    }
    bool has_sizes = wanted->limits.min_size > 1 || wanted->limits.max_size;
    if (has_sizes && !search->has_signs && repairer->shifter.level.arc_count > 0 &&
        !redivide_pairs(repairer, partition, error)) {
        return false;
    }
    ec_measure(wanted->objective, partition, NULL, search->node_weight);
    return true;
}
