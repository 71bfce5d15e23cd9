/* The ARPACK eigensolver: implicitly restarted Lanczos. It looks for the largest eigenvalues of a
 * polynomial in L that is highest at L's lowest eigenvalues, with all known vectors deflated.
 *
 * Lanczos can miss copies of a repeated eigenvalue, and no residual reveals that. So the solver
 * runs in rounds, each from a new random start and deflated against all vectors found so far, until
 * a round finds nothing below the last wanted eigenvalue.
 *
 * Locking: ARPACK keeps its state in static variables, so `arpack_lock` is held for a whole round.
 * A job polls the lock instead of blocking on it, so that it can be cancelled while it waits. */
#include "spectral/ritz.h"

#include "base/random.h"

#include <arpack.h>
#include <cblas.h>
#include <math.h>
#include <pthread.h>
#include <string.h>

/* Small rounds keep each call into ARPACK, which cannot be interrupted, short. */
enum {
    ROUND_SIZE = 32,  /* the most eigenpairs that one round seeks */
    CHECK_SIZE = 2,   /* eigenpairs sought by a round that looks for missed copies */
    EXTRA_BASIS = 32, /* Lanczos vectors beyond the number of pairs sought */
    MAX_BASIS = ROUND_SIZE + EXTRA_BASIS,
    FILTERED_FROM = 300, /* the fewest nodes for which a Chebyshev polynomial is used */
    GUARD_VECTORS = 8,   /* extra vectors in the block that estimates the cutoff */
    CUTOFF_PASSES = 3,   /* the most filter passes for that estimate */
    MAX_DEGREE = 60      /* of the polynomial */
};
enum {
    /* The length that ARPACK requires of workl. */
    LANCZOS_WORK = MAX_BASIS * (MAX_BASIS + 8)
};

#define TOLERANCE 1e-10
/* The polynomial may amplify the lowest eigenvector by about e to this power. More would magnify
 * the errors in the deflated vectors. */
#define MAX_GROWTH 3.0
/* Seeded noise of this size is added to each product. It prevents an exact breakdown of Lanczos,
 * after which ARPACK would restart from a random generator that all jobs share. */
#define NOISE 1e-13

static pthread_mutex_t arpack_lock = PTHREAD_MUTEX_INITIALIZER;

typedef struct {
    const ec_eigenproblem *problem;
    size_t size;
    double cutoff; /* the polynomial is within [-1, 1] from here up, and above 1 below */
    /* The Chebyshev polynomial's degree; 0 means that 1 - L / ceiling is used instead. */
    size_t degree;
    double ceiling;   /* a value safely above every eigenvalue of L */
    double work_done; /* in multiplications */
    ec_random random;
    uint32_t found;       /* pairs held, including the known ones, in rising order */
    double *values;       /* the problem's own array */
    double *vectors;      /* space for problem->wanted vectors, end to end */
    double *overlaps;     /* scratch space for deflate */
    double *start;        /* ARPACK's resid: the starting vector */
    double *basis;        /* ARPACK's v: the Lanczos vectors, then the Ritz vectors */
    double *exchange;     /* three vectors for ARPACK's workd, and two of scratch space */
    double *lanczos_work; /* ARPACK's workl */
    double *round_values; /* the last round's Ritz values, of the polynomial */
} lanczos;

/* Projects out the vectors found so far, which turns their eigenvalues in the operator into 0. */
static void deflate(const lanczos *state, double *vector) {
    int size = (int)state->size;
    cblas_dgemv(CblasColMajor, CblasTrans, size, (int)state->found, 1, state->vectors, size, vector,
                1, 0, state->overlaps, 1);
    cblas_dgemv(CblasColMajor, CblasNoTrans, size, (int)state->found, -1, state->vectors, size,
                state->overlaps, 1, 1, vector, 1);
}

/* Overwrites `current` with T(x) * current, where T is the Chebyshev polynomial and x is L mapped
 * linearly so that the cutoff goes to 1 and the top of the spectrum to -1. This pays because a
 * product with L costs far less than a step of Lanczos. `product` is scratch space. */
static void apply_polynomial(const lanczos *state, double *current, double *product) {
    const ec_laplacian *laplacian = state->problem->laplacian;
    double *previous = state->exchange + 4 * state->size;
    double radius = (laplacian->upper_bound - state->cutoff) / 2;
    for (size_t step = 0; step < state->degree; step++) {
        double scale = (step ? 2 : 1) / radius;
        ec_laplacian_apply(laplacian, current, product);
        for (size_t row = 0; row < state->size; row++) {
            double next = scale * ((state->cutoff + radius) * current[row] - product[row]) -
                          (step > 0) * previous[row];
            previous[row] = current[row];
            current[row] = next;
        }
    }
}

/* Applies the operator that ARPACK sees: P p(L) P, where P deflates and p is the polynomial.
 * Lanczos converges best to the largest eigenvalues, and this operator's largest belong to the
 * lowest of L. They are kept of the order of 1, because ARPACK's relative tolerance becomes an
 * absolute one for tiny eigenvalues. */
