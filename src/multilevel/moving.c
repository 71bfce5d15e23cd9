#include "multilevel/moving.h"

#include <string.h>

/* A gain below this share of a node's strength may be the rounding of float weights. */
#define SMALLEST_GAIN 1e-6
#define LASTING_SHARE 0.4

typedef struct {
    ec_shared_space *space;
    const ec_level *level;
    uint32_t *label;
    const uint32_t *fence;
    uint32_t unused; /* no lower label is free */
    double gain;     /* in edge weight */
} moving;

/* The target is EC_NONE for a community of its own. */
static inline ec_proposal best_move(const moving *state, ec_tallies tallies, uint32_t node) {
    const double *strength = state->space->strength;
    uint32_t origin = state->label[node];
    uint32_t touched = ec_add_arcs(tallies, state->level, state->label, node, 0);
    double own = state->level->strength[node];
    double penalty = state->space->penalty * own;
    float inside = tallies.sums[origin];
    double staying = inside - penalty * (strength[origin] - own) +
                     (SMALLEST_GAIN + state->space->least_gain) * own;
    double highest = EC_MAX(staying, 0);
    uint32_t best = staying < 0 ? EC_NONE : origin;
    for (uint32_t i = 0; i < touched; i++) {
        uint32_t other = tallies.touched[i];
        double value = tallies.sums[other] - penalty * strength[other];
        /* Within a fence, a label is that of a node that was there from the start. */
        value = state->fence && state->fence[other] != state->fence[node] ? 0 : value;
        best = value > highest ? other : best;
        highest = value > highest ? value : highest;
    }
    ec_proposal move = {best, (best == EC_NONE ? 0 : tallies.sums[best]) - inside};
    for (uint32_t i = 0; i < touched; i++) {
        tallies.sums[tallies.touched[i]] = 0;
    }
    return move;
}

static void propose(void *context, uint32_t first, uint32_t end, size_t slot) {
    const moving state = *(const moving *)context;
    const ec_shared_space space = *state.space;
    const ec_level level = *state.level;
    uint8_t *woken = space.tallies[slot].woken;
    for (uint32_t i = first; i < end; i++) {
        uint32_t node = space.batch[i];
        ec_look_ahead(&level, space.batch + i);
        ec_proposal move = space.proposals[i] = best_move(&state, space.tallies[slot], node);
        if (move.target == state.label[node]) {
            continue;
        }
        for (uint32_t arc = level.start[node], last = level.start[node + 1]; arc < last; arc++) {
            woken[level.neighbor[arc]] |= state.label[level.neighbor[arc]] != move.target;
        }
    }
}

static uint32_t take_unused(moving *state) {
    while (state->unused < state->level->node_count && state->space->strength[state->unused] > 0) {
        state->unused++;
    }
    return state->unused < state->level->node_count && !state->fence ? state->unused : EC_NONE;
}

/* Earlier moves of the batch may have filled the target, or emptied it. */
static void apply(void *context) {
    moving *state = context;
    const ec_shared_space *space = state->space;
    double *strength = space->strength;
    for (uint32_t i = 0; i < space->batch_size; i++) {
        uint32_t node = space->batch[i];
        uint32_t origin = state->label[node];
        ec_proposal move = space->proposals[i];
        uint32_t target = move.target == EC_NONE ? take_unused(state) : move.target;
        if (target == origin || target == EC_NONE) {
            continue;
        }
        double own = state->level->strength[node];
        double left = strength[origin] - own;
        double gain = move.lead - space->penalty * own * (strength[target] - left);
        if (gain > 0 && (strength[target] > 0 || move.target == EC_NONE)) {
            strength[origin] = left > 1e-12 * own ? left : 0;
            strength[target] += own;
            state->label[node] = target;
            state->gain += gain;
        } else {
            ec_set_due(space, node, true);
        }
    }
}

bool ec_move_nodes(ec_shared_space *space, const ec_level *level, uint32_t *label,
                   ec_move_rule rule, ec_error *error) {
    moving state = {space, level, label, rule.fence};
    memset(space->strength, 0, level->node_count * sizeof *space->strength);
    for (uint32_t node = 0; node < level->node_count; node++) {
        space->strength[label[node]] += level->strength[node];
    }
    double before = 0;
    for (unsigned pass = 0; pass < rule.most_passes ||
                            (pass < rule.patient_passes && state.gain > LASTING_SHARE * before);
         pass++) {
        before = state.gain;
        state.gain = 0;
        if (!ec_batch_pass(space, level, propose, apply, &state, error)) {
            return false;
        }
        if (2 * state.gain <= rule.least_gain * space->total_strength) {
            break;
        }
    }
    return true;
}
