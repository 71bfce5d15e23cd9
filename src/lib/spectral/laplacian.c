#include "spectral/laplacian.h"

#include <math.h>

enum {
    BOUND_ROUNDS = 6 /* power iterations that tighten the upper bound */
};

/* A relative margin on a model's upper bound, for the rounding in an aggregated network's
 * weights. */
#define MODEL_ROUNDING 1e-6

/* Returns the weighted degree without the self-loop, which has no part in the embedding. The
 * network's `strength` includes it. */
static double degree_of(const ec_network *network, uint32_t node) {
    double degree = 0;
    for (uint32_t arc = network->row_start[node]; arc < network->row_start[node + 1]; arc++) {
        degree += ec_arc_weight(network, arc);
    }
    return degree;
}

/* Fills `scale` with the diagonal of S, where the Laplacian is a diagonal matrix minus S A S. */
static void component_scales(const ec_network *network, const ec_objective *model,
                             uint32_t component, ec_laplacian_kind kind, double *scale) {
    uint32_t size = ec_component_size(network, component);
    if (model) {
        ec_model_degrees(network, component, kind == EC_REGULARIZED, scale);
        for (uint32_t row = 0; row < size; row++) {
            scale[row] = kind == EC_COMBINATORIAL ? 1 : 1 / sqrt(scale[row]);
        }
        return;
    }
    double total = 0;
    for (uint32_t row = 0; row < size; row++) {
        scale[row] = degree_of(network, network->component_start[component] + row);
        total += scale[row];
    }
    double tau = kind == EC_REGULARIZED ? total / size : 0;
    for (uint32_t row = 0; row < size; row++) {
        scale[row] = kind == EC_COMBINATORIAL || size == 1 ? 1 : 1 / sqrt(scale[row] + tau);
    }
}

void ec_laplacian_row_scales(const ec_network *network, const ec_objective *model,
                             ec_laplacian_kind kind, double *scale) {
    for (uint32_t component = 0; component < network->component_count; component++) {
        component_scales(network, model, component, kind,
                         scale + network->component_start[component]);
    }
}

/* Returns an upper bound on the eigenvalues. With |L| the matrix of absolute values and x any
 * positive vector, the largest (|L| x)_i / x_i is such a bound (Collatz and Wielandt), and a few
 * power iterations on x tighten it. `vector` holds the first x. Both arrays are overwritten. */
static double spectral_bound(const ec_laplacian *laplacian, double *vector, double *product) {
    double bound = INFINITY;
    for (int round = 0; round < BOUND_ROUNDS; round++) {
        ec_laplacian_apply(laplacian, vector, product);
        double largest = 0;
        for (uint32_t row = 0; row < laplacian->size; row++) {
            product[row] = 2 * laplacian->diagonal[row] * vector[row] - product[row];
            largest = EC_MAX(largest, product[row] / vector[row]);
        }
        for (uint32_t row = 0; row < laplacian->size; row++) {
            vector[row] = product[row] / largest;
        }
        bound = fmin(bound, largest);
    }
    return bound * (1 + 1e-9);
}

/* Turns the Laplacian into the model's operator: adds the scaled low-rank term, and sets the
 * diagonal, the degrees and the bounds to match. */
static bool add_model(const ec_objective *model, uint32_t component, ec_laplacian_kind kind,
                      const double *scale, ec_laplacian *laplacian, ec_error *error) {
    ec_null_model_term *term = &laplacian->term;
    if (!ec_null_model_term_init(term, model, component, kind == EC_REGULARIZED, &laplacian->arena,
                                 error)) {
        return false;
    }
    double highest = 0;
    for (uint32_t row = 0; row < laplacian->size; row++) {
        double square = scale[row] * scale[row];
        laplacian->degree[row] = term->degree[row];
        laplacian->diagonal[row] = (term->degree[row] - term->loop[row]) * square;
        highest = fmax(highest, term->degree[row] * square);
        for (size_t k = 0; k < term->rank; k++) {
            term->vectors[row * term->rank + k] *= scale[row];
        }
    }
    laplacian->upper_bound = highest * (1 + term->radius_bound) * (1 + MODEL_ROUNDING);
    laplacian->lower_bound = 1 - term->radius_bound;
    return true;
}

