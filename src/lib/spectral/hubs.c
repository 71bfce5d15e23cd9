/* Without its hubs' rows and columns, L has no eigenvalue above twice the highest remaining degree.
 * So by Cauchy's interlacing theorem, L itself has at most one eigenvalue above that for each hub.
 * Subspace iteration finds their eigenvectors in a few rounds, because the gap is wide. */
#include "spectral/hubs.h"

#include <cblas.h>
#include <string.h>

/* Each hub's degree is at least this many times that of any other node. */
#define HUB_DEGREE_RATIO 16.0
/* The hubs' eigenvalues are moved to this multiple of the highest other degree. */
#define TARGET_PER_DEGREE 2.05
/* The new upper bound is this multiple of that target, which leaves room for rounding. */
#define BOUND_MARGIN 1.02
/* The residual, relative to the target, at which the subspace counts as invariant. */
#define TOLERANCE 1e-9

enum {
    MAX_ROUNDS = 40
};

typedef struct {
    ec_laplacian *laplacian;
    size_t count;    /* of hubs */
    double target;   /* the value that their eigenvalues are moved to */
    double *vectors; /* an orthonormal vector for each hub, one after another */
    double *images;  /* L times each of them */
    double *scratch; /* one vector */
} deflation;

/* A self-loop is no part of a Laplacian. */
static double degree_of(const ec_network *network, uint32_t node) {
    return network->strength[node] - 2 * fabs(network->loop_weight[node]);
}

bool ec_may_have_hubs(const ec_network *network, uint32_t component) {
    uint32_t first = network->component_start[component];
    uint32_t end = network->component_start[component + 1];
    double highest = 0;
    for (uint32_t node = first; node < end; node++) {
        highest = EC_MAX(highest, degree_of(network, node));
    }
    uint32_t near_highest = 0;
    for (uint32_t node = first; node < end; node++) {
        near_highest += HUB_DEGREE_RATIO * degree_of(network, node) > highest ? 1 : 0;
    }
    return near_highest <= EC_MAX_HUBS;
}

/* Fills `rows` with the nodes of the highest degrees, highest first, and returns how many of them
 * are hubs. The entry after the hubs is the node with the highest other degree. */
static size_t find_hubs(const ec_laplacian *laplacian, uint32_t rows[EC_MAX_HUBS + 2]) {
    const double *degree = laplacian->degree;
    for (uint32_t row = 0; row < laplacian->size; row++) {
        size_t place = EC_MIN(row, EC_MAX_HUBS + 1);
        for (; place > 0 && degree[rows[place - 1]] < degree[row]; place--) {
            rows[place] = rows[place - 1];
        }
        rows[place] = row;
    }
    size_t count = EC_MAX_HUBS;
    while (count > 0 && degree[rows[count - 1]] < HUB_DEGREE_RATIO * degree[rows[count]]) {
        count--;
    }
    return count;
}

/* Makes `vector` orthogonal to the first `count` vectors, and returns its length. The second round
 * removes the rounding errors of the first. */
static double orthogonalize(const deflation *state, size_t count, double *vector) {
    int size = (int)state->laplacian->size;
    for (size_t i = 0; i < 2 * count; i++) {
        const double *other = state->vectors + i % count * state->laplacian->size;
        cblas_daxpy(size, -cblas_ddot(size, other, 1, vector, 1), other, 1, vector, 1);
    }
    return cblas_dnrm2(size, vector, 1);
}

/* Fills the images, and returns whether they all lie in the span of the vectors. */
static bool multiply(const deflation *state) {
    size_t size = state->laplacian->size;
    bool is_invariant = true;
    for (size_t i = 0; i < state->count; i++) {
        ec_laplacian_apply(state->laplacian, state->vectors + i * size, state->images + i * size);
        memcpy(state->scratch, state->images + i * size, size * sizeof *state->scratch);
        is_invariant = is_invariant && orthogonalize(state, state->count, state->scratch) <=
                                           TOLERANCE * state->target;
    }
    return is_invariant;
}

/* Replaces the vectors by an orthonormal basis of the images. Returns false if those are too short
 * to belong to eigenvalues above the target. */
