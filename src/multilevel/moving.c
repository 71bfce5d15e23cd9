#include "multilevel/moving.h"

#include <math.h>
#include <string.h>

#define LASTING_SHARE 0.4
/* In units of the root of a node's degree, by which its ties differ by chance. */
#define FIRST_HEAT 0.2
#define LAST_HEAT 0.05
/* If fewer of the nodes would move, communities are firm and less heat will not change them. */
#define FROZEN_SHARE 0.005

typedef struct {
    ec_shared_space *space;
    const ec_large_level *level;
    uint32_t *label;
    uint32_t unused; /* no lower label is free */
    double gain;     /* in edge weight */
    uint32_t proposed;
} moving;

static uint32_t take_unused(moving *state) {
    while (state->unused < state->level->node_count && state->space->strength[state->unused] > 0) {
        state->unused++;
    }
    return state->unused < state->level->node_count ? state->unused : EC_NONE;
}

/* Earlier moves of the batch may have filled the target, or emptied it. */
static void apply(void *context, const ec_proposal *proposals, uint32_t count) {
    moving *state = context;
    double *strength = state->space->strength;
    double penalty = state->space->penalty;
    double gained = state->gain;
    for (const ec_proposal *move = proposals; move < proposals + count; move++) {
        ec_prefetch_for(state->space, state->label, move, proposals + count);
        uint32_t origin = state->label[move->node];
        uint32_t target = move->target == EC_NONE ? take_unused(state) : move->target;
        if (target == origin || target == EC_NONE) {
            continue;
        }
        double own = state->level->strength[move->node];
        double left = strength[origin] - own;
        double gain = move->lead - penalty * own * (strength[target] - left);
        if (gain > 0 && (strength[target] > 0 || move->target == EC_NONE)) {
            strength[origin] = left > 1e-12 * own ? left : 0;
            strength[target] += own;
            state->label[move->node] = target;
            gained += gain;
        } else {
            state->space->due[move->node] = true;
        }
    }
    state->gain = gained;
    state->proposed += count;
}

/* Returns whether each node is alone. */
static bool sum_strengths(const moving *state) {
    const ec_large_level *level = state->level;
    double *strength = state->space->strength;
    uint32_t alone = 0;
    while (alone < level->node_count && state->label[alone] == alone) {
        alone++;
    }
    memcpy(strength, level->strength, alone * sizeof *strength);
    memset(strength + alone, 0, (level->node_count - alone) * sizeof *strength);
    for (uint32_t node = alone; node < level->node_count; node++) {
        strength[state->label[node]] += level->strength[node];
    }
    return alone == level->node_count;
}

bool ec_move_nodes(ec_shared_space *space, const ec_large_level *level, uint32_t *label,
                   ec_move_rule rule, ec_error *error) {
    moving state = {space, level, label};
    ec_pass pass = {level, label, rule.fence, .apply = apply, .context = &state};
    unsigned most = EC_MAX(rule.most_passes, rule.patient_passes);
    bool starts_alone = most > 0 && sum_strengths(&state);
    double before = 0;
    space->gain = 0;
    for (unsigned done = 0;
         done < rule.most_passes || (done < most && state.gain > LASTING_SHARE * before); done++) {
        before = state.gain;
        state.gain = 0;
        /* From single nodes nearly all move, and would wake all. */
        pass.wakes = done >= starts_alone && done + 1 < most;
        if (done <= starts_alone) {
            ec_set_all_due(space, level->node_count);
        }
        if (!ec_run_pass(space, &pass, error)) {
            return false;
        }
        space->gain += 2 * state.gain / space->total_strength;
        if (2 * state.gain <= rule.least_gain * space->total_strength) {
            break;
        }
    }
    return true;
}

bool ec_anneal(ec_shared_space *space, const ec_large_level *level, uint32_t *label,
               unsigned passes, ec_error *error) {
    moving state = {space, level, label};
    ec_pass pass = {level, label, .apply = apply, .context = &state};
    double root_of_weight = sqrt(space->total_strength / level->arc_count);
    sum_strengths(&state);
    bool ok = true;
    for (unsigned done = 0; ok && done < passes; done++) {
        pass.heat =
            (float)(root_of_weight * (FIRST_HEAT + (LAST_HEAT - FIRST_HEAT) * done / passes));
        pass.salt = ec_random_bits(&space->random);
        ec_set_all_due(space, level->node_count);
        state.proposed = 0;
        ok = ec_run_pass(space, &pass, error);
        if (state.proposed < FROZEN_SHARE * level->node_count) {
            break;
        }
    }
    return ok;
}