/* The Chebyshev filter needs an interval that is sure to hold the spectrum. The regularized
 * Laplacian is I - S A S, whose spectrum reaches no further below 1 than above it, so its lower
 * bound is 2 - upper_bound. */
bool ec_laplacian_build(const ec_network *network, const ec_objective *model, uint32_t component,
                        ec_laplacian_kind kind, ec_laplacian *laplacian, ec_error *error) {
    uint32_t first = network->component_start[component];
    uint32_t size = ec_component_size(network, component);
    uint32_t first_arc = network->row_start[first];
    uint32_t arcs = network->row_start[first + size] - first_arc;
    *laplacian = (ec_laplacian){.size = size};
    ec_arena *arena = &laplacian->arena;
    laplacian->row_start = EC_ARRAY(arena, uint32_t, size + 1);
    laplacian->column = EC_ARRAY(arena, uint32_t, arcs);
    laplacian->value = EC_ARRAY(arena, double, arcs);
    laplacian->single_value = EC_ARRAY(arena, float, arcs);
    laplacian->diagonal = EC_ARRAY(arena, double, size);
    laplacian->degree = EC_ARRAY(arena, double, size);
    double *scale = EC_ARRAY(arena, double, size);
    double *scratch = EC_ARRAY(arena, double, size);
    if (!ec_arena_ok(arena, error)) {
        return false;
    }
    component_scales(network, model, component, kind, scale);
    for (uint32_t row = 0; row < size; row++) {
        laplacian->row_start[row + 1] = network->row_start[first + row + 1] - first_arc;
        for (uint32_t arc = laplacian->row_start[row]; arc < laplacian->row_start[row + 1]; arc++) {
            uint32_t column = network->neighbor[first_arc + arc] - first;
            laplacian->column[arc] = column;
            laplacian->value[arc] =
                -ec_arc_weight(network, first_arc + arc) * (scale[row] * scale[column]);
            laplacian->single_value[arc] = (float)laplacian->value[arc];
        }
        laplacian->degree[row] = degree_of(network, first + row);
        laplacian->diagonal[row] = kind == EC_COMBINATORIAL ? laplacian->degree[row] : 1;
    }
    if (model) {
        return add_model(model, component, kind, scale, laplacian, error);
    }
    for (uint32_t row = 0; row < size; row++) {
        scale[row] = kind == EC_COMBINATORIAL ? laplacian->degree[row] : 1 / scale[row];
    }
    laplacian->upper_bound = spectral_bound(laplacian, scale, scratch);
    laplacian->lower_bound = kind == EC_REGULARIZED ? fmax(0, 2 - laplacian->upper_bound) : 0;
    return true;
}

void ec_laplacian_apply(const ec_laplacian *laplacian, const double *vector, double *product) {
    for (uint32_t row = 0; row < laplacian->size; row++) {
        double sum = laplacian->diagonal[row] * vector[row];
        for (uint32_t arc = laplacian->row_start[row]; arc < laplacian->row_start[row + 1]; arc++) {
            sum += laplacian->value[arc] * vector[laplacian->column[arc]];
        }
        product[row] = sum;
    }
    ec_add_null_model_term(
        &laplacian->term,
        (ec_term_product){
            .input = vector, .output = product, .stride = sizeof *vector, .columns = 1, .scale = 1},
        NULL);
}

bool ec_laplacian_trivial_vector(const ec_laplacian *laplacian, ec_laplacian_kind kind,
                                 float *vector) {
    if (kind == EC_REGULARIZED && laplacian->term.rank == 0) {
        return false;
    }
    double total = 0;
    for (uint32_t row = 0; row < laplacian->size; row++) {
        total += kind == EC_COMBINATORIAL ? 1 : laplacian->degree[row];
    }
    for (uint32_t row = 0; row < laplacian->size; row++) {
        vector[row] = (float)sqrt((kind == EC_COMBINATORIAL ? 1 : laplacian->degree[row]) / total);
    }
    return true;
}

void ec_laplacian_free(ec_laplacian *laplacian) {
    ec_arena_free(&laplacian->arena);
}
