#include "search/leiden/local_moving.h"

#include "search/leiden/pass.h"

/* Beyond rule.max_passes, a pass must gain more than this share of what the one before gained. */
#define MIN_SUSTAINED_GAIN_RATIO 0.4
/* With this scale, an arc of the level's mean weight causes 4 units of neighbour change. */
#define CHANGE_SCALE 1.97
/* The range of annealing temperatures. Their unit is  mean arc weight * sqrt(degree),  which is
 * about how much a node's weights to two communities differ at random. */
#define FIRST_TEMPERATURE 0.2
#define LAST_TEMPERATURE 0.05
/* Annealing stops if a smaller share of the nodes would move: the communities are then firm, and a
 * lower temperature will not change them. */
#define FROZEN_SHARE 0.005

enum {
    SAMPLED_ROWS = 64
};

bool ec_sum_communities(ec_search *search, const ec_level *level, const uint32_t *label) {
    const ec_null_model penalty = search->penalty;
    uint32_t alone = 0;
    for (; alone < level->node_count && label[alone] == alone; alone++) {
        search->community_size[alone] = ec_node_size(level, alone);
    }
    uint32_t others = level->node_count - alone;
    ec_copy_node_weights(&penalty, search->community_weight, level->node_weight, alone);
    ec_clear_node_weights(&penalty, EC_NODE_WEIGHTS(&penalty, search->community_weight, alone),
                          others);
    memset(search->community_size + alone, 0, others * sizeof *search->community_size);
    for (uint32_t node = alone; node < level->node_count; node++) {
        ec_add_node_weights(&penalty,
                            EC_NODE_WEIGHTS(&penalty, search->community_weight, label[node]),
                            EC_NODE_WEIGHTS(&penalty, level->node_weight, node), 1);
        search->community_size[label[node]] += ec_node_size(level, node);
    }
    search->unused_label = 0;
    return others == 0;
}

/* The body of ec_place_node, kept separate so that it is inlined into the loop of make_moves. */
static inline void place_node(const ec_search *search, const ec_level *level, uint32_t *label,
                              uint32_t node, uint32_t target) {
    const ec_null_model *penalty = &search->penalty;
    const double *own = EC_NODE_WEIGHTS(penalty, level->node_weight, node);
    double *origin = EC_NODE_WEIGHTS(penalty, search->community_weight, label[node]);
    uint32_t size = ec_node_size(level, node);
    search->community_size[label[node]] -= size;
    search->community_size[target] += size;
    /* An emptied community subtracts its own weights, so that no rounding error stays behind. */
    ec_add_node_weights(penalty, origin, search->community_size[label[node]] > 0 ? own : origin,
                        -1);
    ec_add_node_weights(penalty, EC_NODE_WEIGHTS(penalty, search->community_weight, target), own,
                        1);
    label[node] = target;
}

void ec_place_node(const ec_search *search, const ec_level *level, uint32_t *label, uint32_t node,
                   uint32_t target) {
    place_node(search, level, label, node, target);
}

/* Returns the label of an empty community. One exists whenever some community has two nodes. */
static uint32_t unused_label(ec_search *search, const ec_level *level) {
    while (search->community_size[search->unused_label] > 0) {
        search->unused_label = (search->unused_label + 1) % level->node_count;
    }
    return search->unused_label;
}

/* The body of ec_try_move. It checks the limits and the gain again, because other moves may have
 * filled or emptied the target since this one was chosen. */
static inline bool try_move(ec_search *search, const ec_level *level, uint32_t *label, ec_move move,
                            double min_gain, double *gain) {
    const ec_null_model *penalty = &search->penalty;
    uint32_t origin = label[move.node];
    uint32_t size = ec_node_size(level, move.node);
    /* A move is pointless if the node is already alone as it wants, or its target is now empty. */
    bool is_pointless = move.target == EC_NONE ? search->community_size[origin] == size
                                               : search->community_size[move.target] == 0;
    if (is_pointless) {
        return false;
    }
    uint32_t target = move.target == EC_NONE ? unused_label(search, level) : move.target;
    int64_t violation = 0;
    if (ec_has_limits(&search->limits)) {
        violation = ec_added_violation(&search->limits, size, search->community_size[origin],
                                       search->community_size[target]);
    }
    *gain = ec_move_gain(penalty, move.weight_gained,
                         EC_NODE_WEIGHTS(penalty, level->node_weight, move.node),
                         EC_NODE_WEIGHTS(penalty, search->community_weight, origin),
                         EC_NODE_WEIGHTS(penalty, search->community_weight, target));
    if (violation > 0 || (violation == 0 && *gain <= min_gain)) {
        return false;
    }
    place_node(search, level, label, move.node, target);
    return true;
}

