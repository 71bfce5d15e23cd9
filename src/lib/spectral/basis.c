#include "spectral/basis.h"

#include "spectral/hubs.h"

#include <math.h>

/* Up to this size LAPACK is the fastest; above it the block solver is. ARPACK is nowhere the
 * fastest, and backs the block solver up. docs/benchmark.md has the measurements. */
enum {
    DENSE_CROSSOVER = 128
};

enum {
    FIRST_STAGE = 8,    /* the dimension at which the first stage ends */
    SECOND_STAGE = 32,  /* after it, each stage doubles the dimension */
    LONGEST_STAGE = 256 /* but adds no more than this */
};

/* A stage stalls after this many products with the Laplacian for each vector that it holds. */
#define PRODUCTS_PER_VECTOR 2e5

static ec_solve *const solvers[] = {
    [EC_SOLVER_ARPACK] = ec_solve_arpack,
    [EC_SOLVER_BLOCK] = ec_solve_block,
    [EC_SOLVER_DENSE] = ec_solve_dense,
};

uint32_t ec_columns_for(uint32_t dimension, uint32_t largest_component) {
    uint32_t end = dimension <= FIRST_STAGE ? FIRST_STAGE : SECOND_STAGE;
    while (end < dimension && end < EC_MAX_DIMENSION) {
        end += EC_MIN(end, LONGEST_STAGE);
    }
    return EC_MIN(end + 1, largest_component);
}

/* Whether a component's hubs are deflated, if it has any. The other Laplacians are scaled by
 * degree, and a small component has the dense solver to fall back on. */
static bool deflates_hubs(const ec_basis *basis, uint32_t component) {
    return basis->kind == EC_COMBINATORIAL &&
           ec_component_size(basis->network, component) > EC_DENSE_LIMIT &&
           ec_may_have_hubs(basis->network, component);
}

int ec_basis_numerics_version(const ec_basis *basis) {
    if (basis->is_approximate) {
        return EC_APPROXIMATE_NUMERICS_VERSION;
    }
    for (uint32_t component = 0; component < basis->network->component_count; component++) {
        if (deflates_hubs(basis, component)) {
            return EC_DEFLATED_NUMERICS_VERSION;
        }
    }
    return EC_NUMERICS_VERSION;
}

bool ec_basis_init(ec_basis *basis, const ec_network *network, ec_laplacian_kind kind,
                   ec_solver solver, ec_error *error) {
    *basis = (ec_basis){.network = network, .kind = kind, .solver = solver};
    basis->columns =
        EC_ARRAY(&basis->arena, ec_column, EC_MIN(ec_component_size(network, 0), EC_MAX_COLUMNS));
    return ec_arena_ok(&basis->arena, error);
}

void ec_basis_free(ec_basis *basis) {
    ec_arena_free(&basis->arena);
}

bool ec_basis_prepare_column(ec_basis *basis, uint32_t position, ec_error *error) {
    const ec_network *network = basis->network;
    ec_column *column = &basis->columns[position];
    if (!column->entries) {
        uint32_t count = 0;
        while (count < network->component_count && ec_component_size(network, count) > position) {
            count++;
        }
        *column = (ec_column){.component_count = count,
                              .row_count = network->component_start[count],
                              .solver = EC_SOLVER_DENSE};
        column->values = EC_ARRAY(&basis->arena, double, count);
        column->entries = EC_ARRAY(&basis->arena, float, column->row_count);
    }
    return ec_arena_ok(&basis->arena, error);
}

void ec_basis_trim(ec_basis *basis) {
    uint32_t largest = ec_component_size(basis->network, 0);
    while (basis->column_count > 0 &&
           ec_columns_for(basis->column_count - 1, largest) != basis->column_count) {
        basis->column_count--;
    }
}

/* Tries the solvers that `choice` allows in turn, until one's answer passes the check. */
static bool solve_stage(const ec_eigenproblem *problem, ec_solver choice, ec_solver *used,
                        ec_error *error) {
    static const ec_solver fallbacks[] = {EC_SOLVER_BLOCK, EC_SOLVER_DENSE, EC_SOLVER_ARPACK};
    for (size_t i = 0; i < EC_COUNT(fallbacks); i++) {
        *used = choice == EC_SOLVER_AUTO ? fallbacks[i] : choice;
        if (solvers[*used](problem, error) && ec_eigenproblem_verify(problem, error)) {
            return true;
        }
        if (choice != EC_SOLVER_AUTO || error->kind != EC_STALLED) {
            break;
        }
    }
    return false;
}

/* The arguments of ec_basis_extend, for its parallel loop over the components. */
typedef struct {
    ec_basis *basis;
    uint32_t column_count;
    ec_task *task;
} extension;

/* Returns the number of multiplications after which a solver gives up on a stage. */
static double work_cap(const ec_eigenproblem *problem, ec_solver choice) {
    double size = problem->laplacian->size;
    double product = problem->laplacian->row_start[problem->laplacian->size] + 2 * size;
    double cap = PRODUCTS_PER_VECTOR * product * (problem->wanted + 32);
    /* Where the dense solver is the fallback, do not work much longer than it would. */
    if (choice == EC_SOLVER_AUTO && size <= EC_DENSE_LIMIT) {
        return fmin(cap, 1e9 + 10 * pow(size, 3));
    }
    return cap;
}

