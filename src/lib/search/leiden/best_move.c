#include "search/leiden/best_move.h"

/* A gain below this share of a node's edge weight may be a rounding error of the float weights. */
#define MIN_RELATIVE_GAIN 1e-6F
/* The cap on a revisit threshold and on a neighbour change, which keeps them within 16 bits. */
#define MAX_CHANGE 1023.0F

enum {
    NODES_AT_ONCE = 64 /* the most candidates whose links are listed before they are summed */
};

/* What the inner loop reads. These are copies, so the compiler knows that no store aliases them. */
typedef struct {
    ec_level level;
    ec_move_criteria criteria;
    ec_null_model penalty;
    ec_thread_workspace workspace;
    const double *community_weight;
    uint16_t *revisit_threshold;
    float margin; /* what a move must gain, as a share of the node's edge weight */
    /* What it must also gain for each original node in it beyond the first. This stands for the
     * strength inside an aggregate node, which its arcs do not show. */
    float margin_per_member;
    bool has_limits;
    bool has_signs;
    bool is_common_case; /* one weight for each node, no limits and no signs */
} chooser;

/* A node that may gain by moving. */
typedef struct {
    uint32_t node;
    uint32_t link_count;
    float inside;       /* its weight to its own community */
    float staying_gain; /* what it gains by being in its own community, which a move must beat */
} candidate;

/* The best community for a node other than its own. */
typedef struct {
    uint32_t label; /* EC_NONE for a new, empty community */
    float weight;   /* from the node to that community */
    float gain;     /* compared with being alone */
} destination;

int64_t ec_added_violation(const ec_limits *limits, uint32_t size, uint32_t origin,
                           uint32_t target) {
    if ((limits->keeps_count && (origin == size || target == 0)) ||
        ec_has_two_fixed_groups(target + size)) {
        return INT64_MAX;
    }
    return (int64_t)ec_size_violation(limits, origin - size) +
           ec_size_violation(limits, target + size) - ec_size_violation(limits, origin) -
           ec_size_violation(limits, target);
}

/* The running comparison of one node's possible moves. They are ordered by added violation first,
 * and then by gain. So a move that reduces a size violation is chosen whatever it costs, and one
 * that increases it never is. */
typedef struct {
    const ec_search *search;
    const ec_null_model *penalty;
    const ec_limits *limits; /* NULL if there are none */
    const double *node_weight;
    uint32_t size; /* of the node */
    uint32_t origin_size;
    int64_t min_violation; /* the violation that `best` adds */
    destination best;
} comparison;

/* Makes community `label`, to which the node has `weight`, the best so far if it is better. */
EC_INLINE void consider_move(comparison *state, uint32_t label, float weight) {
    const ec_search *search = state->search;
    double gain = ec_merge_gain(state->penalty, weight, state->node_weight,
                                EC_NODE_WEIGHTS(state->penalty, search->community_weight, label));
    int64_t violation = 0;
    if (state->limits) {
        violation = ec_added_violation(state->limits, state->size, state->origin_size,
                                       search->community_size[label]);
    }
    if (violation < state->min_violation ||
        (violation == state->min_violation && gain > state->best.gain)) {
        state->best = (destination){.label = label, .weight = weight, .gain = (float)gain};
        state->min_violation = violation;
    }
}

/* Returns the best destination of a node under any null model and limits. It considers an empty
 * community, the non-adjacent candidates of a signed graph, and the communities in `links`. */
