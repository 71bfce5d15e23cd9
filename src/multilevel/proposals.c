#include "multilevel/proposals.h"

#include <math.h>

/* A gain below this share of a node's strength may be the rounding of float weights. */
#define SMALLEST_GAIN 1e-6

enum {
    NODES_AT_ONCE = 64
};

/* A node that may gain by moving. */
typedef struct {
    uint32_t node;
    uint32_t tie_count;
    float inside;
    float staying; /* what a move must beat */
    double penalty;
} candidate;

/* Each is the other's inverse. Equal values are ordered by a scrambled label, or on a regular graph
 * all would lean the same way. EC_NONE stays the highest. */
#define SCRAMBLE 0x9E3779B1U
#define UNSCRAMBLE 0xE8B2F51U

/* Orders as the value does where that is positive, and needs no branch to compare. */
static inline int64_t ranked(double value, uint32_t label) {
    return (int64_t)ec_keyed(ec_float_key((float)value), ~(~label * SCRAMBLE));
}

static inline ec_proposal best_move(const double *strength, float *restrict sums,
                                    const ec_tie *ties, candidate next, bool favours_large) {
    int64_t best = ranked(EC_MAX(next.staying, 0), EC_NONE);
    /* A label's value only rises with its sum, so the highest on the way is the highest at last. */
    for (const ec_tie *tie = ties; tie < ties + next.tie_count; tie++) {
        float sum = sums[tie->label] += tie->weight;
        double value = sum - next.penalty * strength[tie->label];
        int64_t rank = ranked(favours_large ? value * strength[tie->label] : value, tie->label);
        best = EC_MAX(best, rank);
    }
    uint32_t target = ~(~(uint32_t)best * UNSCRAMBLE);
    ec_proposal move = {next.node, target, (target == EC_NONE ? 0 : sums[target]) - next.inside};
    for (const ec_tie *tie = ties; tie < ties + next.tie_count; tie++) {
        sums[tie->label] = 0;
    }
    return move;
}

static inline void wake_neighbors(const ec_large_level *level, const uint32_t *label,
                                  ec_proposal move, uint8_t *restrict woken) {
    for (size_t arc = level->start[move.node], end = level->end[move.node]; arc < end; arc++) {
        uint32_t neighbor = level->neighbor[arc];
        woken[neighbor] |= label[neighbor] != move.target;
    }
}

/* Exponentially distributed, as in the Metropolis rule. With more than `most`, the node would leave
 * to be alone. */
static inline double accepted_loss(const ec_pass *pass, uint32_t node, double strength,
                                   double most) {
    float uniform = (float)(int32_t)(1 + (ec_mix(pass->salt + node) >> 40)) * 0x1p-24F;
    double loss = -pass->heat * sqrt(strength) * logf(uniform);
    return EC_MIN(loss, most);
}

uint32_t ec_propose(const ec_shared_space *space, const ec_pass *pass, ec_tallies tallies,
                    const uint32_t *nodes, uint32_t count, ec_proposal *proposals) {
    const ec_large_level level = *pass->level;
    const ec_pass rule = *pass;
    const double *strength = space->strength;
    const double penalty = space->penalty;
    const double margin = rule.grows_pieces ? 0 : SMALLEST_GAIN + space->least_gain;
    uint32_t proposed = 0;
    for (const uint32_t *end = nodes + count; nodes < end;) {
        candidate candidates[NODES_AT_ONCE];
        size_t kept = 0;
        uint32_t listed = 0;
        for (; nodes < end && kept < NODES_AT_ONCE && listed < EC_TIES_AT_ONCE; nodes++) {
            ec_prefetch_rows(&level, nodes);
            ec_listed_ties ties =
                ec_list_ties(&level, rule.label, rule.fence, *nodes, tallies.ties + listed);
            double own = level.strength[*nodes];
            double staying =
                ties.inside + own * (margin - penalty * (strength[rule.label[*nodes]] - own));
            if (rule.heat > 0 && staying > 0) {
                double loss = accepted_loss(&rule, *nodes, own, staying);
                staying -= loss;
                ties.inside -= (float)loss;
            }
            candidates[kept] =
                (candidate){*nodes, ties.count, ties.inside, (float)staying, penalty * own};
            bool may_move = staying < ties.outside;
            kept += may_move;
            listed += ties.count & -(uint32_t)may_move;
        }
        for (uint32_t i = 0; level.node_count >= EC_UNCACHED_FROM && i < listed; i++) {
            __builtin_prefetch(&tallies.sums[tallies.ties[i].label]);
            __builtin_prefetch(&strength[tallies.ties[i].label]);
        }
        const ec_tie *ties = tallies.ties;
        uint32_t first = proposed;
        for (size_t i = 0; i < kept; ties += candidates[i++].tie_count) {
            proposals[proposed] =
                best_move(strength, tallies.sums, ties, candidates[i], rule.favours_large);
            proposed += (proposals[proposed].target != EC_NONE) | (candidates[i].staying < 0);
        }
        for (uint32_t i = first; rule.wakes && i < proposed; i++) {
            wake_neighbors(&level, rule.label, proposals[i], tallies.woken);
        }
    }
    return proposed;
}
