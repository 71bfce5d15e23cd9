/* The approximate eigensolver: a few passes of Chebyshev-filtered subspace iteration, in floats.
 *
 * It works on M = (D + tau)^-1 A, where A is the adjacency matrix, D the degrees and tau their
 * mean. M is similar to I - L for the regularized Laplacian L, so its highest eigenvalues give the
 * lowest of L. Unlike L, it can be applied straight from the network's rows, with no scaled value
 * stored for each arc. M is symmetric in the inner product x' (D + tau) y. With a model, the term
 * of null_model_term.h is subtracted from A. */
#include "spectral/solver.h"

#include "base/random.h"
#include "spectral/kernel.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

enum {
    WIDTH = 16,       /* vectors in the block; a row is one cache line */
    BOTH = 2 * WIDTH, /* columns of `block` and `other` side by side */
    QUADS = WIDTH / 4,
    TILE = 128,       /* rows for each call of BLAS */
    PARTS = 32,       /* ranges of rows, each with its own partial Gram matrix */
    ARCS_AHEAD = 48,  /* how far ahead to prefetch */
    FIRST_DEGREE = 4, /* of the Chebyshev polynomial in the first pass */
    MAX_DEGREE = 16,
    MAX_PRODUCTS = 44 /* of M with the block, in the whole solve */
};

/* One pass may amplify the first vector by about e to this power. With more, rounding would lose
 * the other vectors beside it. */
#define MAX_GROWTH 9.0
/* A random graph's highest non-trivial eigenvalue of M is about 1 / sqrt(mean degree), and only
 * eigenvalues near that converge slowly. If all the wanted ones exceed it by this factor, half of
 * MAX_PRODUCTS is enough. */
#define CLEAR_OF_NOISE 1.5

typedef float quad __attribute__((vector_size(16)));

/* One node's entries in all vectors of the block. */
typedef union {
    quad quads[QUADS];
    float entries[WIDTH];
} row;

/* The step  other = scale * M * block - shift * block - keep * other. */
typedef struct {
    float scale;
    float shift;
    float keep;
} recurrence;

typedef struct {
    const ec_network *network;
    ec_task *task;
    uint32_t first; /* the component's first node */
    uint32_t size;
    uint32_t grain;        /* rows for each item of a parallel loop */
    float *inverse_degree; /* 1 / (degree + tau) for each node */
    ec_null_model_term term;
    row *block;
    row *other; /* the previous term of the recurrence, or M * block */
    recurrence step;
    /* For each part, the Gram matrix of `block` and `other` side by side. */
    double (*grams)[BOTH * BOTH];
    row rotation[WIDTH];  /* block * rotation gives the Ritz vectors */
    double values[WIDTH]; /* the Ritz values of M, highest first */
    double residuals[WIDTH];
    float *const *vectors; /* where the result goes */
} solver;

static bool for_each_range(solver *state, ec_range_body *body, uint32_t grain, ec_error *error) {
    return ec_parallel_ranges(state->task, state->size, grain, body, state, error);
}

