#include "search/leiden/best_move.h"

/* A gain below this share of a node's ties may be the rounding of float weights. */
#define SMALLEST_GAIN 1e-6F
#define MAX_SLACK 1023.0F

enum {
    NODES_AT_ONCE = 64
};

/* Copies, which no store can alias. */
typedef struct {
    ec_level level;
    ec_choice rule;
    ec_null_model penalty;
    ec_thread_workspace room;
    const double *node_weight;
    uint16_t *slack;
    float margin;            /* that a move must gain, as a share of the node's ties */
    float margin_per_member; /* beyond the first, for the strength that lies inside it */
    bool has_limits;
    bool has_signs;
    bool is_plain; /* it has one mass, and neither of those */
} chooser;

/* A node that may gain by moving. */
typedef struct {
    uint32_t node;
    uint32_t tie_count;
    float inside;
    float staying; /* what a move must beat */
} candidate;

/* The best place but its own: a label, or EC_NONE to be alone. */
typedef struct {
    uint32_t label;
    float weight;
    float gain;
} offer;

int64_t ec_added_fault(const ec_limits *limits, uint32_t size, uint32_t origin, uint32_t target) {
    if ((limits->keeps_count && (origin == size || target == 0)) ||
        ec_has_two_fixed_groups(target + size)) {
        return INT64_MAX;
    }
    return (int64_t)ec_size_violation(limits, origin - size) +
           ec_size_violation(limits, target + size) - ec_size_violation(limits, origin) -
           ec_size_violation(limits, target);
}

/* A move that mends a size is made whatever it costs, and one that spoils a size never. */
typedef struct {
    const ec_search *search;
    const ec_null_model *penalty;
    const ec_limits *limits; /* NULL if there are none */
    const double *node_weight;
    uint32_t size;
    uint32_t origin_size;
    int64_t lowest_fault;
    offer best;
} bidding;

EC_INLINE void bid(bidding *state, uint32_t label, float weight) {
    const ec_search *search = state->search;
    double gain = ec_merge_gain(state->penalty, weight, state->node_weight,
                                EC_NODE_WEIGHTS(state->penalty, search->node_weight, label));
    int64_t fault = 0;
    if (state->limits) {
        fault = ec_added_fault(state->limits, state->size, state->origin_size, search->size[label]);
    }
    if (fault < state->lowest_fault || (fault == state->lowest_fault && gain > state->best.gain)) {
        state->best = (offer){.label = label, .weight = weight, .gain = (float)gain};
        state->lowest_fault = fault;
    }
}

/* For any null model and limits. */
EC_INLINE offer best_offer(const ec_search *search, const chooser *from,
                           const ec_community_link *ties, candidate next) {
    const ec_choice *choice = &from->rule;
    float *sums = from->room.sums;
    bidding state = {.search = search,
                     .penalty = &from->penalty,
                     .node_weight =
                         EC_NODE_WEIGHTS(&from->penalty, from->level.node_weight, next.node),
                     .best.label = EC_NONE};
    if (from->has_limits) {
        state.limits = &search->limits;
        state.size = ec_node_size(&from->level, next.node);
        state.origin_size = search->size[choice->label[next.node]];
        int64_t alone_fault = ec_added_fault(state.limits, state.size, state.origin_size, 0);
        state.lowest_fault = EC_MIN(alone_fault, 0);
        state.best.gain = alone_fault > 0 ? -FLT_MAX : 0;
    }
    for (const ec_community_link *tie = ties; tie < ties + next.tie_count; tie++) {
        sums[tie->label] = ec_add_weight(sums[tie->label], tie->weight);
    }
    if (search->has_signs && !choice->parent_community) {
        uint32_t havens[EC_MAX_NONADJACENT_CANDIDATES];
        ec_nonadjacent_query seeker = {.node = next.node,
                                       .label = choice->label[next.node],
                                       .node_weight = state.node_weight,
                                       .sums = sums};
        for (uint32_t left =
                 ec_list_nonadjacent_candidates(&search->havens, &search->penalty, seeker, havens);
             left-- > 0;) {
            if (search->size[havens[left]] > 0) {
                bid(&state, havens[left], 0);
            }
        }
    }
    for (const ec_community_link *tie = ties; tie < ties + next.tie_count; tie++) {
        if (sums[tie->label] != 0) {
            bid(&state, tie->label, sums[tie->label]);
            sums[tie->label] = 0;
        }
    }
    if (state.lowest_fault < 0) {
        state.best.gain = FLT_MAX;
    }
    return state.best;
}

