/* The state of one search: what it maximizes, within what limits, and its room. */
#ifndef EC_SEARCH_SEARCH_H
#define EC_SEARCH_SEARCH_H

#include "base/random.h"
#include "search/level.h"
#include "search/limits.h"
#include "search/nonadjacent.h"

typedef struct {
    uint32_t node;
    uint32_t target; /* EC_NONE for a label of its own */
    float lead;      /* its weight to there, less that to where it is */
} ec_move;

/* One thread's room. */
typedef struct {
    float *sums; /* for each label; all 0 between nodes */
    ec_community_link *ties;
    ec_community_link *rows; /* that a contraction has yet to place */
    uint16_t *nudge; /* of each node by moves nearby; kept apart so that cores do not contend */
} ec_thread_workspace;

/* A contracted level and its room, which is kept from one use to the next. */
typedef struct {
    ec_level level;
    uint32_t *label;
    uint32_t *piece; /* each node's own on the next level */
    size_t node_room;
    size_t arc_room;
    ec_arena node_arena;
    ec_arena arc_arena;
} ec_coarse_level;

enum {
    EC_DEEPEST = 40,        /* levels */
    EC_BATCH = 2048,        /* nodes at the most */
    EC_ROWS_ROOM = 1 << 13, /* in ties, and one row more */
};

typedef struct {
    ec_task *task;        /* NULL before it is readied, and once it is freed */
    ec_thread_pool *pool; /* NULL if it has one thread, beside other searches */
    ec_random random;
    ec_null_model penalty;
    double total_strength;
    double mean_strength; /* of a node of the first level */
    bool has_signs;       /* then a community need not be connected */
    ec_nonadjacent_ranking havens;
    ec_limits limits;
    double work;          /* arcs and nodes visited: what budgets count */
    double expected_work; /* in the task's current phase; 0 if it reports no progress */
    double next_checkpoint;
    double *node_weight; /* of each label, like the next */
    uint32_t *size;
    uint32_t unused_label; /* where to look for the next */
    uint16_t *slack;       /* the nudges that each node can take; at 0 it is looked at again */
    uint32_t *piece;       /* of the first level */
    uint32_t *scratch;
    ec_move *moves;
    ec_thread_workspace *tallies; /* for each thread */
    ec_coarse_level levels[EC_DEEPEST];
    ec_coarse_level core; /* for a caller that runs cycles on a contracted level */
    ec_arena arena;
} ec_search;

/* For levels of up to `node_count` nodes, on the pool's threads. The caller frees *search, whatever
 * the outcome. */
bool ec_search_init(ec_search *search, const ec_objective *objective, uint32_t node_count,
                    ec_task *task, ec_thread_pool *pool, ec_error *error);
void ec_search_free(ec_search *search);

/* Gives it room for a level of this size. */
bool ec_reserve_level(const ec_search *search, ec_coarse_level *coarse, size_t nodes, size_t arcs,
                      ec_error *error);
void ec_release_arcs(ec_coarse_level *coarse);
void ec_coarse_level_free(ec_coarse_level *coarse);

/* Counts work, and now and then reports progress and passes a checkpoint. */
bool ec_count_work(ec_search *search, double work, ec_error *error);

/* Runs of `grain` numbers below `count`, on the search's threads. */
bool ec_search_ranges(const ec_search *search, uint32_t count, uint32_t grain, ec_range_body *body,
                      void *context, ec_error *error);

#endif