/* Defines the sparse part of a recurrence step for one instruction set, in which a row takes
 * `parts` vector registers. */
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and attributes
#define DEFINE_PRODUCT(name, parts, attributes)                                                    \
    attributes static void name(void *context, uint32_t first, uint32_t end, size_t slot) {        \
        typedef float vector __attribute__((vector_size(sizeof(row) / (parts)), may_alias));       \
        (void)slot;                                                                                \
        const solver *state = context;                                                             \
        const uint32_t *start = state->network->row_start + state->first;                          \
        const uint32_t *neighbor = state->network->neighbor;                                       \
        const float *weight = state->network->float_weight;                                        \
        vector(*block)[parts] = (void *)state->block;                                              \
        vector(*other)[parts] = (void *)state->other;                                              \
        const double *loop = state->term.loop;                                                     \
        const recurrence step = state->step;                                                       \
        const size_t offset = state->first;                                                        \
        const size_t last = start[state->size] - 1;                                                \
        for (size_t node = first, arc = start[first]; node < end; node++) {                        \
            vector sum[parts] = {{0}};                                                             \
            for (size_t stop = start[node + 1]; arc < stop; arc++) {                               \
                __builtin_prefetch(block[neighbor[EC_MIN(arc + ARCS_AHEAD, last)] - offset]);      \
                const vector *input = block[neighbor[arc] - offset];                               \
                for (size_t i = 0; i < (parts); i++) {                                             \
                    sum[i] += (weight ? weight[arc] : 1) * input[i];                               \
                }                                                                                  \
            }                                                                                      \
            float scale = step.scale * state->inverse_degree[node];                                \
            float shift = step.shift - (loop ? scale * (float)loop[node] : 0);                     \
            for (size_t i = 0; i < (parts); i++) {                                                 \
                other[node][i] =                                                                   \
                    scale * sum[i] - shift * block[node][i] - step.keep * other[node][i];          \
            }                                                                                      \
        }                                                                                          \
    }
// NOLINTEND(bugprone-macro-parentheses)

DEFINE_PRODUCT(portable_product, QUADS, )
#ifdef __x86_64__
DEFINE_PRODUCT(avx2_product, 2, __attribute__((target("avx2,fma"))))
#endif

/* Takes one step of the recurrence, with the null model's term, and leaves the result in
 * `other`. */
static bool multiply(solver *state, recurrence step, ec_error *error) {
    ec_range_body *product = portable_product;
#ifdef __x86_64__
    if (ec_best_instruction_set() != EC_PORTABLE) {
        product = avx2_product;
    }
#endif
    state->step = step;
    if (!for_each_range(state, product, state->grain, error)) {
        return false;
    }
    ec_term_product low_rank = {.input = state->block,
                                .output = state->other,
                                .stride = sizeof(row),
                                .columns = WIDTH,
                                .is_single = true,
                                .scale = -step.scale,
                                .row_scale = state->inverse_degree};
    ec_add_null_model_term(&state->term, low_rank, state->task->thread_pool);
    return true;
}

/* Multiplies the block by the Chebyshev polynomial of M of this degree that stays within [-1, 1]
 * for eigenvalues from `low` to `high`, and so amplifies those above. */
static bool filter(solver *state, double low, double high, unsigned degree, ec_error *error) {
    bool ok = true;
    for (unsigned step = 0; ok && step < degree; step++) {
        double factor = step == 0 ? 1 : 2;
        recurrence next = {.scale = (float)(2 * factor / (high - low)),
                           .shift = (float)(factor * (high + low) / (high - low)),
                           .keep = step > 0 ? 1.0F : 0.0F};
        ok = multiply(state, next, error);
        row *newest = state->other;
        state->other = state->block;
        state->block = newest;
    }
    return ok;
}

static uint32_t part_size(const solver *state) {
    return (uint32_t)ec_divide_up(state->size, PARTS);
}

/* Computes one part's Gram matrix of `block` and `other`, in the inner product of D + tau. */
static void sum_gram(void *context, uint32_t first, uint32_t end, size_t slot) {
    (void)slot;
    const solver *state = context;
    double *gram = memset(state->grams[first / part_size(state)], 0, sizeof *state->grams);
    ec_enter_blas(state->task->thread_pool);
    for (; first < end; first += TILE) {
        double tile[TILE][BOTH];
        uint32_t rows = EC_MIN(TILE, end - first);
        for (uint32_t i = 0; i < rows; i++) {
            float scale = 1 / sqrtf(state->inverse_degree[first + i]);
            for (size_t j = 0; j < WIDTH; j++) {
                tile[i][j] = scale * state->block[first + i].entries[j];
                tile[i][WIDTH + j] = scale * state->other[first + i].entries[j];
            }
        }
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, BOTH, BOTH, (int)rows, 1, *tile, BOTH,
                    *tile, BOTH, 1, gram, BOTH);
    }
    ec_leave_blas(state->task->thread_pool);
}

