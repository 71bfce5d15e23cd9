/* The state that all steps of one search share: the null model, the limits, the totals of each
 * community, the work done and the working memory.
 *
 * The search is the Leiden algorithm of Traag, Waltman and van Eck, "From Louvain to Leiden:
 * guaranteeing well-connected communities" (2019), which is what "the paper" means in this folder.
 * Start reading at leiden/iteration.h. Each subfolder builds only on those before it:
 *
 *   leiden/         local moving, refinement, aggregation, and the iteration of the three
 *   agglomeration/  greedy merging, for the dendrogram and for meeting constraints
 *   restarts/       repeating, perturbing and recombining Leiden runs
 *   constraints/    meeting a given number of communities, size limits and fixed groups
 *
 * A partition's "value" is its objective, such as modularity (the paper's quality function H).
 * Gains of moves are in edge weight, unless a comment says that they are in value. */
#ifndef EC_SEARCH_SEARCH_H
#define EC_SEARCH_SEARCH_H

#include "base/random.h"
#include "search/level.h"
#include "search/limits.h"
#include "search/nonadjacent.h"

/* A proposed move of one node. */
typedef struct {
    uint32_t node;
    uint32_t target;     /* a label, or EC_NONE for a new, empty community */
    float weight_gained; /* the node's weight to the target minus its weight to its own community */
} ec_move;

/* The working memory of one thread. */
typedef struct {
    float *sums;              /* one node's weight to each community; all 0 between nodes */
    ec_community_link *links; /* the output of ec_list_community_links */
    ec_community_link *rows;  /* aggregated rows that are not yet copied into their level */
    /* For each node, how much its neighbours' moves have changed its links (see leiden/pass.h).
     * Each thread has its own array so that cores do not contend. */
    uint16_t *neighbor_change;
} ec_thread_workspace;

/* An aggregate level with its partition. Its memory is reused from one iteration to the next. */
typedef struct {
    ec_level level;
    uint32_t *label; /* each node's community */
    /* Each node's subcommunity, which is its node on the next coarser level. */
    uint32_t *subcommunity;
    size_t node_capacity;
    size_t arc_capacity;
    ec_arena node_arena;
    ec_arena arc_arena;
} ec_coarse_level;

enum {
    EC_MAX_COARSE_LEVELS = 40,     /* an iteration aggregates at most this many times */
    EC_MAX_BATCH_NODES = 2048,     /* see leiden/pass.h */
    EC_ROW_BUFFER_LINKS = 1 << 13, /* a thread's `rows` hold this many links and one more row */
};

typedef struct {
    ec_task *task;        /* NULL before ec_search_init and after ec_search_free */
    ec_thread_pool *pool; /* NULL if the search runs on one thread, beside other searches */
    ec_random random;
    ec_null_model penalty; /* the null model, scaled by the resolution */
    double total_strength; /* 2m, twice the total edge weight */
    double mean_strength;  /* of a node of the first level */
    bool has_signs;        /* there are negative weights, so a community need not be connected */
    ec_nonadjacent_ranking nonadjacent;
    ec_limits limits;
    double work;              /* arcs and nodes visited so far; budgets are in this unit */
    double expected_work;     /* in the task's current phase; 0 to report no progress */
    double next_checkpoint;   /* the work at which cancellation is next checked */
    double *community_weight; /* by label: the summed node weights of the community */
    uint32_t *community_size; /* by label: the community's size, as limits.h counts it */
    uint32_t unused_label;    /* where the scan for an empty community resumes */
    /* For each node, how much more neighbour change it takes before the node is visited again. A
     * pass visits the nodes at 0 (see leiden/pass.h). */
    uint16_t *revisit_threshold;
    uint32_t *subcommunity;          /* of each node of the level on which an iteration starts */
    uint32_t *scratch;               /* one entry for each node; any step may overwrite it */
    ec_move *moves;                  /* those proposed in the current batch */
    ec_thread_workspace *workspaces; /* one for each thread */
    /* The aggregate levels of the current iteration. */
    ec_coarse_level levels[EC_MAX_COARSE_LEVELS];
    /* An aggregate level for the caller's own use. Iterations do not overwrite it, so they can be
     * run on it. */
    ec_coarse_level caller_level;
    ec_arena arena;
} ec_search;

/* Prepares a search on levels of up to `node_count` nodes, which runs on the threads of `pool`, or
 * on the caller's if that is NULL. It takes `penalty` from the objective, and leaves `random` and
 * `limits` zeroed for the caller to set. Returns false if memory runs out. The caller frees *search
 * in either case. */
bool ec_search_init(ec_search *search, const ec_objective *objective, uint32_t node_count,
                    ec_task *task, ec_thread_pool *pool, ec_error *error);

/* Frees the search's memory. A zeroed or already freed search is allowed. */
void ec_search_free(ec_search *search);

/* Makes `coarse` large enough for the given numbers of nodes and arcs. Its contents may be lost.
 * Returns false if memory runs out. */
bool ec_reserve_level(const ec_search *search, ec_coarse_level *coarse, size_t nodes, size_t arcs,
                      ec_error *error);

/* Frees the arcs of `coarse`, and keeps its arrays over nodes. */
void ec_release_arcs(ec_coarse_level *coarse);

/* Frees all arrays of `coarse`, which can then be reserved again. */
void ec_coarse_level_free(ec_coarse_level *coarse);

/* Adds to the search's work, and at intervals reports progress and checks for cancellation. Returns
 * false if the task is cancelled or times out. */
bool ec_count_work(ec_search *search, double work, ec_error *error);

/* A parallel loop on the search's threads: calls `body` for consecutive ranges of `grain` numbers
 * that cover 0 to count - 1. Returns false if the task is cancelled or times out. */
bool ec_search_ranges(const ec_search *search, uint32_t count, uint32_t grain, ec_range_body *body,
                      void *context, ec_error *error);

#endif
