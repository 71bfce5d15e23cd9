#include "search/constraints/shifting.h"

#include "graph/union_find.h"
#include "search/leiden/local_moving.h"

/* Of an offer, which takes each arc through a heap twice. */
#define WORK_PER_ARC 12.0
/* Enough to break ties between nodes at random. */
#define JITTER 1e-3

typedef struct ec_shifted_node {
    double degree; /* its weight within the two communities */
    double tie;    /* and to the taker */
    double border; /* of the part whose root it is, like the next */
    uint32_t size;
    uint32_t step; /* at which the taker gets it */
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
        .node_weight = EC_ARRAY(arena, double, nodes * objective->null_model.node_weight_count),
        .frontier.items = EC_SPARSE_ARRAY(arena, uint64_t, nodes + level.arc_count),
    };
}

static void enlist(const ec_shifter *shifter, uint32_t node) {
    uint32_t community = shifter->partition->label[node];
    shifter->next[node] = shifter->first[community];
    shifter->first[community] = node;
}

void ec_shifter_load(ec_shifter *shifter, ec_partition *partition, const bool *idle) {
    shifter->partition = partition;
    ec_sum_communities(shifter->search, &shifter->level, partition->label);
    memset(shifter->first, 0xFF, (shifter->level.node_count + 1) * sizeof *shifter->first);
    for (uint32_t node = 0; node < shifter->level.node_count; node++) {
        if (!idle || !idle[node]) {
            enlist(shifter, node);
        }
    }
}

static bool is_in_play(const ec_shifter *shifter, ec_shift shift, uint32_t node) {
    uint32_t community = shifter->partition->label[node];
    return community == shift.giver || (shift.is_afresh && community == shift.taker);
}

static void push_frontier(ec_shifter *shifter, uint64_t salt, uint32_t node) {
    const shifted_node *own = &shifter->nodes[node];
    double jitter = JITTER * (double)(ec_mix(salt + node) >> 40) * 0x1p-24;
    double loose = own->degree > 0 ? fmax(1 - own->tie / own->degree, 0) : 0;
    ec_heap_push(&shifter->frontier, ec_keyed(ec_float_key((float)(loose + jitter)), node));
}

/* Lists the nodes in play, and returns the weight between the two communities. */
static double gather(ec_shifter *shifter, ec_shift shift) {
    const ec_level *level = &shifter->level;
    const uint32_t *label = shifter->partition->label;
    const uint32_t lists[] = {shifter->first[shift.giver],
                              shift.is_afresh ? shifter->first[shift.taker] : EC_NONE};
    double between = 0;
    shifter->count = 0;
    for (size_t i = 0; i < EC_COUNT(lists); i++) {
        for (uint32_t node = lists[i]; node != EC_NONE; node = shifter->next[node]) {
            shifted_node own = {.step = EC_NONE};
            for (uint32_t arc = level->start[node]; arc < level->end[node]; arc++) {
                uint32_t other = label[level->neighbor[arc]];
                own.degree +=
                    other == shift.giver || other == shift.taker ? ec_weight_at(level, arc) : 0;
                own.tie += other == shift.taker ? ec_weight_at(level, arc) : 0;
            }
            between += label[node] == shift.giver ? own.tie : 0;
            shifter->nodes[node] = own;
            shifter->order[shifter->count++] = node;
            shifter->search->work += WORK_PER_ARC * (1 + ec_degree(level, node));
        }
    }
    return between;
}

/* From the seed, or else from the taker's border. Returns whether it reached every node. */
static bool grow(ec_shifter *shifter, ec_shift shift, uint32_t seed) {
    const ec_level *level = &shifter->level;
    for (uint32_t i = 0; i < shifter->count; i++) {
        uint32_t node = shifter->order[i];
        shifter->nodes[node].step = EC_NONE;
        shifter->nodes[node].tie = shift.is_afresh ? 0 : shifter->nodes[node].tie;
        if (node == seed || shifter->nodes[node].tie > 0) {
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
            if (is_in_play(shifter, shift, other) && shifter->nodes[other].step == EC_NONE) {
                shifter->nodes[other].tie += ec_weight_at(level, arc);
                push_frontier(shifter, shift.salt, other);
            }
        }
    }
    return step == shifter->count;
}

/* Undoes a step of the growth, and returns the root of the part that its node is then in. */
static uint32_t take_back(const ec_shifter *shifter, ec_shift shift, uint32_t step) {
    const ec_level *level = &shifter->level;
    const ec_null_model *penalty = &shifter->search->penalty;
    uint32_t node = shifter->order[step];
    shifted_node *part = &shifter->nodes[node];
    double *node_weight = EC_NODE_WEIGHTS(penalty, shifter->node_weight, node);
    shifter->parent[node] = node;
    part->border = part->degree;
    part->size = ec_node_size(level, node);
    ec_copy_node_weights(penalty, node_weight, EC_NODE_WEIGHTS(penalty, level->node_weight, node),
                         1);
    for (uint32_t arc = level->start[node]; arc < level->end[node]; arc++) {
        uint32_t other = level->neighbor[arc];
        if (!is_in_play(shifter, shift, other) || shifter->nodes[other].step < step) {
            continue;
        }
        uint32_t root = ec_find_root(shifter->parent, other);
        part->border -= 2 * (double)ec_weight_at(level, arc);
        if (root != node) {
            shifter->parent[root] = node;
            part->border += shifter->nodes[root].border;
            part->size += shifter->nodes[root].size;
            ec_add_node_weights(penalty, node_weight,
                                EC_NODE_WEIGHTS(penalty, shifter->node_weight, root), 1);
        }
    }
    return node;
}

