#include "search/choice.h"

/* A gain below this share of a node's ties may be the rounding of float weights. */
#define SMALLEST_GAIN 1e-6F
#define MOST_SLACK 1023.0F

enum {
    NODES_AT_ONCE = 64
};

/* Copies, which no store can alias. */
typedef struct {
    ec_level level;
    ec_choice rule;
    ec_null_model penalty;
    ec_tallies room;
    const double *mass;
    uint16_t *slack;
    float margin;            /* that a move must gain, as a share of the node's ties */
    float margin_per_member; /* beyond the first, for the strength that lies inside it */
    bool is_plain;           /* it has one mass, and no limits */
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
        ec_has_two_anchors(target + size)) {
        return INT64_MAX;
    }
    return (int64_t)ec_size_fault(limits, origin - size) + ec_size_fault(limits, target + size) -
           ec_size_fault(limits, origin) - ec_size_fault(limits, target);
}

/* For any null model and limits. A move that mends a size is made whatever it costs, and one that
 * spoils a size never. */
EC_INLINE offer best_offer(const ec_search *search, const ec_choice *choice, float *sums,
                           const ec_tie *ties, candidate next) {
    const ec_null_model *penalty = &search->penalty;
    const ec_limits *limits = choice->grows_pieces ? &(ec_limits){0} : &search->limits;
    const double *own = EC_MASSES(penalty, choice->level->mass, next.node);
    uint32_t size = ec_node_size(choice->level, next.node);
    uint32_t origin = search->size[choice->label[next.node]];
    int64_t alone_fault = ec_added_fault(limits, size, origin, 0);
    int64_t lowest_fault = EC_MIN(alone_fault, 0);
    offer best = {.label = EC_NONE, .gain = alone_fault > 0 ? -FLT_MAX : 0};
    for (const ec_tie *tie = ties; tie < ties + next.tie_count; tie++) {
        sums[tie->label] += tie->weight;
    }
    for (const ec_tie *tie = ties; tie < ties + next.tie_count; tie++) {
        float weight = sums[tie->label];
        if (weight == 0) {
            continue;
        }
        sums[tie->label] = 0;
        double gain =
            ec_merge_gain(penalty, weight, own, EC_MASSES(penalty, search->mass, tie->label));
        int64_t fault = ec_added_fault(limits, size, origin, search->size[tie->label]);
        if (fault < lowest_fault || (fault == lowest_fault && gain > best.gain)) {
            best = (offer){.label = tie->label, .weight = weight, .gain = (float)gain};
            lowest_fault = fault;
        }
    }
    if (lowest_fault < 0) {
        best.gain = FLT_MAX;
    }
    return best;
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
EC_INLINE offer best_offer_of_one_mass(const double *mass, double pull, bool favours_large,
                                       float *restrict sums, const ec_tie *ties, uint32_t count) {
    int64_t best = ranked(0, EC_NONE);
    for (const ec_tie *tie = ties; tie < ties + count; tie++) {
        float sum = sums[tie->label] += tie->weight;
        double gain = ec_gain_by_pull(sum, pull, mass[tie->label]);
        int64_t rank = ranked(favours_large ? gain * mass[tie->label] : gain, tie->label);
        best = EC_MAX(best, rank);
    }
    uint32_t label = ~(~(uint32_t)best * UNSCRAMBLE);
    offer found = {.label = label,
                   .weight = label == EC_NONE ? 0 : sums[label],
                   .gain = ec_key_float((uint32_t)(best >> 32))};
    for (const ec_tie *tie = ties; tie < ties + count; tie++) {
        sums[tie->label] = 0;
    }
    return found;
}

/* Moves nearby pull a node this way and that, so their weights add up in squares, and are held
 * against the square of its lead. Each may count twice: for a rival, and against its own. These are
 * whole numbers, which add up alike in any order. */
static inline int in_nudges(const ec_choice *choice, float weight) {
    float root = EC_MAX(weight, 0) * choice->nudge_scale;
    return 1 + (int)EC_MIN(root * root, MOST_SLACK);
}

static inline uint16_t slack_of(const ec_choice *choice, float lead) {
    return (uint16_t)in_nudges(choice, lead / 2);
}

/* Those that it joins only hold the firmer. The mask spares an unpredictable branch. */
EC_INLINE void nudge_neighbors(const ec_level *level, const ec_choice *choice, ec_move move,
                               uint16_t *restrict nudge) {
    for (size_t arc = level->start[move.node], end = level->end[move.node]; arc < end; arc++) {
        uint32_t neighbor = level->neighbor[arc];
        int amount = in_nudges(choice, ec_weight_at(level, arc));
        int sum = nudge[neighbor] + (amount & -(choice->label[neighbor] != move.target));
        nudge[neighbor] = (uint16_t)EC_MIN(sum, 1 + (int)MOST_SLACK);
    }
}

/* Exponentially distributed, as in the Metropolis rule. */
static inline float accepted_loss(const ec_choice *choice, uint32_t node, float ties) {
    float uniform = (float)(int32_t)(1 + (ec_mix(choice->salt + node) >> 40)) * 0x1p-24F;
    return -choice->heat * sqrtf(ties) * logf(uniform);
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
        ec_listed_ties ties =
            ec_list_ties(level, rule->label, rule->fence, *nodes, state->room.ties + listed);
        float all = ties.inside + ties.outside;
        float margin = state->margin * all;
        if (state->margin_per_member > 0) {
            margin +=
                state->margin_per_member * (float)(ec_nodes_of(ec_node_size(level, *nodes)) - 1);
        }
        float staying = (float)ec_staying_gain(
            penalty, ties.inside + margin, EC_MASSES(penalty, level->mass, *nodes),
            EC_MASSES(penalty, state->mass, rule->label[*nodes]));
        if (rule->heat > 0 && staying > 0) {
            /* With more, the node would leave to be alone. */
            float loss = fminf(accepted_loss(rule, *nodes, all), staying);
            staying -= loss;
            ties.inside -= loss;
        }
        candidates[kept] = (candidate){*nodes, ties.count, ties.inside, staying};
        state->slack[*nodes] = slack_of(rule, staying - ties.outside);
        /* Without a branch, which would be mispredicted for every other node. */
        bool may_move = (staying < ties.outside) | !state->is_plain;
        kept += may_move;
        listed += ties.count & -(uint32_t)may_move;
    }
    for (uint32_t i = 0; level->node_count >= EC_UNCACHED_FROM && i < listed; i++) {
        __builtin_prefetch(&state->room.sums[state->room.ties[i].label]);
        __builtin_prefetch(EC_MASSES(penalty, state->mass, state->room.ties[i].label));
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
        const ec_tie *ties = state.room.ties;
        uint32_t first = chosen;
        for (const candidate *next = candidates; next < candidates + count; next++) {
            offer best;
            if (state.is_plain) {
                double pull = ec_pull_of(&state.penalty, &state.level.mass[next->node]);
                best = best_offer_of_one_mass(state.mass, pull, state.rule.favours_large,
                                              state.room.sums, ties, next->tie_count);
            } else {
                best = best_offer(search, &state.rule, state.room.sums, ties, *next);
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
                         const ec_tallies *tallies, const uint32_t *nodes, uint32_t count,
                         ec_move *moves) {
    chooser state = {.level = *choice->level,
                     .rule = *choice,
                     .penalty = search->penalty,
                     .room = *tallies,
                     .mass = search->mass,
                     .slack = search->slack};
    if (!choice->grows_pieces) {
        state.margin = SMALLEST_GAIN + (float)search->limits.least_gain;
        state.margin_per_member = (float)(search->limits.least_gain * search->mean_strength);
    }
    if (!ec_has_one_mass(&state.penalty) ||
        (!choice->grows_pieces && ec_has_limits(&search->limits))) {
        return choose_moves(search, state, nodes, nodes + count, moves);
    }
    state.is_plain = true;
    state.penalty.mass_count = 1;
    if (choice->fence) {
        return choose_moves(search, state, nodes, nodes + count, moves);
    }
    state.rule.fence = NULL;
    state.rule.favours_large = false;
    return choose_moves(search, state, nodes, nodes + count, moves);
}