/* Each is the other's inverse. Equal gains are ordered by a scrambled label, or on a regular graph
 * all would lean the same way. EC_NONE stays the highest. */
#define SCRAMBLE 0x9E3779B1U
#define UNSCRAMBLE 0xE8B2F51U

/* Orders as the gain does where that is positive, and needs no branch to compare. */
static inline int64_t ranked(double gain, uint32_t label) {
    return (int64_t)ec_keyed(ec_float_key((float)gain), ~(~label * SCRAMBLE));
}

/* The same for one mass and no limits, which is where the time goes. A label's gain only rises with
 * its sum, so the highest on the way is the highest at last. */
EC_INLINE offer best_offer_of_one_node_weight(const double *node_weight, double pull,
                                              bool favours_large, float *restrict sums,
                                              const ec_community_link *ties, uint32_t count) {
    int64_t best = ranked(0, EC_NONE);
    for (const ec_community_link *tie = ties; tie < ties + count; tie++) {
        float sum = sums[tie->label] += tie->weight;
        double gain = ec_gain_with_penalty(sum, pull, node_weight[tie->label]);
        int64_t rank = ranked(favours_large ? gain * node_weight[tie->label] : gain, tie->label);
        best = EC_MAX(best, rank);
    }
    uint32_t label = ~(~(uint32_t)best * UNSCRAMBLE);
    offer found = {.label = label,
                   .weight = label == EC_NONE ? 0 : sums[label],
                   .gain = ec_key_float((uint32_t)(best >> 32))};
    for (const ec_community_link *tie = ties; tie < ties + count; tie++) {
        sums[tie->label] = 0;
    }
    return found;
}

/* Moves nearby pull a node this way and that, so their weights add up in squares, and are held
 * against the square of its lead. Each may count twice: for a rival, and against its own. These are
 * whole numbers, which add up alike in any order. */
static inline int in_nudges(const ec_choice *choice, float weight) {
    float root = EC_MAX(weight, 0) * choice->nudge_scale;
    return 1 + (int)EC_MIN(root * root, MAX_SLACK);
}

static inline uint16_t slack_of(const ec_choice *choice, float lead) {
    return (uint16_t)in_nudges(choice, lead / 2);
}

/* The mask spares an unpredictable branch. */
EC_INLINE void nudge_neighbors(const ec_level *level, const ec_choice *choice, ec_move move,
                               uint16_t *restrict nudge) {
    for (size_t arc = level->start[move.node], end = level->end[move.node]; arc < end; arc++) {
        uint32_t neighbor = level->neighbor[arc];
        float weight = ec_weight_at(level, arc);
        bool is_unsettled = ec_is_unsettled(weight, choice->label[neighbor] == move.target);
        int sum = nudge[neighbor] + (in_nudges(choice, fabsf(weight)) & -(int)is_unsettled);
        nudge[neighbor] = (uint16_t)EC_MIN(sum, 1 + (int)MAX_SLACK);
    }
}

/* Exponentially distributed, as in the Metropolis rule. */
static inline float accepted_loss(const ec_choice *choice, uint32_t node, float ties) {
    float uniform = (float)(int32_t)(1 + (ec_mix(choice->salt + node) >> 40)) * 0x1p-24F;
    return -choice->heat * sqrtf(ties) * logf(uniform);
}

static inline float absolute_weight(const ec_level *level, uint32_t node) {
    float sum = 0;
    for (uint32_t arc = level->start[node]; arc < level->end[node]; arc++) {
        sum += fabsf(ec_weight_at(level, arc));
    }
    return sum;
}