static void multiply(lanczos *state, const double *vector, double *product) {
    const ec_laplacian *laplacian = state->problem->laplacian;
    double *deflated = state->exchange + 3 * state->size;
    memcpy(deflated, vector, state->size * sizeof *deflated);
    deflate(state, deflated);
    if (state->degree > 0) {
        apply_polynomial(state, deflated, product);
    } else {
        ec_laplacian_apply(laplacian, deflated, product);
    }
    double slope = state->degree > 0 ? 0 : 1 / state->ceiling;
    double noise = NOISE / sqrt((double)state->size);
    for (size_t row = 0; row < state->size; row++) {
        product[row] =
            deflated[row] - slope * product[row] + noise * ec_random_signed(&state->random);
    }
    deflate(state, product);
    state->work_done += (double)(state->degree + 1) * laplacian->row_start[state->size] +
                        4.0 * (double)state->size * (state->found + MAX_BASIS);
}

/* Runs ARPACK once, for *count eigenpairs. ARPACK uses reverse communication: it returns whenever
 * it needs a product. Sets *count to the number that converged, and leaves their values in
 * round_values and their vectors in `basis`. */
static bool run_round(lanczos *state, int *count, ec_error *error) {
    const ec_eigenproblem *problem = state->problem;
    int size = (int)state->size;
    int basis_size = EC_MIN(size, *count + EXTRA_BASIS);
    /* ARPACK's iparam: exact shifts, no limit on restarts, and a standard eigenproblem. On return,
     * entry 4 is the number of converged pairs. */
    int parameters[11] = {[0] = 1, [2] = INT32_MAX, [6] = 1};
    int pointers[14] = {0};
    int request = 0;
    int info = 1; /* tells ARPACK to use our starting vector */
    for (int row = 0; row < size; row++) {
        state->start[row] = ec_random_signed(&state->random);
    }
    for (;;) {
        dsaupd_c(&request, "I", size, "LA", *count, TOLERANCE, state->start, basis_size,
                 state->basis, size, parameters, pointers, state->exchange, state->lanczos_work,
                 LANCZOS_WORK, &info);
        if (request != 1 && request != -1) {
            break;
        }
        if (!ec_task_checkpoint(problem->task, error)) {
            return false;
        }
        if (state->work_done > problem->work_cap) {
            return EC_STALL(error, "arpack");
        }
        multiply(state, state->exchange + pointers[0] - 1, state->exchange + pointers[1] - 1);
    }
    if (info < 0 || parameters[4] < 1) {
        return EC_STALL(error, "arpack");
    }
    int selection[MAX_BASIS] = {0};
    dseupd_c(1, "A", selection, state->round_values, state->basis, size, 0, "I", size, "LA", *count,
             TOLERANCE, state->start, basis_size, state->basis, size, parameters, pointers,
             state->exchange, state->lanczos_work, LANCZOS_WORK, &info);
    *count = EC_MIN(*count, parameters[4]);
    return info == 0 || EC_STALL(error, "arpack");
}

/* Runs a round while holding arpack_lock. */
static bool run_round_locked(lanczos *state, int *count, ec_error *error) {
    while (pthread_mutex_trylock(&arpack_lock) != 0) {
        if (!ec_task_pause(state->problem->task, error)) {
            return false;
        }
    }
    bool ok = run_round(state, count, error);
    pthread_mutex_unlock(&arpack_lock);
    return ok;
}

/* Inserts a pair in order if it is among the lowest `wanted`, dropping the highest if need be.
 * Returns whether it was kept. A value near the ceiling belongs to a deflated vector. */
static bool keep_pair(lanczos *state, double value, const double *vector) {
    const ec_eigenproblem *problem = state->problem;
    bool deflated_direction = value > 0.9 * state->ceiling;
    bool full = state->found == problem->wanted;
    double margin = 10 * TOLERANCE * state->ceiling;
    if (deflated_direction || (full && value > state->values[state->found - 1] - margin)) {
        return false;
    }
    size_t place = full ? state->found - 1 : state->found++;
    size_t bytes = state->size * sizeof *vector;
    for (; place > problem->known && state->values[place - 1] > value; place--) {
        state->values[place] = state->values[place - 1];
        memcpy(state->vectors + place * state->size, state->vectors + (place - 1) * state->size,
               bytes);
    }
    state->values[place] = value;
    memcpy(state->vectors + place * state->size, vector, bytes);
    return true;
}

/* Returns the eigenvalue of L for one of the last round's Ritz pairs, or infinity if the pair lies
 * in the part of the spectrum that the polynomial damps. */
static double eigenvalue_of(const lanczos *state, size_t pair) {
    const double *vector = state->basis + pair * state->size;
    if (state->degree == 0) {
        return state->ceiling * (1 - state->round_values[pair]);
    }
    if (state->round_values[pair] < 1) {
        return INFINITY;
    }
    ec_laplacian_apply(state->problem->laplacian, vector, state->exchange);
    return cblas_ddot((int)state->size, vector, 1, state->exchange, 1);
}

