/* Chebyshev-filtered subspace iteration on M = (D + tau)^-1 A, which is similar to I - L and needs
 * no value for each arc. It is symmetric in the inner product that D + tau weighs. With a
 * model, A is less the term of chance_term.h. */
#include "spectral/approximate.h"

#include "base/random.h"
#include "spectral/kernel.h"
#include "spectral/solver.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

enum {
    WIDTH = 16,
    BOTH = 2 * WIDTH,
    QUADS = WIDTH / 4,
    TILE = 128,
    PARTS = 32,
    ARCS_AHEAD = 48,
    FIRST_DEGREE = 4,
    MAX_DEGREE = 16,
    MAX_PRODUCTS = 44
};

/* In nats. Beyond it the first vector would drown the others. */
#define MAX_GROWTH 9.0
/* Times the highest eigenvalue of a random graph. Only what lies near that takes long to find. */
#define CLEAR_OF_NOISE 1.5

typedef float quad __attribute__((vector_size(16)));

typedef union {
    quad quads[QUADS];
    float entries[WIDTH];
} row;

/* other = scale * M * block - shift * block - keep * other */
typedef struct {
    float scale;
    float shift;
    float keep;
} recurrence;

typedef struct {
    const ec_network *network;
    ec_task *task;
    uint32_t first; /* node of the component */
    uint32_t size;
    uint32_t grain;
    float *inverse; /* of D + tau */
    ec_null_model_term term;
    row *block;
    row *other;
    recurrence step;
    double (*grams)[BOTH * BOTH]; /* of the two side by side, for each part */
    row rotation[WIDTH];
    double values[WIDTH]; /* of M, highest first */
    double residuals[WIDTH];
    float *const *vectors;
} solver;

static bool run(solver *state, ec_range_body *body, uint32_t grain, ec_error *error) {
    return ec_parallel_ranges(state->task, state->size, grain, body, state, error);
}

