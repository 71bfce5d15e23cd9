#include "search/restarts/perturbation.h"

#include "search/leiden/local_moving.h"
#include "search/leiden/pass.h"

enum {
    MAX_REGION_BITS = 7,      /* a region has at most 2 to this power nodes */
    WORK_PER_PERTURBATION = 4 /* its fixed cost, besides the nodes and arcs visited */
};

typedef struct {
    ec_search *search;
    const ec_level *level;
    uint32_t *label;
    uint32_t *queue; /* a ring buffer of the nodes that local moving is to visit */
    uint8_t *is_queued;
    uint32_t head;
    uint32_t queue_size;
    ec_move *undo_log; /* the reverse of each move so far */
    uint32_t move_count;
    double gain; /* of all those moves */
} perturbation;

/* Queues the node if `condition` holds and it is not queued yet. For speed there is no branch on
 * that: the ring has a spare slot, so the write is always safe. */
static inline void enqueue_if(perturbation *state, uint32_t node, bool condition) {
    uint32_t tail = state->head + state->queue_size;
    uint32_t ring_size = state->level->node_count + 1;
    state->queue[tail >= ring_size ? tail - ring_size : tail] = node;
    state->queue_size += (uint32_t)condition & (state->is_queued[node] ^ 1U);
    state->is_queued[node] |= condition;
}

/* Calls ec_try_move, and logs the move if it was made. */
static bool try_move(perturbation *state, ec_move move, double min_gain) {
    uint32_t origin = state->label[move.node];
    double gain = 0;
    if (!ec_try_move(state->search, state->level, state->label, move, min_gain, &gain)) {
        return false;
    }
    state->undo_log[state->move_count++] = (ec_move){.node = move.node, .target = origin};
    state->gain += gain;
    return true;
}

/* Moves the node whatever that loses, unless the limits forbid it. */
static void force_move(perturbation *state, uint32_t node, uint32_t target) {
    const ec_level *level = state->level;
    state->search->work += 1 + ec_degree(level, node);
    try_move(state,
             (ec_move){.node = node,
                       .target = target,
                       .weight_gained = ec_weight_gained(level, state->label, node, target)},
             -INFINITY);
}

/* Forces up to `size` nodes of the seed's community into `target`, breadth first from the seed,
 * with the undo log as the search's queue. Queues the region and its affected neighbours for local
 * moving. */
static void force_region(perturbation *state, uint32_t seed, uint32_t target, uint32_t size) {
    const ec_level *level = state->level;
    uint32_t origin = state->label[seed];
    force_move(state, seed, target);
    target = state->label[seed];
    for (uint32_t next = 0; next < state->move_count; next++) {
        uint32_t node = state->undo_log[next].node;
        for (uint32_t arc = level->start[node]; arc < level->end[node]; arc++) {
            uint32_t other = level->neighbor[arc];
            if (state->label[other] == origin && state->move_count < size) {
                force_move(state, other, target);
            } else {
                enqueue_if(
                    state, other,
                    ec_may_prompt_move(ec_weight_at(level, arc), state->label[other] == target));
            }
        }
    }
    for (uint32_t i = state->move_count; i-- > 0;) {
        enqueue_if(state, state->undo_log[i].node, true);
    }
}

/* Local moving from a queue, as in the Leiden paper's MoveNodesFast: a node that moves queues the
 * neighbours that it may prompt to move. Moves stop when the undo log is full. */
static void move_queued_nodes(perturbation *state) {
    const ec_level *level = state->level;
    const ec_move_criteria criteria = {.level = level, .label = state->label};
    while (state->queue_size > 0) {
        const uint32_t *next = &state->queue[state->head];
        uint32_t node = *next;
        state->head = state->head == level->node_count ? 0 : state->head + 1;
        state->queue_size--;
        state->is_queued[node] = false;
        state->search->work += 1 + ec_degree(level, node);
        ec_move move;
        if (state->move_count < level->node_count &&
            ec_choose_moves(state->search, &criteria, state->search->workspaces, next, 1, &move) >
                0 &&
            try_move(state, move, 0)) {
            perturbation local = *state; /* in registers, where the byte stores cannot alias it */
            for (uint32_t arc = level->start[node]; arc < level->end[node]; arc++) {
                uint32_t other = level->neighbor[arc];
                enqueue_if(&local, other,
                           ec_may_prompt_move(ec_weight_at(level, arc),
                                              local.label[other] == local.label[node]));
            }
            *state = local;
        }
    }
}

/* Makes one perturbation at a random node, and undoes it if it lost. Region sizes are spread over
 * powers of two, since it is not known at which scale a gain lies. */
static void try_perturbation(perturbation *state) {
    const ec_level *level = state->level;
    ec_random *random = &state->search->random;
    uint32_t seed = ec_random_below(random, level->node_count);
    uint32_t degree = ec_degree(level, seed);
    if (degree == 0) {
        return;
    }
    uint32_t target =
        state->label[level->neighbor[level->start[seed] + ec_random_below(random, degree)]];
    uint32_t size = 1 + ec_random_below(random, 2U << ec_random_below(random, MAX_REGION_BITS));
    state->move_count = 0;
    state->gain = 0;
    force_region(state, seed, target == state->label[seed] ? EC_NONE : target, size);
    move_queued_nodes(state);
    while (state->gain < 0 && state->move_count > 0) {
        ec_move undo = state->undo_log[--state->move_count];
        ec_place_node(state->search, level, state->label, undo.node, undo.target);
    }
}

bool ec_try_perturbations(ec_search *search, const ec_level *level, uint32_t *label,
                          unsigned passes, ec_error *error) {
    if (passes == 0) {
        return true;
    }
    ec_arena arena = {0};
    perturbation state = {.search = search,
                          .level = level,
                          .label = label,
                          .queue =
                              EC_ARRAY(&arena, uint32_t, level->node_count + EC_PREFETCH_NODES + 1),
                          .is_queued = EC_ARRAY(&arena, uint8_t, level->node_count),
                          .undo_log = EC_SPARSE_ARRAY(&arena, ec_move, level->node_count)};
    double end = search->work + (double)passes * (level->arc_count + level->node_count);
    bool ok = ec_arena_ok(&arena, error);
    ec_sum_communities(search, level, label);
    ec_update_nonadjacent_ranking(search, level);
    while (ok && search->work < end) {
        try_perturbation(&state);
        ok = ec_count_work(search, WORK_PER_PERTURBATION, error);
    }
    ec_arena_free(&arena);
    return ok;
}