/* Lists the ties of nodes until there are enough, and keeps those nodes that may gain. */
EC_INLINE const uint32_t *list_candidates(const chooser *state, const uint32_t *nodes,
                                          const uint32_t *end, candidate *candidates,
                                          size_t *count) {
    const ec_level *level = &state->level;
    const ec_choice *rule = &state->rule;
    const ec_null_model *penalty = &state->penalty;
    size_t kept = 0;
    uint32_t listed = 0;
    for (; nodes < end && kept < NODES_AT_ONCE && listed < EC_TIES_AT_ONCE; nodes++) {
        ec_prefetch_rows(level, nodes);
        ec_listed_links ties = ec_list_community_links(level, rule->label, rule->parent_community,
                                                       *nodes, state->room.ties + listed);
        float all = state->has_signs ? absolute_weight(level, *nodes) : ties.inside + ties.outside;
        float margin = state->margin * all;
        if (state->margin_per_member > 0) {
            margin +=
                state->margin_per_member * (float)(ec_nodes_of(ec_node_size(level, *nodes)) - 1);
        }
        float staying = (float)ec_staying_gain(
            penalty, ties.inside + margin, EC_NODE_WEIGHTS(penalty, level->node_weight, *nodes),
            EC_NODE_WEIGHTS(penalty, state->node_weight, rule->label[*nodes]));
        if (rule->heat > 0 && staying > 0) {
            /* With more, the node would leave to be alone. */
            float loss = fminf(accepted_loss(rule, *nodes, all), staying);
            staying -= loss;
            ties.inside -= loss;
        }
        candidates[kept] = (candidate){*nodes, ties.count, ties.inside, staying};
        state->slack[*nodes] = slack_of(rule, staying - ties.outside);
        /* Without a branch, which would be mispredicted for every other node. */
        bool may_move = (staying < ties.outside) | state->has_limits | state->has_signs;
        kept += may_move;
        listed += ties.count & -(uint32_t)may_move;
    }
    for (uint32_t i = 0; level->node_count >= EC_UNCACHED_FROM && i < listed; i++) {
        __builtin_prefetch(&state->room.sums[state->room.ties[i].label]);
        __builtin_prefetch(EC_NODE_WEIGHTS(penalty, state->node_weight, state->room.ties[i].label));
    }
    *count = kept;
    return nodes;
}

EC_INLINE uint32_t choose_moves(const ec_search *search, chooser state, const uint32_t *nodes,
                                const uint32_t *end, ec_move *moves) {
    uint32_t chosen = 0;
    while (nodes < end) {
        candidate candidates[NODES_AT_ONCE];
        size_t count = 0;
        nodes = list_candidates(&state, nodes, end, candidates, &count);
        const ec_community_link *ties = state.room.ties;
        uint32_t first = chosen;
        for (const candidate *next = candidates; next < candidates + count; next++) {
            offer best;
            if (state.is_plain) {
                double pull =
                    ec_penalty_per_weight(&state.penalty, &state.level.node_weight[next->node]);
                best =
                    best_offer_of_one_node_weight(state.node_weight, pull, state.rule.favours_large,
                                                  state.room.sums, ties, next->tie_count);
            } else {
                best = best_offer(search, &state, ties, *next);
            }
            ties += next->tie_count;
            state.slack[next->node] = slack_of(&state.rule, next->staying - best.gain);
            moves[chosen] = (ec_move){next->node, best.label, best.weight - next->inside};
            chosen += best.gain > next->staying;
        }
        for (uint32_t i = first; state.rule.nudge_scale > 0 && i < chosen; i++) {
            nudge_neighbors(&state.level, &state.rule, moves[i], state.room.nudge);
        }
    }
    return chosen;
}

/* The one place where the common case gets code of its own: the compiler drops what these constants
 * rule out. */
uint32_t ec_choose_moves(const ec_search *search, const ec_choice *choice,
                         const ec_thread_workspace *tallies, const uint32_t *nodes, uint32_t count,
                         ec_move *moves) {
    chooser state = {.level = *choice->level,
                     .rule = *choice,
                     .penalty = search->penalty,
                     .room = *tallies,
                     .node_weight = search->node_weight,
                     .slack = search->slack,
                     .has_limits = !choice->grows_pieces && ec_has_limits(&search->limits),
                     .has_signs = search->has_signs};
    if (!choice->grows_pieces) {
        state.margin = SMALLEST_GAIN + (float)search->limits.min_gain;
        state.margin_per_member = (float)(search->limits.min_gain * search->mean_strength);
    }
    if (!ec_has_single_node_weight(&state.penalty) || state.has_limits || state.has_signs) {
        return choose_moves(search, state, nodes, nodes + count, moves);
    }
    state.is_plain = true;
    state.penalty.node_weight_count = 1;
    if (choice->parent_community) {
        return choose_moves(search, state, nodes, nodes + count, moves);
    }
    state.rule.parent_community = NULL;
    state.rule.favours_large = false;
    return choose_moves(search, state, nodes, nodes + count, moves);
}
