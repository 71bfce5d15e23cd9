#include "refine/moves.h"

#include <float.h>
#include <string.h>

/* A gain below this share of a node's strength may be the rounding of float weights. */
#define SMALLEST_GAIN 1e-7

ec_mover ec_mover_begin(ec_workspace *space, const ec_level *level, uint32_t *label) {
    uint32_t count = level->node_count;
    memset(space->communities, 0, count * sizeof *space->communities);
    memset(space->sizes, 0, count * sizeof *space->sizes);
    memset(space->queued, 0, count);
    for (uint32_t node = 0; node < count; node++) {
        space->communities[label[node]].strength += level->strength[node];
        space->sizes[label[node]] += ec_node_size(level, node);
    }
    space->unused_count = 0;
    for (uint32_t community = count; community-- > 0;) {
        space->unused[space->unused_count] = community;
        space->unused_count += space->sizes[community] == 0;
    }
    return (ec_mover){space, level, label, 0, 0};
}

/* An empty community is only ever taken from the top of the stack, which undoing moves in reverse
 * order respects. */
void ec_mover_place(ec_mover *mover, uint32_t node, uint32_t target) {
    ec_workspace *space = mover->space;
    uint32_t origin = mover->label[node];
    uint32_t size = ec_node_size(mover->level, node);
    if (target == EC_NONE) {
        target = space->sizes[origin] == size ? origin : space->unused[space->unused_count - 1];
    }
    if (target == origin) {
        return;
    }
    space->unused_count -= space->sizes[target] == 0;
    space->sizes[target] += size;
    space->sizes[origin] -= size;
    space->communities[target].strength += mover->level->strength[node];
    space->communities[origin].strength -= mover->level->strength[node];
    if (space->sizes[origin] == 0) {
        space->communities[origin].strength = 0;
        space->unused[space->unused_count++] = origin;
    }
    mover->label[node] = target;
}

/* The ring has a spare place, so the write is safe even when the node is already queued. */
static inline void enqueue_if(ec_mover *mover, uint32_t node, bool wanted) {
    ec_workspace *space = mover->space;
    uint32_t tail = mover->head + mover->queue_size;
    uint32_t ring = mover->level->node_count + 1;
    space->queue[tail >= ring ? tail - ring : tail] = node;
    mover->queue_size += (uint32_t)wanted & (space->queued[node] ^ 1U);
    space->queued[node] |= wanted;
}

void ec_mover_enqueue(ec_mover *mover, uint32_t node) {
    enqueue_if(mover, node, true);
}

/* Returns the gain of the best move, with its target in *best. */
static inline double find_best(const ec_mover *mover, uint32_t node, uint32_t *best) {
    const ec_workspace *space = mover->space;
    ec_community *communities = space->communities;
    double strength = mover->level->strength[node];
    double node_penalty = space->penalty * strength;
    uint32_t touched = ec_tally(space, mover->level, mover->label, node, 0);
    uint32_t origin = mover->label[node];
    double staying =
        communities[origin].tally - node_penalty * (communities[origin].strength - strength);
    double highest = 0;
    uint32_t target = EC_NONE;
    for (uint32_t i = 0; i < touched; i++) {
        ec_community *community = &communities[space->touched[i]];
        double value = community->tally - node_penalty * community->strength;
        target = value > highest ? space->touched[i] : target;
        highest = value > highest ? value : highest;
        community->tally = 0;
    }
    *best = target;
    /* The origin's own value above is too low, by the node's strength, so it never gains. */
    bool alone_already =
        target == EC_NONE && space->sizes[origin] == ec_node_size(mover->level, node);
    return alone_already ? 0 : highest - staying;
}

int64_t ec_added_fault(const ec_mover *mover, uint32_t node, uint32_t target) {
    ec_limits limits = mover->space->limits;
    uint32_t size = ec_node_size(mover->level, node);
    uint32_t from = mover->space->sizes[mover->label[node]];
    uint32_t to = target == EC_NONE ? 0 : mover->space->sizes[target];
    if (limits.keeps_count && (from == size || to == 0)) {
        return INT64_MAX;
    }
    return (int64_t)ec_size_fault(limits, from - size) + ec_size_fault(limits, to + size) -
           ec_size_fault(limits, from) - ec_size_fault(limits, to);
}

/* A move that mends a size is made whatever it costs, and one that spoils a size never. */
static double find_best_allowed(const ec_mover *mover, uint32_t node, uint32_t *best) {
    const ec_workspace *space = mover->space;
    ec_community *communities = space->communities;
    double strength = mover->level->strength[node];
    uint32_t touched = ec_tally(space, mover->level, mover->label, node, 0);
    uint32_t origin = mover->label[node];
    double staying = communities[origin].tally -
                     space->penalty * strength * (communities[origin].strength - strength);
    double highest = 0;
    int64_t lowest_fault = 0;
    for (uint32_t i = 0; i <= touched; i++) {
        uint32_t target = i < touched ? space->touched[i] : EC_NONE;
        double gain = -staying;
        if (i < touched) {
            gain += communities[target].tally -
                    space->penalty * strength * communities[target].strength;
            communities[target].tally = 0;
        }
        bool stays = target == origin ||
                     (i == touched && space->sizes[origin] == ec_node_size(mover->level, node));
        int64_t fault = stays ? INT64_MAX : ec_added_fault(mover, node, target);
        if (fault < lowest_fault || (fault == lowest_fault && gain > highest)) {
            *best = target;
            highest = gain;
            lowest_fault = fault;
        }
    }
    return lowest_fault < 0 ? DBL_MAX : highest;
}

bool ec_mover_step(ec_mover *mover, ec_move *move) {
    ec_workspace *space = mover->space;
    const ec_level *level = mover->level;
    while (mover->queue_size > 0) {
        uint32_t node = space->queue[mover->head];
        if (mover->queue_size > EC_LOOK_AHEAD && mover->head + EC_LOOK_AHEAD <= level->node_count) {
            ec_look_ahead(level, space->queue + mover->head);
        }
        mover->head = mover->head == level->node_count ? 0 : mover->head + 1;
        mover->queue_size--;
        space->queued[node] = 0;
        if (!ec_count_work(space, 1 + ec_degree(level, node))) {
            break;
        }
        uint32_t target = EC_NONE;
        double gain = ec_has_limits(space->limits) ? find_best_allowed(mover, node, &target)
                                                   : find_best(mover, node, &target);
        if (gain > (SMALLEST_GAIN + space->limits.least_gain) * level->strength[node]) {
            *move = (ec_move){node, mover->label[node], gain};
            ec_mover_place(mover, node, target);
            target = mover->label[node];
            ec_mover local = *mover; /* in registers, where the byte stores cannot alias it */
            for (uint32_t arc = level->start[node]; arc < level->start[node + 1]; arc++) {
                uint32_t other = level->neighbor[arc];
                enqueue_if(&local, other, local.label[other] != target);
            }
            *mover = local;
            return true;
        }
    }
    return false;
}