EC_INLINE destination best_destination(const ec_search *search, const chooser *from,
                                       const ec_community_link *links, candidate next) {
    const ec_move_criteria *criteria = &from->criteria;
    float *sums = from->workspace.sums;
    comparison state = {.search = search,
                        .penalty = &from->penalty,
                        .node_weight =
                            EC_NODE_WEIGHTS(&from->penalty, from->level.node_weight, next.node),
                        .best.label = EC_NONE};
    if (from->has_limits) {
        state.limits = &search->limits;
        state.size = ec_node_size(&from->level, next.node);
        state.origin_size = search->community_size[criteria->label[next.node]];
        int64_t violation_if_alone =
            ec_added_violation(state.limits, state.size, state.origin_size, 0);
        state.min_violation = EC_MIN(violation_if_alone, 0);
        state.best.gain = violation_if_alone > 0 ? -FLT_MAX : 0;
    }
    for (const ec_community_link *link = links; link < links + next.link_count; link++) {
        sums[link->label] = ec_add_weight(sums[link->label], link->weight);
    }
    if (search->has_signs && !criteria->parent_community) {
        uint32_t labels[EC_MAX_NONADJACENT_CANDIDATES];
        ec_nonadjacent_query query = {.node = next.node,
                                      .label = criteria->label[next.node],
                                      .node_weight = state.node_weight,
                                      .sums = sums};
        for (uint32_t left = ec_list_nonadjacent_candidates(&search->nonadjacent, &search->penalty,
                                                            query, labels);
             left-- > 0;) {
            if (search->community_size[labels[left]] > 0) {
                consider_move(&state, labels[left], 0);
            }
        }
    }
    for (const ec_community_link *link = links; link < links + next.link_count; link++) {
        if (sums[link->label] != 0) {
            consider_move(&state, link->label, sums[link->label]);
            sums[link->label] = 0;
        }
    }
    /* A move that reduces the violation must beat any gain from staying. */
    if (state.min_violation < 0) {
        state.best.gain = FLT_MAX;
    }
    return state.best;
}

/* Equal gains are ordered by a scrambled label; otherwise all nodes of a regular graph would lean
 * the same way. The two factors are inverses modulo 2^32. EC_NONE stays the highest label. */
#define SCRAMBLE 0x9E3779B1U
#define UNSCRAMBLE 0xE8B2F51U

/* Packs a gain and a label into one integer, so that the maximum needs no branch. Keys order as
 * their gains do, where those are positive. */
static inline int64_t rank_key(double gain, uint32_t label) {
    return (int64_t)ec_keyed(ec_float_key((float)gain), ~(~label * SCRAMBLE));
}

/* Returns the best destination of a node with one weight, no limits and no signs. Most of a
 * search's time is spent here. It takes the maximum while it is still summing the links: a
 * community's gain only rises with each link, so the highest partial gain is also the highest final
 * one. */
EC_INLINE destination best_destination_in_common_case(const double *community_weight,
                                                      double penalty_per_weight, bool favors_large,
                                                      float *restrict sums,
                                                      const ec_community_link *links,
                                                      uint32_t count) {
    int64_t best = rank_key(0, EC_NONE);
    for (const ec_community_link *link = links; link < links + count; link++) {
        float sum = sums[link->label] += link->weight;
        double gain = ec_gain_with_penalty(sum, penalty_per_weight, community_weight[link->label]);
        int64_t rank =
            rank_key(favors_large ? gain * community_weight[link->label] : gain, link->label);
        best = EC_MAX(best, rank);
    }
    uint32_t label = ~(~(uint32_t)best * UNSCRAMBLE);
    destination found = {.label = label,
                         .weight = label == EC_NONE ? 0 : sums[label],
                         .gain = ec_key_float((uint32_t)(best >> 32))};
    for (const ec_community_link *link = links; link < links + count; link++) {
        sums[link->label] = 0;
    }
    return found;
}

/* Converts an edge weight to units of neighbour change: 1 + (weight * change_scale)^2, capped.
 * Neighbours' moves push a node in random directions, like the steps of a random walk, so their
 * weights add up in squares. The units are integers, whose sum does not depend on the order in
 * which threads add them. */
static inline int change_units(const ec_move_criteria *criteria, float weight) {
    float scaled = EC_MAX(weight, 0) * criteria->change_scale;
    return 1 + (int)EC_MIN(scaled * scaled, MAX_CHANGE);
}