/* One body for each instruction set, with a row in so many vectors. */
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and attributes
#define DEFINE_PRODUCT(name, parts, attributes)                                                    \
    attributes static void name(void *context, uint32_t first, uint32_t end, size_t slot) {        \
        typedef float vector __attribute__((vector_size(sizeof(row) / (parts)), may_alias));       \
        (void)slot;                                                                                \
        const solver *state = context;                                                             \
        const uint32_t *start = state->network->row_start + state->first;                          \
        const uint32_t *neighbor = state->network->neighbor;                                       \
        const float *weight = state->network->single_weight;                                       \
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
            float scale = step.scale * state->inverse[node];                                       \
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

static bool multiply(solver *state, recurrence step, ec_error *error) {
    ec_range_body *product = portable_product;
#ifdef __x86_64__
    product = ec_best_instruction_set() == EC_PORTABLE ? product : avx2_product;
#endif
    state->step = step;
    if (!run(state, product, state->grain, error)) {
        return false;
    }
    ec_term_product rest = {.input = state->block,
                            .output = state->other,
                            .stride = sizeof(row),
                            .columns = WIDTH,
                            .is_single = true,
                            .scale = -step.scale,
                            .row_scale = state->inverse};
    ec_add_null_model_term(&state->term, rest, state->task->thread_pool);
    return true;
}

/* Damps the spectrum from `low` to `high`. */
static bool filter(solver *state, double low, double high, unsigned degree, ec_error *error) {
    bool ok = true;
    for (unsigned step = 0; ok && step < degree; step++) {
        double factor = step == 0 ? 1 : 2;
        ok = multiply(state,
                      (recurrence){(float)(2 * factor / (high - low)),
                                   (float)(factor * (high + low) / (high - low)),
                                   step > 0 ? 1.0F : 0.0F},
                      error);
        row *newest = state->other;
        state->other = state->block;
        state->block = newest;
    }
    return ok;
}

static uint32_t part_size(const solver *state) {
    return (uint32_t)ec_divide_up(state->size, PARTS);
}

static void sum_gram(void *context, uint32_t first, uint32_t end, size_t slot) {
    (void)slot;
    const solver *state = context;
    double *gram = memset(state->grams[first / part_size(state)], 0, sizeof *state->grams);
    ec_enter_blas(state->task->thread_pool);
    for (; first < end; first += TILE) {
        double tile[TILE][BOTH];
        uint32_t rows = EC_MIN(TILE, end - first);
        for (uint32_t i = 0; i < rows; i++) {
            float scale = 1 / sqrtf(state->inverse[first + i]);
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

static bool rayleigh_ritz(solver *state, ec_error *error) {
    return multiply(state, (recurrence){.scale = 1}, error) &&
           run(state, sum_gram, part_size(state), error) && solve_projected(state, error) &&
           run(state, rotate, state->grain, error);
}

/* The first vector is known to be positive, and the others start random. */
static void start_block(void *context, uint32_t first, uint32_t end, size_t slot) {
    (void)slot;
    const solver *state = context;
    ec_random random = ec_random_stream(0, first);
    for (uint32_t node = first; node < end; node++) {
        for (size_t j = 0; j < WIDTH; j++) {
            state->block[node].entries[j] =
                sqrtf(state->inverse[node]) * (j == 0 ? 1 : (float)ec_random_signed(&random));
        }
    }
}

static void take_vectors(void *context, uint32_t first, uint32_t end, size_t slot) {
    (void)slot;
    const solver *state = context;
    for (uint32_t node = first; node < end; node++) {
        float scale = 1 / sqrtf(state->inverse[node]);
        for (size_t j = 0; j < EC_APPROXIMATE_COLUMNS; j++) {
            state->vectors[j][node] = scale * state->block[node].entries[j];
        }
    }
}

/* Returns a bound on the spectrum of M: without a model, the largest sum of a row. */
static double invert_degrees(const solver *state) {
    const ec_network *network = state->network;
    if (state->term.rank > 0) {
        for (uint32_t node = 0; node < state->size; node++) {
            state->inverse[node] = (float)(1 / state->term.degree[node]);
        }
        return state->term.reach;
    }
    double total = 0;
    double highest = 0;
    for (uint32_t node = state->first; node < state->first + state->size; node++) {
        double degree = fmax(network->strength[node] - 2 * network->loop_weight[node], 0);
        total += degree;
        highest = EC_MAX(highest, degree);
        state->inverse[node - state->first] = (float)degree;
    }
    for (uint32_t node = 0; node < state->size; node++) {
        state->inverse[node] = (float)(1 / (state->inverse[node] + total / state->size));
    }
    return highest / (highest + total / state->size);
}

static bool iterate(solver *state, bool reports, ec_error *error) {
    double bound = invert_degrees(state);
    double cutoff = bound / 3;
    const uint32_t *start = state->network->row_start + state->first;
    double clear = CLEAR_OF_NOISE * sqrt((double)state->size / (start[state->size] - start[0]));
    bool ok = run(state, start_block, state->grain, error);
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
        bool is_done =
            products + 2 >= MAX_PRODUCTS ||
            (products >= MAX_PRODUCTS / 2 && state->values[EC_APPROXIMATE_COLUMNS - 1] > clear);
        degree =
            is_done
                ? 0
                : (unsigned)fmin(fmax(MAX_GROWTH / rate, 2),
                                 EC_MIN(MAX_DEGREE,
                                        MAX_PRODUCTS / (products + 2 < MAX_PRODUCTS / 2 ? 2U : 1U) -
                                            products - 1));
    }
    return ok && run(state, take_vectors, state->grain, error);
}

bool ec_solve_approximately(const ec_network *network, const ec_objective *model,
                            uint32_t component, ec_task *task, double *values,
                            float *const *vectors, ec_error *error) {
    ec_arena arena = {0};
    uint32_t size = ec_component_size(network, component);
    solver state = {network,
                    task,
                    network->component_start[component],
                    size,
                    1024,
                    EC_ARRAY(&arena, float, size),
                    .block = EC_ARRAY(&arena, row, size),
                    .other = EC_ARRAY(&arena, row, size),
                    .grams = ec_arena_array(&arena, PARTS, sizeof *state.grams),
                    .vectors = vectors};
    bool ok =
        ec_arena_ok(&arena, error) &&
        (!model || ec_null_model_term_init(&state.term, model, component, true, &arena, error)) &&
        iterate(&state, component == 0, error);
    for (size_t j = 0; j < EC_APPROXIMATE_COLUMNS; j++) {
        values[j] = 1 - state.values[j];
    }
    ec_arena_free(&arena);
    return ok;
}