/* With X the block, the Gram matrix holds X'X, X'(MX) and (MX)'(MX). Solves the generalized
 * eigenproblem of the first two for `values` and `rotation`, and gets `residuals` from the
 * third. */
static bool solve_projected(solver *state, ec_error *error) {
    double(*gram)[BOTH] = (void *)state->grams[0];
    for (size_t part = 1; part < PARTS; part++) {
        cblas_daxpy(BOTH * BOTH, 1, state->grams[part], 1, *gram, 1);
    }
    double values[WIDTH];
    double work[4 * WIDTH];
    ec_enter_blas(state->task->thread_pool);
    bool solved = isfinite(cblas_dasum(BOTH * BOTH, *gram, 1)) &&
                  LAPACKE_dsygv_work(LAPACK_COL_MAJOR, 1, 'V', 'L', WIDTH, gram[WIDTH], BOTH, *gram,
                                     BOTH, values, work, 4 * WIDTH) == 0;
    ec_leave_blas(state->task->thread_pool);
    for (size_t j = 0; solved && j < WIDTH; j++) {
        const double *vector = gram[BOTH - 1 - j];
        double image_square = 0;
        for (size_t i = 0; i < WIDTH; i++) {
            state->rotation[i].entries[j] = (float)vector[i];
            image_square += vector[i] * cblas_ddot(WIDTH, gram[WIDTH + i] + WIDTH, 1, vector, 1);
        }
        state->values[j] = values[WIDTH - 1 - j];
        state->residuals[j] = sqrt(fmax(image_square - state->values[j] * state->values[j], 0));
    }
    return solved || EC_STALL(error, "block");
}

static void rotate(void *context, uint32_t first, uint32_t end, size_t slot) {
    (void)slot;
    const solver *state = context;
    for (uint32_t node = first; node < end; node++) {
        row sum = {{{0}}};
        for (size_t j = 0; j < WIDTH; j++) {
            for (size_t i = 0; i < QUADS; i++) {
                sum.quads[i] += state->block[node].entries[j] * state->rotation[j].quads[i];
            }
        }
        state->block[node] = sum;
    }
}

/* Replaces the block with the Ritz vectors of its span, highest value first. */
static bool rayleigh_ritz(solver *state, ec_error *error) {
    return multiply(state, (recurrence){.scale = 1}, error) &&
           for_each_range(state, sum_gram, part_size(state), error) &&
           solve_projected(state, error) && for_each_range(state, rotate, state->grain, error);
}

/* Fills in the starting vectors. The first eigenvector is known to be positive, so the first vector
 * starts positive. The others are random. */
static void start_block(void *context, uint32_t first, uint32_t end, size_t slot) {
    (void)slot;
    const solver *state = context;
    ec_random random = ec_random_stream(0, first);
    for (uint32_t node = first; node < end; node++) {
        for (size_t j = 0; j < WIDTH; j++) {
            state->block[node].entries[j] = sqrtf(state->inverse_degree[node]) *
                                            (j == 0 ? 1 : (float)ec_random_signed(&random));
        }
    }
}

/* Writes the result: an eigenvector of M times sqrt(D + tau) is an eigenvector of L. */
static void take_vectors(void *context, uint32_t first, uint32_t end, size_t slot) {
    (void)slot;
    const solver *state = context;
    for (uint32_t node = first; node < end; node++) {
        float scale = 1 / sqrtf(state->inverse_degree[node]);
        for (size_t j = 0; j < EC_APPROXIMATE_COLUMNS; j++) {
            state->vectors[j][node] = scale * state->block[node].entries[j];
        }
    }
}

/* Fills inverse_degree, and returns a bound on the absolute values of M's eigenvalues. Without a
 * model, that is the largest row sum of M. */
