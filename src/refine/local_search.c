/* A trial forces a connected region of one community out, into a neighbouring community or a new
 * one, and lets the nodes around it respond. It is undone if modularity fell. Each trial is
 * judged alone, so gains in one part of a graph are never lost to losses in another. */
#include "refine/local_search.h"

#include "refine/moves.h"

enum {
    LARGEST_REGION_BITS = 7
};

typedef struct {
    ec_mover mover;
    uint32_t *moved; /* the log that undoes the trial */
    uint32_t *origins;
    uint32_t move_count;
    double gain;
} trial;

static void record(trial *attempt, ec_move move) {
    attempt->moved[attempt->move_count] = move.node;
    attempt->origins[attempt->move_count++] = move.origin;
    attempt->gain += move.gain;
}

/* Moves a node whether or not it gains, and logs what that does to modularity. */
static void force(trial *attempt, uint32_t node, uint32_t target) {
    ec_mover *mover = &attempt->mover;
    const ec_level *level = mover->level;
    ec_workspace *space = mover->space;
    uint32_t origin = mover->label[node];
    if (ec_has_limits(space->limits) && ec_added_fault(mover, node, target) > 0) {
        return;
    }
    ec_mover_place(mover, node, target);
    target = mover->label[node];
    if (target == origin) {
        return;
    }
    double strength = level->strength[node];
    double gain =
        -space->penalty * strength *
        (space->communities[target].strength - strength - space->communities[origin].strength);
    for (uint32_t arc = level->start[node]; arc < level->start[node + 1]; arc++) {
        uint32_t label = mover->label[level->neighbor[arc]];
        gain += (double)ec_level_weight(level, arc) * ((label == target) - (label == origin));
    }
    ec_count_work(space, 1 + ec_degree(level, node));
    record(attempt, (ec_move){node, origin, gain});
}

/* Grows the region breadth first from the seed. The log of moves is its queue. */
static void force_region(trial *attempt, uint32_t seed, uint32_t target, uint32_t size) {
    ec_mover *mover = &attempt->mover;
    const ec_level *level = mover->level;
    uint32_t origin = mover->label[seed];
    force(attempt, seed, target);
    target = mover->label[seed];
    for (uint32_t next = 0; next < attempt->move_count; next++) {
        uint32_t node = attempt->moved[next];
        for (uint32_t arc = level->start[node]; arc < level->start[node + 1]; arc++) {
            uint32_t other = level->neighbor[arc];
            if (mover->label[other] == origin && attempt->move_count < size) {
                force(attempt, other, target);
            } else if (mover->label[other] != target) {
                ec_mover_enqueue(mover, other);
            }
        }
    }
    for (uint32_t i = attempt->move_count; i-- > 0;) {
        ec_mover_enqueue(mover, attempt->moved[i]);
    }
}

/* Region sizes are spread over powers of two, since it is not known at which scale a gain lies. */
static void run_trial(trial *attempt) {
    ec_mover *mover = &attempt->mover;
    const ec_level *level = mover->level;
    ec_random *random = &mover->space->random;
    uint32_t seed = ec_random_below(random, level->node_count);
    uint32_t degree = ec_degree(level, seed);
    if (degree == 0) {
        return;
    }
    uint32_t neighbor = level->neighbor[level->start[seed] + ec_random_below(random, degree)];
    uint32_t target =
        mover->label[neighbor] == mover->label[seed] ? EC_NONE : mover->label[neighbor];
    uint32_t size = 1 + ec_random_below(random, 2U << ec_random_below(random, LARGEST_REGION_BITS));
    attempt->move_count = 0;
    attempt->gain = 0;
    force_region(attempt, seed, target, size);
    ec_move move;
    while (attempt->move_count < level->node_count && ec_mover_step(mover, &move)) {
        record(attempt, move);
    }
    while (attempt->gain < 0 && attempt->move_count > 0) {
        attempt->move_count--;
        ec_mover_place(mover, attempt->moved[attempt->move_count],
                       attempt->origins[attempt->move_count]);
    }
}

void ec_iterated_local_search(ec_workspace *space, const ec_level *level, uint32_t *label,
                              uint64_t work) {
    trial attempt = {ec_mover_begin(space, level, label), space->pieces, space->node_of, 0, 0};
    for (uint64_t end = space->work + work; space->work < end && ec_count_work(space, 4);) {
        run_trial(&attempt);
    }
}
