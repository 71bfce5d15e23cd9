/* A kick forces a connected region of one community out, into a neighbouring community or a new
 * one, and lets the nodes around it respond. It is undone if the value fell. Each kick is judged
 * alone, so gains in one part of a graph are never lost to losses in another. */
#include "search/restarts/perturbation.h"

#include "search/leiden/local_moving.h"
#include "search/leiden/pass.h"

enum {
    LARGEST_REGION_BITS = 7,
    WORK_OF_KICK = 4
};

typedef struct {
    ec_search *search;
    const ec_level *level;
    uint32_t *label;
    uint32_t *queue; /* a ring, of the nodes that are to respond */
    uint8_t *is_queued;
    uint32_t head;
    uint32_t queue_size;
    ec_move *undoing; /* for each move so far */
    uint32_t move_count;
    double gain;
} kick;

/* The ring has a spare place, so the write is safe for any node, and needs no branch. */
static inline void enqueue_if(kick *state, uint32_t node, bool wanted) {
    uint32_t tail = state->head + state->queue_size;
    uint32_t ring = state->level->node_count + 1;
    state->queue[tail >= ring ? tail - ring : tail] = node;
    state->queue_size += (uint32_t)wanted & (state->is_queued[node] ^ 1U);
    state->is_queued[node] |= wanted;
}

static bool try_move(kick *state, ec_move move, double least) {
    uint32_t origin = state->label[move.node];
    double gain = 0;
    if (!ec_try_move(state->search, state->level, state->label, move, least, &gain)) {
        return false;
    }
    state->undoing[state->move_count++] = (ec_move){.node = move.node, .target = origin};
    state->gain += gain;
    return true;
}

static void force(kick *state, uint32_t node, uint32_t target) {
    const ec_level *level = state->level;
    state->search->work += 1 + ec_degree(level, node);
    try_move(state, (ec_move){node, target, ec_lead_of(level, state->label, node, target)},
             -INFINITY);
}

/* Grows the region breadth first from the seed. The moves so far are its queue. */
static void force_region(kick *state, uint32_t seed, uint32_t target, uint32_t size) {
    const ec_level *level = state->level;
    uint32_t origin = state->label[seed];
    force(state, seed, target);
    target = state->label[seed];
    for (uint32_t next = 0; next < state->move_count; next++) {
        uint32_t node = state->undoing[next].node;
        for (uint32_t arc = level->start[node]; arc < level->end[node]; arc++) {
            uint32_t other = level->neighbor[arc];
            if (state->label[other] == origin && state->move_count < size) {
                force(state, other, target);
            } else {
                enqueue_if(
                    state, other,
                    ec_is_unsettled(ec_weight_at(level, arc), state->label[other] == target));
            }
        }
    }
    for (uint32_t i = state->move_count; i-- > 0;) {
        enqueue_if(state, state->undoing[i].node, true);
    }
}

static void respond(kick *state) {
    const ec_level *level = state->level;
    const ec_choice choice = {.level = level, .label = state->label};
    while (state->queue_size > 0) {
        const uint32_t *next = &state->queue[state->head];
        uint32_t node = *next;
        state->head = state->head == level->node_count ? 0 : state->head + 1;
        state->queue_size--;
        state->is_queued[node] = false;
        state->search->work += 1 + ec_degree(level, node);
        ec_move move;
        if (state->move_count < level->node_count &&
            ec_choose_moves(state->search, &choice, state->search->tallies, next, 1, &move) > 0 &&
            try_move(state, move, 0)) {
            kick local = *state; /* in registers, where the byte stores cannot alias it */
            for (uint32_t arc = level->start[node]; arc < level->end[node]; arc++) {
                uint32_t other = level->neighbor[arc];
                enqueue_if(&local, other,
                           ec_is_unsettled(ec_weight_at(level, arc),
                                           local.label[other] == local.label[node]));
            }
            *state = local;
        }
    }
}

/* Region sizes are spread over powers of two, since it is not known at which scale a gain lies. */
static void try_kick(kick *state) {
    const ec_level *level = state->level;
    ec_random *random = &state->search->random;
    uint32_t seed = ec_random_below(random, level->node_count);
    uint32_t degree = ec_degree(level, seed);
    if (degree == 0) {
        return;
    }
    uint32_t target =
        state->label[level->neighbor[level->start[seed] + ec_random_below(random, degree)]];
    uint32_t size = 1 + ec_random_below(random, 2U << ec_random_below(random, LARGEST_REGION_BITS));
    state->move_count = 0;
    state->gain = 0;
    force_region(state, seed, target == state->label[seed] ? EC_NONE : target, size);
    respond(state);
    while (state->gain < 0 && state->move_count > 0) {
        ec_move undo = state->undoing[--state->move_count];
        ec_place_node(state->search, level, state->label, undo.node, undo.target);
    }
}

bool ec_try_perturbations(ec_search *search, const ec_level *level, uint32_t *label,
                          unsigned passes, ec_error *error) {
    if (passes == 0) {
        return true;
    }
    ec_arena arena = {0};
    kick state = {.search = search,
                  .level = level,
                  .label = label,
                  .queue = EC_ARRAY(&arena, uint32_t, level->node_count + EC_NODES_AHEAD + 1),
                  .is_queued = EC_ARRAY(&arena, uint8_t, level->node_count),
                  .undoing = EC_SPARSE_ARRAY(&arena, ec_move, level->node_count)};
    double end = search->work + (double)passes * (level->arc_count + level->node_count);
    bool ok = ec_arena_ok(&arena, error);
    ec_sum_communities(search, level, label);
    ec_refresh_havens(search, level);
    while (ok && search->work < end) {
        try_kick(&state);
        ok = ec_count_work(search, WORK_OF_KICK, error);
    }
    ec_arena_free(&arena);
    return ok;
}
