#include "search/constraints/shifting.h"

#include "graph/union_find.h"
#include "search/leiden/local_moving.h"

/* The work of finding a shift, which takes each arc through a heap twice. */
#define WORK_PER_ARC 12.0
/* Random noise on the frontier's keys, just enough to order otherwise equal nodes. */
#define JITTER 1e-3

typedef struct ec_shifted_node {
    double strength;    /* the node's weight to the two communities */
    double to_receiver; /* its weight to the receiver, as that grows */
    /* If it is a part's root: the weight from that part to the rest of the two. */
    double cut_weight;
    uint32_t size; /* if it is a part's root: that part's size */
    uint32_t step; /* at which the receiver takes it; EC_NONE until then */
} shifted_node;

ec_shifter ec_shifter_for(ec_search *search, const ec_objective *objective, ec_arena *arena) {
    ec_level level = ec_level_of(objective);
    size_t nodes = level.node_count;
    return (ec_shifter){
        .search = search,
        .level = level,
        .first = EC_ARRAY(arena, uint32_t, nodes + 1),
        .next = EC_ARRAY(arena, uint32_t, nodes),
        .order = EC_ARRAY(arena, uint32_t, nodes),
        .parent = EC_ARRAY(arena, uint32_t, nodes),
        .nodes = EC_ARRAY(arena, shifted_node, nodes),
        .part_weight = EC_ARRAY(arena, double, nodes * objective->null_model.node_weight_count),
        .frontier.items = EC_SPARSE_ARRAY(arena, uint64_t, nodes + level.arc_count),
    };
}

static void add_to_list(const ec_shifter *shifter, uint32_t node) {
    uint32_t community = shifter->partition->label[node];
    shifter->next[node] = shifter->first[community];
    shifter->first[community] = node;
}

void ec_shifter_load(ec_shifter *shifter, ec_partition *partition, const bool *is_attached) {
    shifter->partition = partition;
    ec_sum_communities(shifter->search, &shifter->level, partition->label);
    memset(shifter->first, 0xFF, (shifter->level.node_count + 1) * sizeof *shifter->first);
    for (uint32_t node = 0; node < shifter->level.node_count; node++) {
        if (!is_attached || !is_attached[node]) {
            add_to_list(shifter, node);
        }
    }
}

/* Whether the shift may change the node's community. */
static bool is_being_divided(const ec_shifter *shifter, ec_shift shift, uint32_t node) {
    uint32_t community = shifter->partition->label[node];
    return community == shift.donor || (shift.redivides && community == shift.receiver);
}

/* Queues a node, keyed by the share of its weight that does not go to the receiver. */
static void push_frontier(ec_shifter *shifter, uint64_t salt, uint32_t node) {
    const shifted_node *own = &shifter->nodes[node];
    double jitter = JITTER * (double)(ec_mix(salt + node) >> 40) * 0x1p-24;
    double share_elsewhere = own->strength > 0 ? fmax(1 - own->to_receiver / own->strength, 0) : 0;
    ec_heap_push(&shifter->frontier,
                 ec_keyed(ec_float_key((float)(share_elsewhere + jitter)), node));
}

/* Lists the nodes being divided in shifter->order, and returns the weight between the two
 * communities. */
static double list_nodes(ec_shifter *shifter, ec_shift shift) {
    const ec_level *level = &shifter->level;
    const uint32_t *label = shifter->partition->label;
    const uint32_t lists[] = {shifter->first[shift.donor],
                              shift.redivides ? shifter->first[shift.receiver] : EC_NONE};
    double between = 0;
    shifter->count = 0;
    for (size_t i = 0; i < EC_COUNT(lists); i++) {
        for (uint32_t node = lists[i]; node != EC_NONE; node = shifter->next[node]) {
            shifted_node own = {.step = EC_NONE};
            for (uint32_t arc = level->start[node]; arc < level->end[node]; arc++) {
                uint32_t other = label[level->neighbor[arc]];
                own.strength +=
                    other == shift.donor || other == shift.receiver ? ec_weight_at(level, arc) : 0;
                own.to_receiver += other == shift.receiver ? ec_weight_at(level, arc) : 0;
            }
            between += label[node] == shift.donor ? own.to_receiver : 0;
            shifter->nodes[node] = own;
            shifter->order[shifter->count++] = node;
            shifter->search->work += WORK_PER_ARC * (1 + ec_degree(level, node));
        }
    }
    return between;
}

