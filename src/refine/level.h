/* The graphs that refinement works on, where a node may stand for a group of nodes, and the room
 * in which one thread moves and groups them. */
#ifndef EC_REFINE_LEVEL_H
#define EC_REFINE_LEVEL_H

#include "base/random.h"
#include "graph/network.h"

/* Weight inside a node shows only in its strength: no move can change it. */
typedef struct {
    uint32_t node_count;
    uint32_t *start;
    uint32_t *neighbor;
    float *weight; /* NULL where all are 1 */
    double *strength;
    uint32_t *size; /* in nodes of the graph; NULL where all are 1 */
} ec_level;

/* What moves must respect. Zeroed, it allows all. */
typedef struct {
    uint32_t min_size;
    uint32_t max_size;
    bool keeps_count;  /* of communities */
    double least_gain; /* as a share of the strength that moves */
} ec_limits;

static inline bool ec_has_limits(ec_limits limits) {
    return limits.min_size || limits.max_size || limits.keeps_count;
}

/* By how many nodes a community is too small or too large. */
static inline uint32_t ec_size_fault(ec_limits limits, uint32_t size) {
    if (limits.max_size && size > limits.max_size) {
        return size - limits.max_size;
    }
    return size > 0 && size < limits.min_size ? limits.min_size - size : 0;
}

static inline uint32_t ec_node_size(const ec_level *level, uint32_t node) {
    return level->size ? level->size[node] : 1;
}

ec_level ec_level_allocate(size_t nodes, size_t arcs, ec_arena *arena);
void ec_level_fill(ec_level *level, const ec_network *network);

/* Borrows the network's rows, and must not be written to. */
static inline ec_level ec_level_of(const ec_network *network) {
    return (ec_level){network->node_count, network->row_start, network->neighbor,
                      network->single_weight, network->strength};
}

static inline float ec_level_weight(const ec_level *level, uint32_t arc) {
    return level->weight ? level->weight[arc] : 1;
}

static inline void ec_set_arc(const ec_level *level, uint32_t arc, uint32_t neighbor,
                              double weight) {
    level->neighbor[arc] = neighbor;
    level->weight[arc] = (float)weight;
}

typedef struct {
    double strength;
    double tally; /* the weight from the node in hand; 0 between nodes */
} ec_community;

typedef struct {
    ec_task *task;
    ec_random random;
    double penalty; /* resolution / total strength */
    ec_limits limits;
    uint64_t work; /* arcs and nodes visited: what limits on work count */
    uint64_t next_checkpoint;
    bool stopped; /* once set, every step returns early, and the labels mean nothing */
    ec_error error;
    ec_community *communities;
    uint32_t *sizes;
    uint32_t *unused; /* a stack of empty communities */
    uint32_t unused_count;
    uint32_t *touched;
    uint32_t *queue;
    uint8_t *queued;
    uint32_t *offsets;
    uint32_t *pieces;
    uint32_t *node_of;
    uint32_t *level_labels[2];
    ec_level levels[2];
} ec_workspace;

/* For levels of up to this size. */
void ec_workspace_init(ec_workspace *space, size_t nodes, size_t arcs, ec_task *task,
                       ec_arena *arena);

/* False, with the reason, if the task was stopped meanwhile. */
bool ec_workspace_ok(const ec_workspace *space, ec_error *error);

/* Counts work, and returns false once the task has been stopped. */
static inline bool ec_count_work(ec_workspace *space, uint64_t work) {
    space->work += work;
    if (space->work >= space->next_checkpoint && !space->stopped) {
        space->next_checkpoint = space->work + (1 << 18);
        space->stopped = !ec_task_checkpoint(space->task, &space->error);
    }
    return !space->stopped;
}

static inline uint32_t ec_degree(const ec_level *level, uint32_t node) {
    return level->start[node + 1] - level->start[node];
}

enum {
    EC_LOOK_AHEAD = 8
};

/* Starts loading the rows of the nodes soon to be visited; `upcoming` has EC_LOOK_AHEAD more. */
EC_PREFETCHER void ec_look_ahead(const ec_level *level, const uint32_t *upcoming) {
    __builtin_prefetch(&level->start[upcoming[EC_LOOK_AHEAD]]);
    __builtin_prefetch(&level->strength[upcoming[EC_LOOK_AHEAD]]);
    uint32_t arc = level->start[upcoming[EC_LOOK_AHEAD / 2]];
    __builtin_prefetch(level->neighbor + arc);
    __builtin_prefetch(level->neighbor + arc + 16);
    if (level->weight) {
        __builtin_prefetch(level->weight + arc);
        __builtin_prefetch(level->weight + arc + 16);
    }
}

/* Adds a node's arcs to the tallies of its neighbours' labels. `touched` already lists `count`
 * labels; returns how many it lists now. */
static inline uint32_t ec_tally(const ec_workspace *space, const ec_level *level,
                                const uint32_t *label, uint32_t node, uint32_t count) {
    for (uint32_t arc = level->start[node], end = level->start[node + 1]; arc < end; arc++) {
        uint32_t other = label[level->neighbor[arc]];
        ec_community *community = &space->communities[other];
        space->touched[count] = other;
        count += community->tally <= 0;
        community->tally += ec_level_weight(level, arc);
    }
    return count;
}

/* Turns the tallies into the row of the level's next node, and clears them. */
void ec_flush_tallies(const ec_workspace *space, uint32_t touched, uint32_t node, ec_level *level);

/* Makes each of `count` groups, numbered from 0, one node of `coarse`. */
void ec_contract(ec_workspace *space, const ec_level *fine, const uint32_t *group, uint32_t count,
                 ec_level *coarse);

/* Numbers the connected groups of nodes that share a label in each of the labellings, in order of
 * their first node, and returns how many there are. */
uint32_t ec_common_pieces(ec_workspace *space, const ec_level *level,
                          const uint32_t *const *labellings, size_t count, uint32_t *piece);

#endif
