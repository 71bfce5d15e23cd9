/* The null model of an objective: the weight that it expects between two sets of nodes, and from
 * that the gain of a move or a merge.
 *
 * Each node has one to four node weights, and a set of nodes has their sums. The expected weight
 * between sets a and b is
 *
 *     E(a, b) = sum over k of factor[k] * a[k] * b[k]
 *
 * With m as the total edge weight, the objectives choose:
 *
 *     Objective        Node weights                   Factors
 *     modularity       strength                       1 / 2m
 *     constant Potts   1                              2m / n^2
 *     directed         out + in, out - in             1 / 2m, -1 / 2m
 *     bipartite        as directed, with every edge pointing from side 0 to side 1
 *     signed           one set for the positive edges, then one for the negative edges,
 *                      each with its own m, and the second with its factors negated
 *
 * Gains are in units of edge weight. ec_value_of_gain converts them to the objective's value. */
#ifndef EC_OBJECTIVE_NULL_MODEL_H
#define EC_OBJECTIVE_NULL_MODEL_H

#include <math.h>
#include <stdbool.h>
#include <string.h>

/* A weight below this is a rounding residue of weights that cancelled, and counts as 0. */
#define EC_NO_WEIGHT_BELOW 1e-32

enum {
    EC_MAX_NODE_WEIGHTS = 4
};

typedef struct {
    size_t node_weight_count;           /* how many weights each node has */
    double factor[EC_MAX_NODE_WEIGHTS]; /* may be negative */
    size_t negative_count; /* how many of the weights, at the end, describe negative edges */
} ec_null_model;

/* Points to the weights of node or set `index`, in an array that holds node_weight_count for
 * each. */
#define EC_NODE_WEIGHTS(model, array, index)                                                       \
    ((array) + (size_t)(index) * (model)->node_weight_count)

/* A range of indices k among a node's weights. It may be empty. */
typedef struct {
    size_t first; /* the weight at this index is the node's strength of that sign, or its size */
    size_t end;
} ec_node_weight_range;

/* Returns which node weights describe the positive edges (`sign` 1) or the negative ones (-1). */
static inline ec_node_weight_range ec_node_weights_of_sign(const ec_null_model *model, int sign) {
    size_t first_negative = model->node_weight_count - model->negative_count;
    return sign > 0
               ? (ec_node_weight_range){.first = 0, .end = first_negative}
               : (ec_node_weight_range){.first = first_negative, .end = model->node_weight_count};
}

/* Returns a model that expects `scale` times as much. This is how a resolution is applied. */
static inline ec_null_model ec_scale_null_model(ec_null_model model, double scale) {
    for (size_t k = 0; k < model.node_weight_count; k++) {
        model.factor[k] *= scale;
    }
    return model;
}

/* Copies the weights of `count` nodes or sets. */
static inline void ec_copy_node_weights(const ec_null_model *model, double *copy,
                                        const double *node_weights, size_t count) {
    memcpy(copy, node_weights, count * model->node_weight_count * sizeof *copy);
}

/* Sets the weights of `count` nodes or sets to 0. */
static inline void ec_clear_node_weights(const ec_null_model *model, double *node_weights,
                                         size_t count) {
    memset(node_weights, 0, count * model->node_weight_count * sizeof *node_weights);
}

/* Adds `times` the weights of one node or set to `sum`. Pass -1 to subtract them. */
static inline void ec_add_node_weights(const ec_null_model *model, double *sum,
                                       const double *node_weights, double times) {
    sum[0] += times * node_weights[0];
    for (size_t k = 1; k < model->node_weight_count; k++) {
        sum[k] += times * node_weights[k];
    }
}

/* Returns E(left, right), the weight that the model expects between two sets. */
static inline double ec_expected_weight(const ec_null_model *model, const double *left,
                                        const double *right) {
    double weight = model->factor[0] * left[0] * right[0];
    for (size_t k = 1; k < model->node_weight_count; k++) {
        weight += model->factor[k] * left[k] * right[k];
    }
    return weight;
}

/* Returns the magnitude of the weight that the model expects between two sets from positive edges
 * alone (`sign` 1) or negative edges alone (-1). The result is never negative. */
static inline double ec_expected_of_sign(const ec_null_model *model, int sign, const double *left,
                                         const double *right) {
    ec_node_weight_range range = ec_node_weights_of_sign(model, sign);
    double weight = 0;
    for (size_t k = range.first; k < range.end; k++) {
        weight += model->factor[k] * left[k] * right[k];
    }
    return sign * weight > 0 ? sign * weight : 0;
}