/* Grows the receiver from `seed`, or from its own border if that is EC_NONE, and records the order
 * in which it takes the nodes. Returns whether it reached all of them. */
static bool grow(ec_shifter *shifter, ec_shift shift, uint32_t seed) {
    const ec_level *level = &shifter->level;
    for (uint32_t i = 0; i < shifter->count; i++) {
        uint32_t node = shifter->order[i];
        shifter->nodes[node].step = EC_NONE;
        if (shift.redivides) {
            shifter->nodes[node].to_receiver = 0;
        }
        if (node == seed || shifter->nodes[node].to_receiver > 0) {
            push_frontier(shifter, shift.salt, node);
        }
    }
    uint32_t step = 0;
    while (shifter->frontier.size > 0) {
        uint32_t node = (uint32_t)ec_heap_pop(&shifter->frontier);
        if (shifter->nodes[node].step != EC_NONE) {
            continue;
        }
        shifter->nodes[node].step = step;
        shifter->order[step++] = node;
        for (uint32_t arc = level->start[node]; arc < level->end[node]; arc++) {
            uint32_t other = level->neighbor[arc];
            if (is_being_divided(shifter, shift, other) && shifter->nodes[other].step == EC_NONE) {
                shifter->nodes[other].to_receiver += ec_weight_at(level, arc);
                push_frontier(shifter, shift.salt, other);
            }
        }
    }
    return step == shifter->count;
}

/* Undoes one step of the growth: returns that step's node to the donor's side, and unites it with
 * the adjacent parts there. Returns the root of the united part. Steps are undone from the last one
 * backwards, so that parts only ever merge. */
static uint32_t undo_step(const ec_shifter *shifter, ec_shift shift, uint32_t step) {
    const ec_level *level = &shifter->level;
    const ec_null_model *penalty = &shifter->search->penalty;
    uint32_t node = shifter->order[step];
    shifted_node *part = &shifter->nodes[node];
    double *part_weight = EC_NODE_WEIGHTS(penalty, shifter->part_weight, node);
    shifter->parent[node] = node;
    part->cut_weight = part->strength;
    part->size = ec_node_size(level, node);
    ec_copy_node_weights(penalty, part_weight, EC_NODE_WEIGHTS(penalty, level->node_weight, node),
                         1);
    for (uint32_t arc = level->start[node]; arc < level->end[node]; arc++) {
        uint32_t other = level->neighbor[arc];
        if (!is_being_divided(shifter, shift, other) || shifter->nodes[other].step < step) {
            continue;
        }
        uint32_t root = ec_find_root(shifter->parent, other);
        part->cut_weight -= 2 * (double)ec_weight_at(level, arc);
        if (root != node) {
            shifter->parent[root] = node;
            part->cut_weight += shifter->nodes[root].cut_weight;
            part->size += shifter->nodes[root].size;
            ec_add_node_weights(penalty, part_weight,
                                EC_NODE_WEIGHTS(penalty, shifter->part_weight, root), 1);
        }
    }
    return node;
}

/* Returns the violation of one side of a split. That side may be split again, so it only needs to
 * be divisible into communities of allowed sizes. */
static int64_t violation_after_split(const ec_limits *limits, uint32_t size) {
    uint32_t nodes = ec_nodes_of(size);
    if (nodes == 0) {
        return 0;
    }
    int64_t parts = limits->max_size ? (int64_t)ec_divide_up(nodes, limits->max_size) : 1;
    return EC_MAX(parts * limits->min_size - nodes, 0) +
           (limits->keeps_count ? parts * EC_VIOLATION_PER_COMMUNITY : 0);
}

/* Returns the violation of both communities if the donor keeps size `kept` out of `total`. */
static int64_t violation_of(const ec_shifter *shifter, ec_shift shift, uint32_t kept,
                            uint32_t total) {
    const ec_limits *limits = &shifter->search->limits;
    if (shift.receiver == shifter->partition->count) {
        return violation_after_split(limits, kept) + violation_after_split(limits, total - kept);
    }
    return (int64_t)shift.donor_priority * ec_size_violation(limits, kept) +
           (int64_t)shift.receiver_priority * ec_size_violation(limits, total - kept);
}