/* Estimates the relative cost of computing so many columns, for reporting progress. */
static double effort(uint32_t columns) {
    return pow(columns, 1.5);
}

/* Extends one component's eigenpairs stage by stage, up to problem.wanted. The trivial eigenvector
 * comes from its formula where there is one. Only the largest component reports progress. */
static bool solve_stages(const extension *job, uint32_t component, ec_eigenproblem problem,
                         ec_error *error) {
    ec_basis *basis = job->basis;
    uint32_t size = problem.laplacian->size;
    uint32_t end = problem.wanted;
    ec_solver choice = basis->solver;
    if (choice == EC_SOLVER_AUTO && size <= DENSE_CROSSOVER) {
        choice = EC_SOLVER_DENSE;
    }
    /* LAPACK finds the whole spectrum at once, so it needs no stages, and starts afresh. */
    bool at_once = choice == EC_SOLVER_DENSE;
    problem.known = at_once ? 0 : basis->column_count;
    double done = effort(problem.known);
    if (problem.known == 0 &&
        ec_laplacian_trivial_vector(problem.laplacian, basis->kind, problem.vectors[0])) {
        problem.values[0] = problem.laplacian->lower_bound;
        problem.known = 1;
    }
    for (; problem.known < end; problem.known = problem.wanted) {
        problem.wanted = at_once ? end : ec_columns_for(problem.known, size);
        problem.seed = problem.wanted;
        problem.work_cap = work_cap(&problem, choice);
        if (component == 0) {
            problem.progress_start = problem.progress_end;
            problem.progress_end = (effort(problem.wanted) - done) / (effort(end) - done);
        }
        ec_solver used = choice;
        if (!solve_stage(&problem, choice, &used, error)) {
            return false;
        }
        for (uint32_t j = EC_MAX(problem.known, basis->column_count); j < problem.wanted; j++) {
            basis->columns[j].values[component] = problem.values[j];
            if (component == 0) {
                basis->columns[j].solver = used;
            }
        }
    }
    return true;
}

/* Fills one component's part of the first stage with the approximate solver. */
static bool extend_approximately(const extension *job, uint32_t component, ec_error *error) {
    const ec_basis *basis = job->basis;
    double values[EC_APPROXIMATE_COLUMNS];
    float *vectors[EC_APPROXIMATE_COLUMNS];
    for (uint32_t j = 0; j < EC_APPROXIMATE_COLUMNS; j++) {
        vectors[j] = basis->columns[j].entries + basis->network->component_start[component];
    }
    bool ok = ec_solve_approximately(basis->network, basis->model, component, job->task, values,
                                     vectors, error);
    for (uint32_t j = 0; ok && j < EC_APPROXIMATE_COLUMNS; j++) {
        basis->columns[j].values[component] = values[j];
        if (component == 0) {
            basis->columns[j].solver = EC_SOLVER_BLOCK;
        }
    }
    return ok;
}

/* Extends one component. The Laplacian has a diagonal block for each component, so each is an
 * independent problem. If the approximate solver stalls, the exact ones take over. */
static bool extend_component(void *context, size_t item, size_t slot, ec_error *error) {
    (void)slot;
    const extension *job = context;
    const ec_basis *basis = job->basis;
    uint32_t component = (uint32_t)item;
    uint32_t size = ec_component_size(basis->network, component);
    uint32_t wanted = EC_MIN(size, job->column_count);
    if (size == 1) {
        return true;
    }
    if (basis->is_approximate && size > DENSE_CROSSOVER && wanted == EC_APPROXIMATE_COLUMNS) {
        bool solved = extend_approximately(job, component, error);
        if (solved || error->kind != EC_STALLED) {
            return solved;
        }
    }
    ec_laplacian laplacian;
    bool ok =
        ec_laplacian_build(basis->network, basis->model, component, basis->kind, &laplacian, error);
    if (ok && deflates_hubs(basis, component)) {
        ok = ec_deflate_hubs(&laplacian, job->task, error);
    }
    double *values = EC_ARRAY(&laplacian.arena, double, wanted);
    float **vectors = EC_ARRAY(&laplacian.arena, float *, wanted);
    ok = ok && ec_arena_ok(&laplacian.arena, error);
    for (uint32_t j = 0; ok && j < wanted; j++) {
        values[j] = basis->columns[j].values[component];
        vectors[j] = basis->columns[j].entries + basis->network->component_start[component];
    }
    ec_eigenproblem problem = {.laplacian = &laplacian,
                               .wanted = wanted,
                               .values = values,
                               .vectors = vectors,
                               .task = job->task};
    ok = ok && solve_stages(job, component, problem, error);
    ec_laplacian_free(&laplacian);
    return ok;
}

bool ec_basis_extend(ec_basis *basis, uint32_t column_count, ec_task *task, ec_error *error) {
    if (column_count <= basis->column_count) {
        return true;
    }
    for (uint32_t position = basis->column_count; position < column_count; position++) {
        if (!ec_task_checkpoint(task, error) || !ec_basis_prepare_column(basis, position, error)) {
            return false;
        }
    }
    extension job = {.basis = basis, .column_count = column_count, .task = task};
    size_t unfinished = basis->columns[basis->column_count].component_count;
    if (!ec_parallel(task, unfinished, extend_component, &job, error)) {
        return false;
    }
    basis->column_count = column_count;
    return true;
}
