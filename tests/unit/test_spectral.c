#include "support.h"

#include "base/random.h"
#include "spectral/kernel.h"

#include <lapacke.h>
#include <string.h>

static const ec_solver solvers[] = {EC_SOLVER_DENSE, EC_SOLVER_BLOCK, EC_SOLVER_ARPACK};

/* A connected graph's Laplacian, from the definition, in canonical order. */
static double *naive_laplacian(const ec_graph *graph, ec_laplacian_kind kind, ec_arena *arena) {
    size_t size = graph->node_count;
    double *matrix = EC_ARRAY(arena, double, size *size);
    double *degree = EC_ARRAY(arena, double, size);
    double tau = 0;
    for (const ec_edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++) {
        if (edge->source != edge->target) {
            matrix[edge->source * size + edge->target] =
                matrix[edge->target * size + edge->source] = -edge->weight;
            degree[edge->source] += edge->weight;
            degree[edge->target] += edge->weight;
            tau += kind == EC_REGULARIZED ? 2 * edge->weight / (double)size : 0;
        }
    }
    for (size_t row = 0; row < size; row++) {
        for (size_t column = 0; kind != EC_COMBINATORIAL && column < size; column++) {
            matrix[row * size + column] /= sqrt((degree[row] + tau) * (degree[column] + tau));
        }
        matrix[row * size + row] = kind == EC_COMBINATORIAL ? degree[row] : 1;
    }
    return matrix;
}

static void assert_orthonormal(const ec_basis *basis) {
    for (uint32_t i = 0; i < basis->column_count; i++) {
        for (uint32_t j = 0; j <= i; j++) {
            double product = 0;
            for (uint32_t row = 0; row < ec_component_size(basis->network, 0); row++) {
                product += (double)basis->columns[i].entries[row] * basis->columns[j].entries[row];
            }
            ck_assert_double_eq_tol(product, i == j, 1e-5);
        }
    }
}

START_TEST(each_solver_agrees_with_lapack) {
    static const uint32_t sizes[] = {2, 3, 11, 40, 131, 150};
    uint32_t size = sizes[_i / 9];
    ec_laplacian_kind kind = (ec_laplacian_kind)(_i % 3);
    ec_graph graph = random_graph((uint64_t)_i, size, size, 1);
    spectrum solved;
    spectrum_init(&solved, &graph, kind, solvers[_i / 3 % 3], size);
    ec_arena arena = {0};
    double *matrix = naive_laplacian(&graph, kind, &arena);
    double *values = EC_ARRAY(&arena, double, size);
    const uint32_t *node = solved.network.graph_node;
    double unit = ec_basis_value_unit(&solved.basis);
    for (const ec_column *column = solved.basis.columns;
         column < solved.basis.columns + solved.basis.column_count; column++) {
        double residual = 0;
        for (uint32_t row = 0; row < size; row++) {
            double entry = -unit * column->values[0] * column->entries[row];
            for (uint32_t other = 0; other < size; other++) {
                entry += matrix[node[row] * size + node[other]] * column->entries[other];
            }
            residual += entry * entry;
        }
        ck_assert_double_lt(sqrt(residual), 1e-4);
    }
    ck_assert_int_eq(
        LAPACKE_dsyev(LAPACK_COL_MAJOR, 'N', 'L', (int)size, matrix, (int)size, values), 0);
    ck_assert_uint_eq(solved.basis.column_count, size);
    for (uint32_t i = 0; i < solved.basis.column_count; i++) {
        ck_assert_double_eq_tol(unit * solved.basis.columns[i].values[0], values[i], 1e-8);
    }
    assert_orthonormal(&solved.basis);
    ec_arena_free(&arena);
    spectrum_free(&solved);
    ec_graph_free(&graph);
}
END_TEST

/* The 8-cube has the eigenvalue 2k as often as 8 choose k. */
START_TEST(no_repeated_eigenvalue_is_lost) {
    ec_graph graph = hypercube(8);
    spectrum solved;
    spectrum_init(&solved, &graph, EC_COMBINATORIAL, solvers[_i], 64);
    for (uint32_t i = 1; i <= 64; i++) {
        ck_assert_double_eq_tol(solved.basis.columns[i].values[0],
                                i <= 8    ? 2
                                : i <= 36 ? 4
                                          : 6,
                                1e-7);
    }
    assert_orthonormal(&solved.basis);
    spectrum_free(&solved);
    ec_graph_free(&graph);
}
END_TEST