/* Undoes the growth step by step, and returns the outcome of the best part for the donor to keep.
 * `between` is the current weight between the two communities. */
static ec_shift_outcome best_part(const ec_shifter *shifter, ec_shift shift, double between) {
    const ec_search *search = shifter->search;
    const ec_null_model *penalty = &search->penalty;
    const double *donor = EC_NODE_WEIGHTS(penalty, search->community_weight, shift.donor);
    double total[EC_MAX_NODE_WEIGHTS] = {0};
    double attached[EC_MAX_NODE_WEIGHTS] = {0}; /* what the donor keeps in any case */
    uint32_t attached_size = search->community_size[shift.donor];
    uint32_t total_size = attached_size + search->community_size[shift.receiver];
    ec_add_node_weights(penalty, attached, donor, 1);
    ec_add_node_weights(penalty, total, donor, 1);
    ec_add_node_weights(penalty, total,
                        EC_NODE_WEIGHTS(penalty, search->community_weight, shift.receiver), 1);
    for (uint32_t node = shifter->first[shift.donor]; node != EC_NONE; node = shifter->next[node]) {
        attached_size -= ec_node_size(&shifter->level, node);
        ec_add_node_weights(penalty, attached,
                            EC_NODE_WEIGHTS(penalty, shifter->level.node_weight, node), -1);
    }
    int64_t violation_now =
        violation_of(shifter, shift, search->community_size[shift.donor], total_size);
    double loss_now = ec_staying_gain(penalty, between, donor, total);
    ec_shift_outcome best = {.added_violation = INT64_MAX};
    for (uint32_t step = shifter->count - 1; step > 0; step--) {
        uint32_t root = undo_step(shifter, shift, step);
        double kept[EC_MAX_NODE_WEIGHTS] = {0};
        ec_add_node_weights(penalty, kept, attached, 1);
        ec_add_node_weights(penalty, kept, EC_NODE_WEIGHTS(penalty, shifter->part_weight, root), 1);
        ec_shift_outcome outcome = {
            .added_violation = violation_of(shifter, shift,
                                            attached_size + shifter->nodes[root].size, total_size) -
                               violation_now,
            .gain =
                loss_now - ec_staying_gain(penalty, shifter->nodes[root].cut_weight, kept, total),
            .step = step};
        if (outcome.added_violation < best.added_violation ||
            (outcome.added_violation == best.added_violation && outcome.gain > best.gain)) {
            best = outcome;
        }
    }
    return best;
}

ec_shift_outcome ec_find_best_shift(ec_shifter *shifter, ec_shift shift) {
    const ec_shift_outcome none = {.added_violation = INT64_MAX};
    double between = list_nodes(shifter, shift);
    if (shifter->count < 2) {
        return none;
    }
    uint32_t seed = shift.redivides ? shifter->order[shift.salt % shifter->count] : EC_NONE;
    if (!grow(shifter, shift, seed)) {
        return none;
    }
    /* Growth from a random seed ends at a peripheral node. Growing again from that node cuts
     * straight across the community, instead of carving out its middle. */
    if (shift.redivides) {
        grow(shifter, shift, shifter->order[shifter->count - 1]);
    }
    return best_part(shifter, shift, between);
}

void ec_make_shift(ec_shifter *shifter, ec_shift shift, ec_shift_outcome outcome) {
    uint32_t root = EC_NONE;
    for (uint32_t step = shifter->count - 1; step >= outcome.step; step--) {
        root = undo_step(shifter, shift, step);
    }
    shifter->partition->count = EC_MAX(shifter->partition->count, shift.receiver + 1);
    shifter->first[shift.donor] = EC_NONE;
    if (shift.redivides) {
        shifter->first[shift.receiver] = EC_NONE;
    }
    for (uint32_t step = 0; step < shifter->count; step++) {
        uint32_t node = shifter->order[step];
        bool is_kept = step >= outcome.step && ec_find_root(shifter->parent, node) == root;
        uint32_t target = is_kept ? shift.donor : shift.receiver;
        if (shifter->partition->label[node] != target) {
            ec_place_node(shifter->search, &shifter->level, shifter->partition->label, node,
                          target);
        }
        add_to_list(shifter, node);
    }
}