static bool advance(const deflation *state) {
    size_t size = state->laplacian->size;
    for (size_t i = 0; i < state->count; i++) {
        double *vector = memcpy(state->vectors + i * size, state->images + i * size,
                                size * sizeof *state->vectors);
        double length = orthogonalize(state, i, vector);
        if (length <= state->target) {
            return false;
        }
        cblas_dscal((int)size, 1 / length, vector, 1);
    }
    return true;
}

/* Makes each vector v an eigenvector for the target t, by subtracting u u' / v'u from L, where
 * u = (L - t) v. This is Wedderburn's rank reduction, which needs only a basis of the invariant
 * subspace and not its eigenvectors. The term must end in one unused vector for each hub. Returns
 * false if an eigenvalue of the subspace is not above the target. */
static bool reduce_rank(const deflation *state) {
    ec_null_model_term *term = &state->laplacian->term;
    int size = (int)state->laplacian->size;
    for (size_t i = 0; i < state->count; i++) {
        const double *vector = state->vectors + i * state->laplacian->size;
        ec_laplacian_apply(state->laplacian, vector, state->scratch);
        cblas_daxpy(size, -state->target, vector, 1, state->scratch, 1);
        double pivot = cblas_ddot(size, vector, 1, state->scratch, 1);
        if (pivot <= state->target) {
            return false;
        }
        size_t k = term->rank - state->count + i;
        cblas_dcopy(size, state->scratch, 1, term->vectors + k, (int)term->rank);
        term->factor[k] = -1 / pivot;
    }
    return true;
}

/* Extends the Laplacian's term by the vectors, which span an invariant subspace. */
static bool extend_term(const deflation *state, ec_error *error) {
    ec_laplacian *laplacian = state->laplacian;
    const ec_null_model_term before = laplacian->term;
    size_t rank = before.rank + state->count;
    double *vectors = EC_ARRAY(&laplacian->arena, double, rank * laplacian->size);
    if (!ec_arena_ok(&laplacian->arena, error)) {
        return false;
    }
    for (size_t row = 0; row < laplacian->size; row++) {
        for (size_t k = 0; k < before.rank; k++) {
            vectors[row * rank + k] = before.vectors[row * before.rank + k];
        }
    }
    laplacian->term.size = laplacian->size;
    laplacian->term.rank = rank;
    laplacian->term.vectors = vectors;
    laplacian->has_deflated_hubs = reduce_rank(state);
    if (laplacian->has_deflated_hubs) {
        laplacian->upper_bound = BOUND_MARGIN * state->target;
    } else {
        laplacian->term = before;
    }
    return true;
}

/* Runs subspace iteration from the hubs' own coordinates, and extends the term if it converges. */
static bool iterate(const deflation *state, const uint32_t *hubs, ec_task *task, ec_error *error) {
    for (size_t i = 0; i < state->count; i++) {
        state->vectors[i * state->laplacian->size + hubs[i]] = 1;
    }
    for (int round = 0; round < MAX_ROUNDS; round++) {
        if (!ec_task_checkpoint(task, error)) {
            return false;
        }
        if (multiply(state)) {
            return extend_term(state, error);
        }
        if (!advance(state)) {
            break;
        }
    }
    return true;
}

bool ec_deflate_hubs(ec_laplacian *laplacian, ec_task *task, ec_error *error) {
    uint32_t rows[EC_MAX_HUBS + 2] = {0};
    size_t count = find_hubs(laplacian, rows);
    if (count == 0) {
        return true;
    }
    ec_arena arena = {0};
    const deflation state = {.laplacian = laplacian,
                             .count = count,
                             .target = TARGET_PER_DEGREE * laplacian->degree[rows[count]],
                             .vectors = EC_ARRAY(&arena, double, count * laplacian->size),
                             .images = EC_ARRAY(&arena, double, count * laplacian->size),
                             .scratch = EC_ARRAY(&arena, double, laplacian->size)};
    bool ok = ec_arena_ok(&arena, error) && iterate(&state, rows, task, error);
    ec_arena_free(&arena);
    return ok;
}
