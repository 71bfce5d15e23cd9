#include "search/leiden/local_moving.h"

#include "search/leiden/pass.h"

/* Gains last while a pass has this share of the one before. */
#define LASTING_SHARE 0.4
/* An arc of the level's mean weight then gives 4 nudges. */
#define NUDGE_SCALE 1.97
/* In units of the root of a node's degree, by which its ties differ by chance. */
#define FIRST_HEAT 0.2
#define LAST_HEAT 0.05
/* If fewer of the nodes would move, communities are firm and less heat will not change them. */
#define FROZEN_SHARE 0.005

enum {
    SAMPLED_ROWS = 64
};

bool ec_sum_communities(ec_search *search, const ec_level *level, const uint32_t *label) {
    const ec_null_model penalty = search->penalty;
    uint32_t alone = 0;
    for (; alone < level->node_count && label[alone] == alone; alone++) {
        search->size[alone] = ec_node_size(level, alone);
    }
    uint32_t others = level->node_count - alone;
    ec_copy_node_weights(&penalty, search->node_weight, level->node_weight, alone);
    ec_clear_node_weights(&penalty, EC_NODE_WEIGHTS(&penalty, search->node_weight, alone), others);
    memset(search->size + alone, 0, others * sizeof *search->size);
    for (uint32_t node = alone; node < level->node_count; node++) {
        ec_add_node_weights(&penalty, EC_NODE_WEIGHTS(&penalty, search->node_weight, label[node]),
                            EC_NODE_WEIGHTS(&penalty, level->node_weight, node), 1);
        search->size[label[node]] += ec_node_size(level, node);
    }
    search->unused_label = 0;
    return others == 0;
}

/* Apart from ec_place_node, so that the loop of moves has it inlined. */
static inline void place_node(const ec_search *search, const ec_level *level, uint32_t *label,
                              uint32_t node, uint32_t target) {
    const ec_null_model *penalty = &search->penalty;
    const double *own = EC_NODE_WEIGHTS(penalty, level->node_weight, node);
    double *origin = EC_NODE_WEIGHTS(penalty, search->node_weight, label[node]);
    uint32_t size = ec_node_size(level, node);
    search->size[label[node]] -= size;
    search->size[target] += size;
    /* Rounding must leave nothing behind in an empty community. */
    ec_add_node_weights(penalty, origin, search->size[label[node]] > 0 ? own : origin, -1);
    ec_add_node_weights(penalty, EC_NODE_WEIGHTS(penalty, search->node_weight, target), own, 1);
    label[node] = target;
}

void ec_place_node(const ec_search *search, const ec_level *level, uint32_t *label, uint32_t node,
                   uint32_t target) {
    place_node(search, level, label, node, target);
}

/* There is one, as long as any node has company. */
static uint32_t unused_label(ec_search *search, const ec_level *level) {
    while (search->size[search->unused_label] > 0) {
        search->unused_label = (search->unused_label + 1) % level->node_count;
    }
    return search->unused_label;
}

/* Since the move was chosen, others may have filled its target, or emptied it. */
static inline bool try_move(ec_search *search, const ec_level *level, uint32_t *label, ec_move move,
                            double least, double *gain) {
    const ec_null_model *penalty = &search->penalty;
    uint32_t origin = label[move.node];
    uint32_t size = ec_node_size(level, move.node);
    if (move.target == EC_NONE ? search->size[origin] == size : search->size[move.target] == 0) {
        return false;
    }
    uint32_t target = move.target == EC_NONE ? unused_label(search, level) : move.target;
    int64_t fault = 0;
    if (ec_has_limits(&search->limits)) {
        fault = ec_added_fault(&search->limits, size, search->size[origin], search->size[target]);
    }
    *gain =
        ec_move_gain(penalty, move.lead, EC_NODE_WEIGHTS(penalty, level->node_weight, move.node),
                     EC_NODE_WEIGHTS(penalty, search->node_weight, origin),
                     EC_NODE_WEIGHTS(penalty, search->node_weight, target));
    if (fault > 0 || (fault == 0 && *gain <= least)) {
        return false;
    }
    place_node(search, level, label, move.node, target);
    return true;
}

bool ec_try_move(ec_search *search, const ec_level *level, uint32_t *label, ec_move move,
                 double least, double *gain) {
    return try_move(search, level, label, move, least, gain);
}

typedef struct {
    ec_search *search;
    const ec_level *level;
    uint32_t *label;
    double gain; /* in edge weight, with a forced loss as a gain, since it calls for more passes */
    uint32_t chosen;
} moving;

static void make_moves(void *context, const ec_move *moves, uint32_t count) {
    moving *state = context;
    ec_search *search = state->search;
    const ec_level level = *state->level;
    double sum = state->gain;
    for (const ec_move *move = moves; move < moves + count; move++) {
        ec_prefetch_move(search, state->label, move, moves + count);
        double gain = 0;
        if (try_move(search, &level, state->label, *move, 0, &gain)) {
            sum += fabs(gain);
        } else {
            search->slack[move->node] = 0;
        }
    }
    state->gain = sum;
    state->chosen += count;
}

/* From a sample of the rows. */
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
    unsigned most = EC_MAX(rule.max_passes, rule.patient_passes);
    if (most == 0) {
        return true;
    }
    moving state = {.search = search, .level = level, .label = label};
    ec_pass pass = {
        .choice = {.level = level, .label = label, .parent_community = rule.parent_community},
        .apply = make_moves,
        .context = &state};
    float nudge_scale = (float)(NUDGE_SCALE / mean_weight(level));
    /* From single nodes nearly all move, and the next pass must look at all anyway. */
    unsigned first_nudging = ec_sum_communities(search, level, label) ? 1 : 0;
    double before = 0;
    double sum = 0;
    for (unsigned done = 0; done < most; done++) {
        bool nudges = done >= first_nudging && done + 1 < most;
        pass.choice.nudge_scale = nudges ? nudge_scale : 0;
        if (done <= first_nudging) {
            ec_remove_all_slack(search, level->node_count);
        }
        state.gain = 0;
        if (!ec_run_pass(search, &pass, error)) {
            return false;
        }
        double value = 2 * state.gain / search->total_strength;
        sum += value;
        if (value <= rule.min_gain ||
            (done + 1 >= rule.max_passes && value <= LASTING_SHARE * before)) {
            break;
        }
        before = value;
    }
    if (gain) {
        *gain = sum;
    }
    return true;
}

bool ec_anneal(ec_search *search, const ec_level *level, uint32_t *label, unsigned passes,
               ec_error *error) {
    moving state = {.search = search, .level = level, .label = label};
    ec_pass pass = {
        .choice = {.level = level, .label = label}, .apply = make_moves, .context = &state};
    double root_of_weight = sqrt(mean_weight(level));
    ec_sum_communities(search, level, label);
    bool ok = true;
    for (unsigned done = 0; ok && done < passes; done++) {
        double heat = FIRST_HEAT + (LAST_HEAT - FIRST_HEAT) * done / passes;
        pass.choice.heat = (float)(root_of_weight * heat);
        pass.choice.salt = ec_random_bits(&search->random);
        ec_remove_all_slack(search, level->node_count);
        state.chosen = 0;
        ok = ec_run_pass(search, &pass, error);
        if (state.chosen < FROZEN_SHARE * level->node_count) {
            break;
        }
    }
    return ok;
}
