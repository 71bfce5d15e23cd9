/* What chance would give, and so what a move or a merge gains.
 *
 * Each node has a few masses, and a set of nodes has their sums. Between two sets, chance puts the
 * weight  sum over k of  factor[k] * mass[k] * other mass[k].  Gains are in edge weight. */
#ifndef EC_OBJECTIVE_NULL_MODEL_H
#define EC_OBJECTIVE_NULL_MODEL_H

#include <math.h>
#include <stdbool.h>
#include <string.h>

/* Less is what is left where weights have cancelled. */
#define EC_NO_WEIGHT_BELOW 1e-32

enum {
    EC_MAX_NODE_WEIGHTS = 4
};

typedef struct {
    size_t node_weight_count;
    double factor[EC_MAX_NODE_WEIGHTS]; /* of either sign */
    size_t negative_count;              /* the last so many are those of negative weights */
} ec_null_model;

/* In an array of the masses of many nodes or sets, where those of one begin. */
#define EC_NODE_WEIGHTS(model, array, index)                                                       \
    ((array) + (size_t)(index) * (model)->node_weight_count)

typedef struct {
    size_t first; /* the mass that says how much of that sign a set has, if it has any */
    size_t end;
} ec_node_weight_range;

static inline ec_node_weight_range ec_node_weights_of_sign(const ec_null_model *model, int sign) {
    size_t border = model->node_weight_count - model->negative_count;
    return sign > 0 ? (ec_node_weight_range){.first = 0, .end = border}
                    : (ec_node_weight_range){.first = border, .end = model->node_weight_count};
}

static inline ec_null_model ec_scale_null_model(ec_null_model model, double scale) {
    for (size_t k = 0; k < model.node_weight_count; k++) {
        model.factor[k] *= scale;
    }
    return model;
}

/* Of so many nodes or sets, like the next. */
static inline void ec_copy_node_weights(const ec_null_model *model, double *copy,
                                        const double *node_weights, size_t count) {
    memcpy(copy, node_weights, count * model->node_weight_count * sizeof *copy);
}

static inline void ec_clear_node_weights(const ec_null_model *model, double *node_weights,
                                         size_t count) {
    memset(node_weights, 0, count * model->node_weight_count * sizeof *node_weights);
}

/* With a `times` of -1, it takes them away. */
static inline void ec_add_node_weights(const ec_null_model *model, double *sum,
                                       const double *node_weights, double times) {
    sum[0] += times * node_weights[0];
    for (size_t k = 1; k < model->node_weight_count; k++) {
        sum[k] += times * node_weights[k];
    }
}

static inline double ec_expected_weight(const ec_null_model *model, const double *left,
                                        const double *right) {
    double weight = model->factor[0] * left[0] * right[0];
    for (size_t k = 1; k < model->node_weight_count; k++) {
        weight += model->factor[k] * left[k] * right[k];
    }
    return weight;
}

/* The part of it that the weights of one sign, 1 or -1, account for. It is not negative. */
static inline double ec_expected_of_sign(const ec_null_model *model, int sign, const double *left,
                                         const double *right) {
    ec_node_weight_range range = ec_node_weights_of_sign(model, sign);
    double weight = 0;
    for (size_t k = range.first; k < range.end; k++) {
        weight += model->factor[k] * left[k] * right[k];
    }
    return sign * weight > 0 ? sign * weight : 0;
}

/* Of all that speaks for or against joining two sets, twice the share that is against. That runs
 * from 0 to 2, and below 1 the merge pays. */
static inline double ec_opposition(const ec_null_model *model, double weight, const double *left,
                                   const double *right) {
    double null_model = ec_expected_of_sign(model, 1, left, right);
    double against = weight < 0 ? null_model - weight : null_model;
    double all = fabs(weight) + null_model + ec_expected_of_sign(model, -1, left, right);
    return all > EC_NO_WEIGHT_BELOW ? 2 * against / all : 1;
}

/* What leaves a set less what enters it, as a share of both. The model has no negative weights. */
static inline double ec_out_in_imbalance(const ec_null_model *model, const double *node_weights) {
    return model->node_weight_count > 1 && node_weights[0] > 0 ? node_weights[1] / node_weights[0]
                                                               : 0;
}

/* A set's positive strength over its negative strength; infinite if it has none of that. */
static inline double ec_sign_ratio(const ec_null_model *model, const double *node_weights) {
    size_t negative = ec_node_weights_of_sign(model, -1).first;
    if (model->negative_count == 0 || node_weights[negative] <= 0) {
        return INFINITY;
    }
    return negative > 0 ? node_weights[0] / node_weights[negative] : 0;
}

/* About what a set with that ratio gains by joining these masses with no edge between them, for
 * each unit of its negative strength. The model has negative weights. */
static inline double ec_nonadjacent_gain_rate(const ec_null_model *model, double sign_ratio,
                                              const double *node_weights) {
    size_t negative = ec_node_weights_of_sign(model, -1).first;
    double crowding = negative > 0 ? model->factor[0] * node_weights[0] : 0;
    return -model->factor[negative] * node_weights[negative] - sign_ratio * crowding;
}

/* Of joining two sets that have this weight between them. */
static inline double ec_merge_gain(const ec_null_model *model, double weight, const double *left,
                                   const double *right) {
    return weight - ec_expected_weight(model, left, right);
}

/* The same, of a part and the rest of its whole: what the part would lose by leaving. */
static inline double ec_staying_gain(const ec_null_model *model, double weight, const double *part,
                                     const double *whole) {
    weight -= model->factor[0] * part[0] * (whole[0] - part[0]);
    for (size_t k = 1; k < model->node_weight_count; k++) {
        weight -= model->factor[k] * part[k] * (whole[k] - part[k]);
    }
    return weight;
}

/* `lead` is the part's weight to the target, less that to the rest of its origin. */
static inline double ec_move_gain(const ec_null_model *model, double lead, const double *part,
                                  const double *origin, const double *target) {
    return ec_merge_gain(model, lead, part, target) - ec_staying_gain(model, 0, part, origin);
}

/* The common case, for an inner loop. There a merge gains its weight less the one set's pull times
 * the other's mass, and so never more than its weight. */
static inline bool ec_has_single_node_weight(const ec_null_model *model) {
    return model->node_weight_count == 1 && model->factor[0] >= 0;
}

static inline double ec_penalty_per_weight(const ec_null_model *model, const double *node_weight) {
    return model->factor[0] * node_weight[0];
}

static inline double ec_gain_with_penalty(double weight, double pull, double other_node_weight) {
    return weight - pull * other_node_weight;
}

#endif