/* What is split off may be split again, so it need only be divisible into sizes that will do. */
static int64_t fault_after_split(const ec_limits *limits, uint32_t size) {
    uint32_t nodes = ec_nodes_of(size);
    if (nodes == 0) {
        return 0;
    }
    int64_t parts = limits->max_size ? (int64_t)ec_divide_up(nodes, limits->max_size) : 1;
    return EC_MAX(parts * limits->min_size - nodes, 0) +
           (limits->keeps_count ? parts * EC_FAULT_OF_PART : 0);
}

static int64_t fault_of(const ec_shifter *shifter, ec_shift shift, uint32_t kept, uint32_t total) {
    const ec_limits *limits = &shifter->search->limits;
    if (shift.taker == shifter->partition->count) {
        return fault_after_split(limits, kept) + fault_after_split(limits, total - kept);
    }
    return (int64_t)shift.giver_weight * ec_size_violation(limits, kept) +
           (int64_t)shift.taker_weight * ec_size_violation(limits, total - kept);
}

static ec_shift_offer best_part(const ec_shifter *shifter, ec_shift shift, double between) {
    const ec_search *search = shifter->search;
    const ec_null_model *penalty = &search->penalty;
    const double *giver = EC_NODE_WEIGHTS(penalty, search->node_weight, shift.giver);
    double total[EC_MAX_NODE_WEIGHTS] = {0};
    double idle[EC_MAX_NODE_WEIGHTS] = {0}; /* what the giver keeps in any case */
    uint32_t idle_size = search->size[shift.giver];
    uint32_t total_size = idle_size + search->size[shift.taker];
    ec_add_node_weights(penalty, idle, giver, 1);
    ec_add_node_weights(penalty, total, giver, 1);
    ec_add_node_weights(penalty, total, EC_NODE_WEIGHTS(penalty, search->node_weight, shift.taker),
                        1);
    for (uint32_t node = shifter->first[shift.giver]; node != EC_NONE; node = shifter->next[node]) {
        idle_size -= ec_node_size(&shifter->level, node);
        ec_add_node_weights(penalty, idle,
                            EC_NODE_WEIGHTS(penalty, shifter->level.node_weight, node), -1);
    }
    int64_t fault_now = fault_of(shifter, shift, search->size[shift.giver], total_size);
    double loss_now = ec_staying_gain(penalty, between, giver, total);
    ec_shift_offer best = {.added_fault = INT64_MAX};
    for (uint32_t step = shifter->count - 1; step > 0; step--) {
        uint32_t root = take_back(shifter, shift, step);
        double kept[EC_MAX_NODE_WEIGHTS] = {0};
        ec_add_node_weights(penalty, kept, idle, 1);
        ec_add_node_weights(penalty, kept, EC_NODE_WEIGHTS(penalty, shifter->node_weight, root), 1);
        ec_shift_offer offer = {
            .added_fault =
                fault_of(shifter, shift, idle_size + shifter->nodes[root].size, total_size) -
                fault_now,
            .gain = loss_now - ec_staying_gain(penalty, shifter->nodes[root].border, kept, total),
            .step = step};
        if (offer.added_fault < best.added_fault ||
            (offer.added_fault == best.added_fault && offer.gain > best.gain)) {
            best = offer;
        }
    }
    return best;
}

ec_shift_offer ec_offer_shift(ec_shifter *shifter, ec_shift shift) {
    const ec_shift_offer none = {.added_fault = INT64_MAX};
    double between = gather(shifter, shift);
    if (shifter->count < 2) {
        return none;
    }
    uint32_t seed = shift.is_afresh ? shifter->order[shift.salt % shifter->count] : EC_NONE;
    if (!grow(shifter, shift, seed)) {
        return none;
    }
    /* Growth ends at the rim, and from there it cuts straight across. */
    if (shift.is_afresh) {
        grow(shifter, shift, shifter->order[shifter->count - 1]);
    }
    return best_part(shifter, shift, between);
}

void ec_make_shift(ec_shifter *shifter, ec_shift shift, ec_shift_offer offer) {
    uint32_t root = EC_NONE;
    for (uint32_t step = shifter->count - 1; step >= offer.step; step--) {
        root = take_back(shifter, shift, step);
    }
    shifter->partition->count = EC_MAX(shifter->partition->count, shift.taker + 1);
    shifter->first[shift.giver] = EC_NONE;
    if (shift.is_afresh) {
        shifter->first[shift.taker] = EC_NONE;
    }
    for (uint32_t step = 0; step < shifter->count; step++) {
        uint32_t node = shifter->order[step];
        bool is_kept = step >= offer.step && ec_find_root(shifter->parent, node) == root;
        uint32_t target = is_kept ? shift.giver : shift.taker;
        if (shifter->partition->label[node] != target) {
            ec_place_node(shifter->search, &shifter->level, shifter->partition->label, node,
                          target);
        }
        enlist(shifter, node);
    }
}
