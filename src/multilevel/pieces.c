#include "multilevel/pieces.h"

#include "graph/union_find.h"

#include <string.h>

typedef struct {
    ec_shared_space *space;
    uint32_t *piece;
    uint32_t *turn;
    uint32_t joined;
} growth;

/* A node that another has joined stays, and one whose choice has joined a piece follows it. */
static void apply(void *context, const ec_proposal *proposals, uint32_t count) {
    growth state = *(const growth *)context;
    const ec_shared_space space = *state.space;
    uint8_t *has_company = (uint8_t *)space.scratch;
    for (const ec_proposal *move = proposals; move < proposals + count; move++) {
        ec_prefetch_for(&space, state.piece, move, proposals + count);
        uint32_t target = state.piece[move->target];
        double own = space.strength[move->node];
        double before = space.strength[target];
        if (target != move->node && !has_company[move->node] &&
            move->lead > space.penalty * own * before) {
            state.piece[move->node] = target;
            space.strength[target] = before + own;
            space.strength[move->node] = before;
            has_company[target] = true;
            space.due[target] = false;
            if (state.turn) {
                state.turn[move->node] = ++state.joined;
            }
        }
    }
    ((growth *)context)->joined = state.joined;
}

bool ec_form_pieces(ec_shared_space *space, const ec_large_level *level, const uint32_t *label,
                    bool greedy, uint32_t *piece, uint32_t *turn, ec_error *error) {
    growth state = {space, piece, turn};
    ec_pass pass = {level,
                    piece,
                    label,
                    .grows_pieces = true,
                    .favours_large = greedy,
                    .apply = apply,
                    .context = &state};
    ec_fill_identity(piece, level->node_count);
    memcpy(space->strength, level->strength, level->node_count * sizeof *space->strength);
    memset(space->scratch, 0, level->node_count);
    ec_set_all_due(space, level->node_count);
    return ec_run_pass(space, &pass, error);
}
