/* What chance would give, and so what a move or a merge gains.
 *
 * Each node has a few masses, and a set of nodes has their sums. Between two sets, chance puts the
 * weight  sum over k of  factor[k] * mass[k] * other mass[k].  Gains are in edge weight. */
#ifndef EC_OBJECTIVE_NULL_MODEL_H
#define EC_OBJECTIVE_NULL_MODEL_H

#include <stdbool.h>
#include <string.h>

enum {
    EC_MOST_MASSES = 4
};

typedef struct {
    size_t mass_count;
    double factor[EC_MOST_MASSES]; /* of either sign */
} ec_null_model;

/* In an array of the masses of many nodes or sets, where those of one begin. */
#define EC_MASSES(model, array, index) ((array) + (size_t)(index) * (model)->mass_count)

static inline ec_null_model ec_scale_null_model(ec_null_model model, double scale) {
    for (size_t k = 0; k < model.mass_count; k++) {
        model.factor[k] *= scale;
    }
    return model;
}

/* Of so many nodes or sets, like the next. */
static inline void ec_copy_masses(const ec_null_model *model, double *copy, const double *masses,
                                  size_t count) {
    memcpy(copy, masses, count * model->mass_count * sizeof *copy);
}

static inline void ec_clear_masses(const ec_null_model *model, double *masses, size_t count) {
    memset(masses, 0, count * model->mass_count * sizeof *masses);
}

/* With a `times` of -1, it takes them away. */
static inline void ec_add_masses(const ec_null_model *model, double *sum, const double *masses,
                                 double times) {
    sum[0] += times * masses[0];
    for (size_t k = 1; k < model->mass_count; k++) {
        sum[k] += times * masses[k];
    }
}

static inline double ec_expected_weight(const ec_null_model *model, const double *left,
                                        const double *right) {
    double weight = model->factor[0] * left[0] * right[0];
    for (size_t k = 1; k < model->mass_count; k++) {
        weight += model->factor[k] * left[k] * right[k];
    }
    return weight;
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
    for (size_t k = 1; k < model->mass_count; k++) {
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
static inline bool ec_has_one_mass(const ec_null_model *model) {
    return model->mass_count == 1 && model->factor[0] >= 0;
}

static inline double ec_pull_of(const ec_null_model *model, const double *mass) {
    return model->factor[0] * mass[0];
}

static inline double ec_gain_by_pull(double weight, double pull, double other_mass) {
    return weight - pull * other_mass;
}

#endif