/* Returns the degree at which the polynomial reaches about e^growth at the bottom of the
 * spectrum. */
static size_t degree_for(const ec_eigenproblem *problem, double cutoff, double growth) {
    const ec_laplacian *laplacian = problem->laplacian;
    double rate =
        acosh(1 + 2 * (cutoff - laplacian->lower_bound) / (laplacian->upper_bound - cutoff));
    return (size_t)fmin(fmax(growth / rate, 2), MAX_DEGREE);
}

/* Sets the cutoff and the degree. The k-th Ritz value of any block is at least the k-th eigenvalue,
 * so a briefly filtered block gives a cutoff that is sure to lie above all wanted eigenvalues. The
 * degree stays 0 if the problem is small, the cutoff is in the upper half of the spectrum, or the
 * estimate stalls. */
static bool choose_polynomial(lanczos *state, ec_error *error) {
    const ec_eigenproblem *problem = state->problem;
    const ec_laplacian *laplacian = problem->laplacian;
    size_t width = problem->wanted - problem->known + GUARD_VECTORS;
    if (state->size < FILTERED_FROM || state->size < (size_t)4 * problem->wanted) {
        return true;
    }
    double middle = (laplacian->lower_bound + laplacian->upper_bound) / 2;
    state->cutoff = middle;
    ec_subspace subspace;
    bool ok = ec_subspace_init(&subspace, problem, width, error);
    for (int pass = 0; ok && pass < CUTOFF_PASSES && state->cutoff <= middle; pass++) {
        ec_filter_run run = {.cutoff = state->cutoff,
                             .steps = degree_for(problem, state->cutoff, 3 * MAX_GROWTH)};
        ok = ec_filter_apply(&subspace.filter, run, &subspace.block, &subspace.image, error) &&
             ec_rayleigh_ritz(&subspace, problem->vectors, problem->known, error);
        state->cutoff = subspace.values[width - 1] +
                        0.05 * (subspace.values[width - 1] - laplacian->lower_bound);
    }
    ec_subspace_free(&subspace);
    if (!ok) {
        return error->kind == EC_STALLED;
    }
    if (state->cutoff < middle) {
        state->degree = degree_for(problem, state->cutoff, MAX_GROWTH);
    }
    return true;
}

/* Runs rounds until all wanted pairs are found, and then small rounds until one finds no missed
 * copy of an eigenvalue. */
static bool find_all(lanczos *state, ec_error *error) {
    const ec_eigenproblem *problem = state->problem;
    for (bool found_more = true; found_more && state->found < state->size;) {
        uint32_t missing = problem->wanted - state->found;
        size_t max_count = EC_MIN(state->size - state->found, state->size - 1);
        uint32_t sought = missing > 0 ? EC_MIN(missing, ROUND_SIZE) : CHECK_SIZE;
        int count = (int)EC_MIN(sought, max_count);
        if (!run_round_locked(state, &count, error)) {
            return false;
        }
        found_more = false;
        for (size_t i = (size_t)count; i-- > 0;) {
            if (keep_pair(state, eigenvalue_of(state, i), state->basis + i * state->size)) {
                found_more = true;
            }
        }
        ec_eigenproblem_report(problem, 0.9 * (state->found - problem->known) /
                                            (problem->wanted - problem->known));
    }
    return state->found == problem->wanted || EC_STALL(error, "arpack");
}

bool ec_solve_arpack(const ec_eigenproblem *problem, ec_error *error) {
    size_t size = problem->laplacian->size;
    ec_arena arena = {0};
    lanczos state = {
        .problem = problem,
        .size = size,
        .ceiling = 1.25 * problem->laplacian->upper_bound,
        .random = ec_random_stream(problem->seed, 0),
        .found = problem->known,
        .values = problem->values,
        .vectors = EC_ARRAY(&arena, double, ec_saturating_product(size, problem->wanted)),
        .overlaps = EC_ARRAY(&arena, double, problem->wanted),
        .start = EC_ARRAY(&arena, double, size),
        .basis = EC_ARRAY(&arena, double, size *EC_MIN(size, MAX_BASIS)),
        .exchange = EC_ARRAY(&arena, double, 5 * size),
        .lanczos_work = EC_ARRAY(&arena, double, LANCZOS_WORK),
        .round_values = EC_ARRAY(&arena, double, MAX_BASIS),
    };
    bool ok = ec_arena_ok(&arena, error);
    for (size_t i = 0; ok && i < problem->known * size; i++) {
        state.vectors[i] = problem->vectors[i / size][i % size];
    }
    ok = ok && choose_polynomial(&state, error) && find_all(&state, error);
    for (size_t i = problem->known * size; ok && i < problem->wanted * size; i++) {
        problem->vectors[i / size][i % size] = (float)state.vectors[i];
    }
    ec_arena_free(&arena);
    return ok;
}