/* Returns the revisit threshold of a node whose own community beats the best other by `advantage`.
 * That is halved because a neighbour's move can count twice: against the node's own community, and
 * for the other. */
static inline uint16_t revisit_threshold_for(const ec_move_criteria *criteria, float advantage) {
    return (uint16_t)change_units(criteria, advantage / 2);
}

/* Adds the effect of a move to the change of each neighbour that it may prompt to move. For speed,
 * a mask replaces an unpredictable branch. */
EC_INLINE void record_neighbor_changes(const ec_level *level, const ec_move_criteria *criteria,
                                       ec_move move, uint16_t *restrict neighbor_change) {
    for (size_t arc = level->start[move.node], end = level->end[move.node]; arc < end; arc++) {
        uint32_t neighbor = level->neighbor[arc];
        float weight = ec_weight_at(level, arc);
        bool is_affected = ec_may_prompt_move(weight, criteria->label[neighbor] == move.target);
        int sum =
            neighbor_change[neighbor] + (change_units(criteria, fabsf(weight)) & -(int)is_affected);
        neighbor_change[neighbor] = (uint16_t)EC_MIN(sum, 1 + (int)MAX_CHANGE);
    }
}

/* Draws the loss that a node accepts while annealing. It is exponentially distributed, as in the
 * Metropolis rule. */
static inline float accepted_loss(const ec_move_criteria *criteria, uint32_t node,
                                  float total_weight) {
    float uniform = (float)(int32_t)(1 + (ec_mix(criteria->salt + node) >> 40)) * 0x1p-24F;
    return -criteria->temperature * sqrtf(total_weight) * logf(uniform);
}

static inline float absolute_weight(const ec_level *level, uint32_t node) {
    float sum = 0;
    for (uint32_t arc = level->start[node]; arc < level->end[node]; arc++) {
        sum += fabsf(ec_weight_at(level, arc));
    }
    return sum;
}

/* Lists the links of successive nodes until a buffer is full, and writes the nodes that may gain by
 * moving to `candidates`, and their number to *count. Returns the first node not yet examined. */
EC_INLINE const uint32_t *list_candidates(const chooser *state, const uint32_t *nodes,
                                          const uint32_t *end, candidate *candidates,
                                          size_t *count) {
    const ec_level *level = &state->level;
    const ec_move_criteria *criteria = &state->criteria;
    const ec_null_model *penalty = &state->penalty;
    size_t kept = 0;
    uint32_t listed = 0;
    for (; nodes < end && kept < NODES_AT_ONCE && listed < EC_LINKS_AT_ONCE; nodes++) {
        ec_prefetch_rows(level, nodes);
        ec_listed_links links =
            ec_list_community_links(level, criteria->label, criteria->parent_community, *nodes,
                                    state->workspace.links + listed);
        float total_weight =
            state->has_signs ? absolute_weight(level, *nodes) : links.inside + links.outside;
        float margin = state->margin * total_weight;
        if (state->margin_per_member > 0) {
            margin +=
                state->margin_per_member * (float)(ec_nodes_of(ec_node_size(level, *nodes)) - 1);
        }
        float staying_gain = (float)ec_staying_gain(
            penalty, links.inside + margin, EC_NODE_WEIGHTS(penalty, level->node_weight, *nodes),
            EC_NODE_WEIGHTS(penalty, state->community_weight, criteria->label[*nodes]));
        if (criteria->temperature > 0 && staying_gain > 0) {
            /* The loss is capped, or the node would leave to be alone. It is also taken off the
             * node's inside weight, so that the move still gains when it is checked again. */
            float loss = fminf(accepted_loss(criteria, *nodes, total_weight), staying_gain);
            staying_gain -= loss;
            links.inside -= loss;
        }
        candidates[kept] = (candidate){.node = *nodes,
                                       .link_count = links.count,
                                       .inside = links.inside,
                                       .staying_gain = staying_gain};
        state->revisit_threshold[*nodes] =
            revisit_threshold_for(criteria, staying_gain - links.outside);
        /* In the common case no move gains more than the node's weight to other communities. For
         * speed there is no branch, which would be mispredicted for every other node. */
        bool may_move = (staying_gain < links.outside) | state->has_limits | state->has_signs;
        kept += may_move;
        listed += links.count & -(uint32_t)may_move;
    }
    for (uint32_t i = 0; level->node_count >= EC_MIN_UNCACHED_NODES && i < listed; i++) {
        __builtin_prefetch(&state->workspace.sums[state->workspace.links[i].label]);
        __builtin_prefetch(
            EC_NODE_WEIGHTS(penalty, state->community_weight, state->workspace.links[i].label));
    }
    *count = kept;
    return nodes;
}

