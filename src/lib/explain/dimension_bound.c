#include "explain/dimension_bound.h"

#include "base/sort.h"

/* The terms of one community's Rayleigh quotient. Its vector x is the one that, in the coordinates
 * of the embedding, is constant on the community and 0 elsewhere. */
typedef struct {
    double form;                    /* x'Lx, without the null model's low-rank term */
    double norm;                    /* x'x */
    double projection[EC_MAX_RANK]; /* the dot product of x with each vector of that term */
} quotient;

static void sum_quotients(const ec_laplacian *laplacian, const uint32_t *label, const double *scale,
                          quotient *sums) {
    const ec_null_model_term *term = &laplacian->term;
    for (uint32_t row = 0; row < laplacian->size; row++) {
        double entry = 1 / scale[row];
        double product = laplacian->diagonal[row] * entry;
        for (uint32_t arc = laplacian->row_start[row]; arc < laplacian->row_start[row + 1]; arc++) {
            uint32_t column = laplacian->column[arc];
            product += label[column] == label[row] ? laplacian->value[arc] / scale[column] : 0;
        }
        quotient *own = &sums[label[row]];
        own->form += entry * product;
        own->norm += entry * entry;
        for (size_t k = 0; k < term->rank; k++) {
            own->projection[k] += entry * term->vectors[row * term->rank + k];
        }
    }
}

/* Returns the median quotient of the communities that have a node in the component. `values` is
 * scratch space for `count` numbers. */
static double median_of(const quotient *sums, uint32_t count, const ec_null_model_term *term,
                        double *values) {
    size_t used = 0;
    for (const quotient *own = sums; own < sums + count; own++) {
        double form = own->form;
        for (size_t k = 0; k < term->rank; k++) {
            form += term->factor[k] * own->projection[k] * own->projection[k];
        }
        if (own->norm > 0) {
            values[used++] = form / own->norm;
        }
    }
    ec_sort_doubles(values, used);
    return used > 0 ? values[used / 2] : 0;
}

bool ec_eigenvalue_bound(const ec_objective *model, ec_laplacian_kind kind,
                         const ec_partition *partition, double *bound, ec_error *error) {
    const ec_network *network = model->network;
    const ec_objective *own_operator = ec_needs_own_operator(model) ? model : NULL;
    ec_laplacian laplacian;
    bool ok = ec_laplacian_build(network, own_operator, 0, kind, &laplacian, error);
    double *scale = EC_ARRAY(&laplacian.arena, double, network->node_count);
    double *values = EC_ARRAY(&laplacian.arena, double, partition->count);
    quotient *sums = EC_ARRAY(&laplacian.arena, quotient, partition->count);
    ok = ok && ec_arena_ok(&laplacian.arena, error);
    if (ok) {
        ec_laplacian_row_scales(network, own_operator, kind, scale);
        sum_quotients(&laplacian, partition->label, scale, sums);
        *bound = median_of(sums, partition->count, &laplacian.term, values);
    }
    ec_laplacian_free(&laplacian);
    return ok;
}