static double invert_degrees(const solver *state) {
    const ec_network *network = state->network;
    if (state->term.rank > 0) {
        for (uint32_t node = 0; node < state->size; node++) {
            state->inverse_degree[node] = (float)(1 / state->term.degree[node]);
        }
        return state->term.radius_bound;
    }
    double total = 0;
    double highest = 0;
    for (uint32_t node = state->first; node < state->first + state->size; node++) {
        double degree = fmax(network->strength[node] - 2 * network->loop_weight[node], 0);
        total += degree;
        highest = EC_MAX(highest, degree);
        state->inverse_degree[node - state->first] = (float)degree;
    }
    for (uint32_t node = 0; node < state->size; node++) {
        state->inverse_degree[node] =
            (float)(1 / (state->inverse_degree[node] + total / state->size));
    }
    return highest / (highest + total / state->size);
}

/* Alternates filtering and Rayleigh-Ritz steps, then writes the vectors. Each pass damps the
 * spectrum from -bound to `cutoff`, and its Ritz values give both for the next pass. */
static bool iterate(solver *state, bool reports, ec_error *error) {
    double bound = invert_degrees(state);
    double cutoff = bound / 3;
    const uint32_t *start = state->network->row_start + state->first;
    double clear_of_noise =
        CLEAR_OF_NOISE * sqrt((double)state->size / (start[state->size] - start[0]));
    bool ok = for_each_range(state, start_block, state->grain, error);
    for (unsigned degree = FIRST_DEGREE, products = 0; ok && degree > 0;) {
        ok = filter(state, -bound, cutoff, degree, error) && rayleigh_ritz(state, error);
        products += degree + 1;
        if (reports) {
            ec_task_report(state->task, (double)products / MAX_PRODUCTS);
        }
        double top = fmin(bound, state->values[0] + 2 * state->residuals[0]);
        bound = products > 2 * FIRST_DEGREE ? top : bound;
        cutoff = fmax(fmin(state->values[WIDTH - 1],
                           state->values[EC_APPROXIMATE_COLUMNS - 1] - 0.01 * bound),
                      0);
        double rate = acosh(1 + 2 * fmax(top - cutoff, 1e-3) / (cutoff + bound));
        bool is_done = products + 2 >= MAX_PRODUCTS ||
                       (products >= MAX_PRODUCTS / 2 &&
                        state->values[EC_APPROXIMATE_COLUMNS - 1] > clear_of_noise);
        if (is_done) {
            degree = 0;
        } else {
            /* One pass ends at half of the budget, where the solver may stop early. */
            unsigned budget = products + 2 < MAX_PRODUCTS / 2 ? MAX_PRODUCTS / 2 : MAX_PRODUCTS;
            unsigned max_degree = EC_MIN(MAX_DEGREE, budget - products - 1);
            degree = (unsigned)fmin(fmax(MAX_GROWTH / rate, 2), max_degree);
        }
    }
    return ok && for_each_range(state, take_vectors, state->grain, error);
}

bool ec_solve_approximately(const ec_network *network, const ec_objective *model,
                            uint32_t component, ec_task *task, double *values,
                            float *const *vectors, ec_error *error) {
    ec_arena arena = {0};
    uint32_t size = ec_component_size(network, component);
    solver state = {.network = network,
                    .task = task,
                    .first = network->component_start[component],
                    .size = size,
                    .grain = 1024,
                    .inverse_degree = EC_ARRAY(&arena, float, size),
                    .block = EC_ARRAY(&arena, row, size),
                    .other = EC_ARRAY(&arena, row, size),
                    .grams = ec_arena_array(&arena, PARTS, sizeof *state.grams),
                    .vectors = vectors};
    bool ok = ec_arena_ok(&arena, error);
    if (ok && model) {
        ok = ec_null_model_term_init(&state.term, model, component, true, &arena, error);
    }
    ok = ok && iterate(&state, component == 0, error);
    for (size_t j = 0; j < EC_APPROXIMATE_COLUMNS; j++) {
        values[j] = 1 - state.values[j];
    }
    ec_arena_free(&arena);
    return ok;
}
