#include "multilevel/pieces.h"

#include "graph/union_find.h"

#include <string.h>

typedef struct {
    ec_shared_space *space;
    const ec_level *level;
    const uint32_t *label;
    bool greedy;
    uint32_t *piece;
    uint32_t *turn;
    uint32_t joined;
} growth;

static void propose(void *context, uint32_t first, uint32_t end, size_t slot) {
    const growth state = *(const growth *)context;
    const ec_shared_space space = *state.space;
    ec_tallies tallies = space.tallies[slot];
    for (uint32_t i = first; i < end; i++) {
        uint32_t node = space.batch[i];
        ec_look_ahead(state.level, space.batch + i);
        uint32_t touched = ec_add_arcs(tallies, state.level, state.piece, node, 0);
        double penalty = space.penalty * state.level->strength[node];
        double highest = 0;
        ec_proposal best = {node, 0};
        for (uint32_t j = 0; j < touched; j++) {
            uint32_t other = tallies.touched[j];
            double value = (tallies.sums[other] - penalty * space.strength[other]) *
                           (state.label[other] == state.label[node]) *
                           (state.greedy ? space.strength[other] : 1);
            best.target = value > highest ? other : best.target;
            best.lead = value > highest ? tallies.sums[other] : best.lead;
            highest = value > highest ? value : highest;
            tallies.sums[other] = 0;
        }
        space.proposals[i] = best;
    }
}

/* A node that another has joined stays, and one whose choice has joined a piece follows it. */
static void apply(void *context) {
    growth *state = context;
    const ec_shared_space *space = state->space;
    for (uint32_t i = 0; i < space->batch_size; i++) {
        uint32_t node = space->batch[i];
        uint32_t target = state->piece[space->proposals[i].target];
        double own = state->level->strength[node];
        if (target != node && !space->scratch[node] &&
            space->proposals[i].lead > space->penalty * own * space->strength[target]) {
            state->piece[node] = target;
            space->strength[target] += own;
            space->scratch[target] = true;
            ec_set_due(space, target, false);
            if (state->turn) {
                state->turn[node] = ++state->joined;
            }
        }
    }
}

bool ec_form_pieces(ec_shared_space *space, const ec_level *level, const uint32_t *label,
                    bool greedy, uint32_t *piece, uint32_t *turn, ec_error *error) {
    growth state = {space, level, label, greedy, piece, turn};
    ec_fill_identity(piece, level->node_count);
    memcpy(space->strength, level->strength, level->node_count * sizeof *space->strength);
    memset(space->scratch, 0, level->node_count * sizeof *space->scratch);
    ec_set_all_due(space, level->node_count, true);
    return ec_batch_pass(space, level, propose, apply, &state, error);
}