bool ec_try_move(ec_search *search, const ec_level *level, uint32_t *label, ec_move move,
                 double min_gain, double *gain) {
    return try_move(search, level, label, move, min_gain, gain);
}

typedef struct {
    ec_search *search;
    const ec_level *level;
    uint32_t *label;
    /* The gain of the current pass, in edge weight. A loss that the limits forced counts as a gain,
     * since it too calls for another pass. */
    double gain;
    uint32_t chosen; /* the number of moves proposed */
} local_moving;

/* Applies proposed moves. A node whose move is rejected is visited again in the next pass. */
static void make_moves(void *context, const ec_move *moves, uint32_t count) {
    local_moving *state = context;
    ec_search *search = state->search;
    const ec_level level = *state->level;
    double sum = state->gain;
    for (const ec_move *move = moves; move < moves + count; move++) {
        ec_prefetch_move(search, state->label, move, moves + count);
        double gain = 0;
        if (try_move(search, &level, state->label, *move, 0, &gain)) {
            sum += fabs(gain);
        } else {
            search->revisit_threshold[move->node] = 0;
        }
    }
    state->gain = sum;
    state->chosen += count;
}

/* Estimates the mean absolute weight of an arc from a sample of the rows. */
static double mean_weight(const ec_level *level) {
    double weight = 0;
    double arcs = 0;
    uint32_t step = level->node_count / SAMPLED_ROWS + 1;
    for (uint32_t node = 0; level->weight && node < level->node_count; node += step) {
        uint32_t end = EC_MIN(level->end[node], level->start[node] + SAMPLED_ROWS);
        for (uint32_t arc = level->start[node]; arc < end; arc++) {
            weight += fabsf(level->weight[arc]);
            arcs++;
        }
    }
    return arcs > 0 ? weight / arcs : 1;
}

bool ec_move_nodes(ec_search *search, const ec_level *level, uint32_t *label, ec_move_rule rule,
                   double *gain, ec_error *error) {
    unsigned max_passes = EC_MAX(rule.max_passes, rule.max_extended_passes);
    if (max_passes == 0) {
        return true;
    }
    local_moving state = {.search = search, .level = level, .label = label};
    ec_pass pass = {
        .criteria = {.level = level, .label = label, .parent_community = rule.parent_community},
        .apply = make_moves,
        .context = &state};
    float change_scale = (float)(CHANGE_SCALE / mean_weight(level));
    /* From singletons nearly every node moves, so the second pass visits all nodes anyway, and the
     * first need not record neighbour changes. */
    unsigned first_tracked_pass = ec_sum_communities(search, level, label) ? 1 : 0;
    double previous_value = 0;
    double sum = 0;
    for (unsigned done = 0; done < max_passes; done++) {
        bool tracks_changes = done >= first_tracked_pass && done + 1 < max_passes;
        pass.criteria.change_scale = tracks_changes ? change_scale : 0;
        if (done <= first_tracked_pass) {
            ec_mark_all_for_visit(search, level->node_count);
        }
        state.gain = 0;
        if (!ec_run_pass(search, &pass, error)) {
            return false;
        }
        double value = 2 * state.gain / search->total_strength;
        sum += value;
        if (value <= rule.min_gain) {
            break;
        }
        if (done + 1 >= rule.max_passes && value <= MIN_SUSTAINED_GAIN_RATIO * previous_value) {
            break;
        }
        previous_value = value;
    }
    if (gain) {
        *gain = sum;
    }
    return true;
}

bool ec_anneal(ec_search *search, const ec_level *level, uint32_t *label, unsigned passes,
               ec_error *error) {
    local_moving state = {.search = search, .level = level, .label = label};
    ec_pass pass = {
        .criteria = {.level = level, .label = label}, .apply = make_moves, .context = &state};
    double root_of_weight = sqrt(mean_weight(level));
    ec_sum_communities(search, level, label);
    bool ok = true;
    for (unsigned done = 0; ok && done < passes; done++) {
        double temperature =
            FIRST_TEMPERATURE + (LAST_TEMPERATURE - FIRST_TEMPERATURE) * done / passes;
        pass.criteria.temperature = (float)(root_of_weight * temperature);
        pass.criteria.salt = ec_random_bits(&search->random);
        ec_mark_all_for_visit(search, level->node_count);
        state.chosen = 0;
        ok = ec_run_pass(search, &pass, error);
        if (state.chosen < FROZEN_SHARE * level->node_count) {
            break;
        }
    }
    return ok;
}
