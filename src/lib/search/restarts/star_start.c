#include "search/restarts/star_start.h"

#include "graph/union_find.h"
#include "search/leiden/aggregation.h"

/* A star also holds nodes of other communities, which makes communities look more linked than they
 * are. So stars move at this multiple of the resolution, which keeps them apart. */
#define RESOLUTION_FACTOR 2

enum {
    NODES_PER_ITEM = 2048
};

typedef struct {
    const ec_level *level;
    uint64_t salt;    /* seeds the ranks */
    uint32_t *leader; /* the neighbour that each node follows; a hub follows itself */
    uint32_t *star;   /* the hub that each node's leaders end at */
} grouping;

/* Returns a node's random rank, an integer below 2^24. */
static float rank_of(uint64_t salt, uint32_t node) {
    return (float)(int32_t)(ec_mix(salt + node) >> 40);
}

/* Each node follows the neighbour with the highest rank * arc weight, among those of higher rank
 * than its own across a positive edge. For speed, a mask replaces the branch on that condition. */
static void choose_leaders(void *context, uint32_t first, uint32_t end, size_t slot) {
    (void)slot;
    const grouping state = *(const grouping *)context;
    const ec_level level = *state.level;
    for (uint32_t node = first; node < end; node++) {
        float own = rank_of(state.salt, node);
        uint64_t best = ec_keyed(0, EC_NONE);
        for (uint32_t arc = level.start[node]; arc < level.end[node]; arc++) {
            uint32_t other = level.neighbor[arc];
            float rank = rank_of(state.salt, other);
            float weight = ec_weight_at(&level, arc);
            uint32_t key = ec_float_key(rank * weight) & -(uint32_t)((rank > own) & (weight > 0));
            best = EC_MAX(best, ec_keyed(key, other));
        }
        state.leader[node] = best >> 32 ? (uint32_t)best : node;
    }
}

/* Follows each node's leaders to their end. Ranks rise along the way, so the path cannot loop. */
static void find_hubs(void *context, uint32_t first, uint32_t end, size_t slot) {
    (void)slot;
    const grouping state = *(const grouping *)context;
    for (uint32_t node = first; node < end; node++) {
        uint32_t hub = state.leader[state.leader[node]];
        while (state.leader[hub] != hub) {
            hub = state.leader[hub];
        }
        state.star[node] = hub;
    }
}

bool ec_start_from_stars(ec_search *search, const ec_level *level, ec_move_rule rule,
                         uint32_t *label, ec_error *error) {
    ec_coarse_level *stars = &search->levels[0];
    grouping state = {.level = level,
                      .salt = ec_random_bits(&search->random),
                      .leader = search->scratch,
                      .star = search->subcommunity};
    uint32_t nodes = level->node_count;
    ec_fill_identity(label, nodes);
    bool ok = ec_search_ranges(search, nodes, NODES_PER_ITEM, choose_leaders, &state, error) &&
              ec_search_ranges(search, nodes, NODES_PER_ITEM, find_hubs, &state, error) &&
              ec_aggregate_if_smaller(search, level, state.star, NULL, stars, error);
    if (ok && stars->level.node_count > 0) {
        ec_null_model penalty = search->penalty;
        search->penalty = ec_scale_null_model(penalty, RESOLUTION_FACTOR);
        ok = ec_move_nodes(search, &stars->level, stars->label, rule, NULL, error);
        search->penalty = penalty;
        ec_lift_labels(stars->label, state.star, nodes, label);
    }
    return ok && ec_move_nodes(search, level, label, rule, NULL, error);
}