/* Returns the opposition to merging two sets that have `weight` between them. It serves as the
 * distance between sets in a signed graph. With E+ and E- as in ec_expected_of_sign:
 *
 *     against    = max(-weight, 0) + E+
 *     in favour  = max(weight, 0) + E-
 *     opposition = 2 * against / (against + in favour)
 *
 * It runs from 0 to 2, and the merge raises the objective if it is below 1. */
static inline double ec_opposition(const ec_null_model *model, double weight, const double *left,
                                   const double *right) {
    double positive = ec_expected_of_sign(model, 1, left, right);
    double against = weight < 0 ? positive - weight : positive;
    double all = fabs(weight) + positive + ec_expected_of_sign(model, -1, left, right);
    return all > EC_NO_WEIGHT_BELOW ? 2 * against / all : 1;
}

/* Returns (out - in) / (out + in) for a node or set, or 0 if the model has no direction or sides.
 * The model must not be signed. */
static inline double ec_out_in_imbalance(const ec_null_model *model, const double *node_weights) {
    return model->node_weight_count > 1 && node_weights[0] > 0 ? node_weights[1] / node_weights[0]
                                                               : 0;
}

/* Returns a set's positive strength divided by its negative strength, or infinity if it has no
 * negative strength. */
static inline double ec_sign_ratio(const ec_null_model *model, const double *node_weights) {
    size_t negative = ec_node_weights_of_sign(model, -1).first;
    if (model->negative_count == 0 || node_weights[negative] <= 0) {
        return INFINITY;
    }
    return negative > 0 ? node_weights[0] / node_weights[negative] : 0;
}

/* Estimates what a node with the given ec_sign_ratio gains, per unit of its negative strength, by
 * joining a community to which it has no edge. The null model expects negative weight between the
 * two, so such a move can gain. `node_weights` are the community's. The model must be signed. The
 * estimate ignores direction and sides. */
static inline double ec_nonadjacent_gain_rate(const ec_null_model *model, double sign_ratio,
                                              const double *node_weights) {
    size_t negative = ec_node_weights_of_sign(model, -1).first;
    double positive_rate = negative > 0 ? model->factor[0] * node_weights[0] : 0;
    return -model->factor[negative] * node_weights[negative] - sign_ratio * positive_rate;
}

/* Returns the gain of merging two sets that have `weight` between them: weight - E(left, right). */
static inline double ec_merge_gain(const ec_null_model *model, double weight, const double *left,
                                   const double *right) {
    return weight - ec_expected_weight(model, left, right);
}

/* Returns what `part` would lose by leaving `whole`, which contains it: weight - E(part, whole -
 * part). `weight` is the edge weight between the part and the rest of the whole. */
static inline double ec_staying_gain(const ec_null_model *model, double weight, const double *part,
                                     const double *whole) {
    weight -= model->factor[0] * part[0] * (whole[0] - part[0]);
    for (size_t k = 1; k < model->node_weight_count; k++) {
        weight -= model->factor[k] * part[k] * (whole[k] - part[k]);
    }
    return weight;
}

/* Returns the gain of moving `part` from `origin`, which contains it, to `target`. `weight_gained`
 * is the part's edge weight to the target minus its edge weight to the rest of the origin. */
static inline double ec_move_gain(const ec_null_model *model, double weight_gained,
                                  const double *part, const double *origin, const double *target) {
    return ec_merge_gain(model, weight_gained, part, target) -
           ec_staying_gain(model, 0, part, origin);
}

/* Whether each node has one weight, with a factor that is not negative. In this common case a merge
 * never gains more than its edge weight, and inner loops can use ec_penalty_per_weight and
 * ec_gain_with_penalty in place of ec_merge_gain. */
static inline bool ec_has_single_node_weight(const ec_null_model *model) {
    return model->node_weight_count == 1 && model->factor[0] >= 0;
}

/* Returns the weight that the model expects between this node and each unit of another set's
 * weight. The model must have a single node weight. */
static inline double ec_penalty_per_weight(const ec_null_model *model, const double *node_weight) {
    return model->factor[0] * node_weight[0];
}

/* Returns ec_merge_gain for a model with a single node weight, given one side's
 * ec_penalty_per_weight. */
static inline double ec_gain_with_penalty(double weight, double penalty_per_weight,
                                          double other_node_weight) {
    return weight - penalty_per_weight * other_node_weight;
}

#endif