/* The body of ec_choose_moves, which is inlined once for each of its cases. */
EC_INLINE uint32_t choose_moves(const ec_search *search, chooser state, const uint32_t *nodes,
                                const uint32_t *end, ec_move *moves) {
    uint32_t chosen = 0;
    while (nodes < end) {
        candidate candidates[NODES_AT_ONCE];
        size_t count = 0;
        nodes = list_candidates(&state, nodes, end, candidates, &count);
        const ec_community_link *links = state.workspace.links;
        uint32_t first = chosen;
        for (const candidate *next = candidates; next < candidates + count; next++) {
            destination best;
            if (state.is_common_case) {
                double penalty_per_weight =
                    ec_penalty_per_weight(&state.penalty, &state.level.node_weight[next->node]);
                best = best_destination_in_common_case(
                    state.community_weight, penalty_per_weight, state.criteria.favors_large,
                    state.workspace.sums, links, next->link_count);
            } else {
                best = best_destination(search, &state, links, *next);
            }
            links += next->link_count;
            state.revisit_threshold[next->node] =
                revisit_threshold_for(&state.criteria, next->staying_gain - best.gain);
            moves[chosen] = (ec_move){.node = next->node,
                                      .target = best.label,
                                      .weight_gained = best.weight - next->inside};
            chosen += best.gain > next->staying_gain; /* no branch, for speed */
        }
        for (uint32_t i = first; state.criteria.change_scale > 0 && i < chosen; i++) {
            record_neighbor_changes(&state.level, &state.criteria, moves[i],
                                    state.workspace.neighbor_change);
        }
    }
    return chosen;
}

/* This is the only place where the common case gets code of its own. The assignments before the
 * later calls look redundant, but they give the compiler constants, and it drops the code that
 * those rule out from each inlined copy of choose_moves. */
uint32_t ec_choose_moves(const ec_search *search, const ec_move_criteria *criteria,
                         const ec_thread_workspace *workspace, const uint32_t *nodes,
                         uint32_t count, ec_move *moves) {
    chooser state = {.level = *criteria->level,
                     .criteria = *criteria,
                     .penalty = search->penalty,
                     .workspace = *workspace,
                     .community_weight = search->community_weight,
                     .revisit_threshold = search->revisit_threshold,
                     .has_limits = !criteria->is_refinement && ec_has_limits(&search->limits),
                     .has_signs = search->has_signs};
    if (!criteria->is_refinement) {
        state.margin = MIN_RELATIVE_GAIN + (float)search->limits.min_gain;
        state.margin_per_member = (float)(search->limits.min_gain * search->mean_strength);
    }
    if (!ec_has_single_node_weight(&state.penalty) || state.has_limits || state.has_signs) {
        return choose_moves(search, state, nodes, nodes + count, moves);
    }
    state.is_common_case = true;
    state.penalty.node_weight_count = 1;
    if (criteria->parent_community) {
        return choose_moves(search, state, nodes, nodes + count, moves);
    }
    state.criteria.parent_community = NULL;
    state.criteria.favors_large = false;
    return choose_moves(search, state, nodes, nodes + count, moves);
}