START_TEST(extending_a_stored_basis_gives_the_same_bits) {
    ec_graph graph = random_graph(7, 600, 900, 2);
    spectrum whole;
    spectrum cut;
    spectrum_init(&whole, &graph, EC_REGULARIZED, solvers[_i], 64);
    spectrum_init(&cut, &graph, EC_REGULARIZED, solvers[_i], 1);
    ec_basis loaded;
    ec_buffer blob = {0};
    ec_error error = {0};
    ASSERT_OK(ec_basis_init(&loaded, &cut.network, EC_REGULARIZED, solvers[_i], &error));
    for (uint32_t i = 0; i < 20; i++) {
        ASSERT_OK(ec_basis_encode_column(i < 9 ? &cut.basis : &whole.basis, i, &blob, &error));
        ASSERT_OK(ec_basis_decode_column(&loaded, ec_buffer_text(&blob), &error));
    }
    ck_assert(!ec_basis_decode_column(&loaded, ec_buffer_text(&blob), &error) &&
              error.kind == EC_DAMAGED);
    ec_basis_trim(&loaded);
    ck_assert_uint_eq(loaded.column_count, 9);
    ASSERT_OK(ec_basis_extend(&loaded, 65, &cut.task, &error));
    for (uint32_t i = 0; i < 65; i++) {
        ck_assert_mem_eq(loaded.columns[i].entries, whole.basis.columns[i].entries,
                         600 * sizeof(float));
    }
    ec_buffer_free(&blob);
    ec_basis_free(&loaded);
    spectrum_free(&whole);
    spectrum_free(&cut);
    ec_graph_free(&graph);
}
END_TEST

typedef struct {
    ec_graph graph;
    ec_task task;
    ec_network network;
    ec_laplacian laplacian;
} operator;

enum {
    SIZE = 300
};

static void operator_init(operator* made) {
    ec_error error = {0};
    *made = (operator){.graph = random_graph(3, SIZE, 600, 1)};
    ASSERT_OK(ec_network_build(&made->graph, &made->task, &made->network, &error));
    ASSERT_OK(
        ec_laplacian_build(&made->network, NULL, 0, EC_COMBINATORIAL, &made->laplacian, &error));
}

static void operator_free(operator* made) {
    ec_laplacian_free(&made->laplacian);
    ec_network_free(&made->network);
    ec_graph_free(&made->graph);
}

START_TEST(an_unconverged_answer_is_refused) {
    operator made;
    operator_init(&made);
    static float entries[2][SIZE];
    double values[2];
    float *vectors[] = {entries[0], entries[1]};
    ec_eigenproblem problem = {&made.laplacian,   0, 2, values, vectors, .work_cap = 1000,
                               .task = &made.task};
    ec_error error = {0};
    ck_assert(!ec_solve_block(&problem, &error) && error.kind == EC_STALLED);
    ck_assert(!ec_solve_arpack(&problem, &error) && error.kind == EC_STALLED);
    ASSERT_OK(ec_solve_dense(&problem, &error) && ec_eigenproblem_verify(&problem, &error));
    values[1] *= 1.01;
    ck_assert(!ec_eigenproblem_verify(&problem, &error) && error.kind == EC_STALLED);
    operator_free(&made);
}
END_TEST

START_TEST(every_kernel_multiplies_alike) {
    operator made;
    operator_init(&made);
    bool single = _i == 1;
    size_t lanes = single ? 16 : 8;
    static _Alignas(EC_PANEL_BYTES) union {
        float floats[SIZE * 16];
        double doubles[SIZE * 8];
    } input, output;
    static double columns[16][SIZE];
    double expected[SIZE];
    ec_random random = ec_random_stream(5, 0);
    for (size_t i = 0; i < SIZE * lanes; i++) {
        double value = columns[i % lanes][i / lanes] = (float)ec_random_signed(&random);
        if (single) {
            input.floats[i] = (float)value;
        } else {
            input.doubles[i] = value;
        }
    }
    for (unsigned set = EC_PORTABLE; set <= ec_best_instruction_set(); set++) {
        output = input;
        ec_panel_step step = {&made.laplacian, &input, &output, EC_PANEL_BYTES, 2, 3, 1};
        ec_panel_kernel((ec_instruction_set)set, single)(&step, 0, SIZE);
        for (size_t lane = 0; lane < lanes; lane++) {
            ec_laplacian_apply(&made.laplacian, columns[lane], expected);
            for (size_t row = 0; row < SIZE; row++) {
                double found =
                    single ? output.floats[row * lanes + lane] : output.doubles[row * lanes + lane];
                ck_assert_double_eq_tol(found, 2 * expected[row] - 7 * columns[lane][row],
                                        single ? 1e-4 : 1e-12);
            }
        }
    }
    operator_free(&made);
}
END_TEST

void add_spectral_tests(TCase *tests) {
    tcase_add_loop_test(tests, each_solver_agrees_with_lapack, 0, 54);
    tcase_add_loop_test(tests, no_repeated_eigenvalue_is_lost, 0, 3);
    tcase_add_loop_test(tests, extending_a_stored_basis_gives_the_same_bits, 0, 3);
    tcase_add_test(tests, an_unconverged_answer_is_refused);
    tcase_add_loop_test(tests, every_kernel_multiplies_alike, 0, 2);
}
