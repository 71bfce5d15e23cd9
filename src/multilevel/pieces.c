#include "multilevel/pieces.h"

#include "graph/union_find.h"

#include <string.h>

typedef struct {
    ec_crew *crew;
    const ec_level *level;
    const uint32_t *label;
    bool greedy;
    uint32_t *piece;
    uint32_t *turn;
    uint32_t joined;
} growth;

static void propose(void *context, uint32_t first, uint32_t end, size_t slot) {
    const growth state = *(const growth *)context;
    const ec_crew crew = *state.crew;
    ec_tallies tallies = crew.tallies[slot];
    for (uint32_t i = first; i < end; i++) {
        uint32_t node = crew.batch[i];
        ec_look_ahead(state.level, crew.batch + i);
        uint32_t touched = ec_add_arcs(tallies, state.level, state.piece, node, 0);
        double penalty = crew.penalty * state.level->strength[node];
        double highest = 0;
        ec_proposal best = {node, 0};
        for (uint32_t j = 0; j < touched; j++) {
            uint32_t other = tallies.touched[j];
            double value = (tallies.sums[other] - penalty * crew.strength[other]) *
                           (state.label[other] == state.label[node]) *
                           (state.greedy ? crew.strength[other] : 1);
            best.target = value > highest ? other : best.target;
            best.lead = value > highest ? tallies.sums[other] : best.lead;
            highest = value > highest ? value : highest;
            tallies.sums[other] = 0;
        }
        crew.proposals[i] = best;
    }
}

/* A node that another has joined stays, and one whose choice has joined a piece follows it. */
static void apply(void *context) {
    growth *state = context;
    const ec_crew *crew = state->crew;
    for (uint32_t i = 0; i < crew->batch_size; i++) {
        uint32_t node = crew->batch[i];
        uint32_t target = state->piece[crew->proposals[i].target];
        double own = state->level->strength[node];
        if (target != node && !crew->scratch[node] &&
            crew->proposals[i].lead > crew->penalty * own * crew->strength[target]) {
            state->piece[node] = target;
            crew->strength[target] += own;
            crew->scratch[target] = true;
            ec_set_due(crew, target, false);
            if (state->turn) {
                state->turn[node] = ++state->joined;
            }
        }
    }
}

bool ec_form_pieces(ec_crew *crew, const ec_level *level, const uint32_t *label, bool greedy,
                    uint32_t *piece, uint32_t *turn, ec_error *error) {
    growth state = {crew, level, label, greedy, piece, turn};
    ec_fill_identity(piece, level->node_count);
    memcpy(crew->strength, level->strength, level->node_count * sizeof *crew->strength);
    memset(crew->scratch, 0, level->node_count * sizeof *crew->scratch);
    ec_set_all_due(crew, level->node_count, true);
    return ec_crew_pass(crew, level, propose, apply, &state, error);
}
