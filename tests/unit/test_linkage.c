/* Replays each linkage's merges against the definitions, worked out afresh at every step. */
#include "support.h"

#include "graph/union_find.h"

enum {
    NODES = 36,
    DIMENSION = 4
};

typedef struct {
    const ec_network *network;
    ec_linkage_rule rule;
    ec_metric metric;
    double points[NODES][DIMENSION];
    bool linked[NODES][NODES];
    uint32_t cluster[NODES];
} rebuilt;

static double point_distance(ec_metric metric, const double *left, const double *right) {
    double sums[4] = {0};
    for (size_t i = 0; i < DIMENSION; i++) {
        sums[0] += pow(left[i] - right[i], 2);
        sums[1] += left[i] * right[i];
        sums[2] += left[i] * left[i];
        sums[3] += right[i] * right[i];
    }
    return metric == EC_EUCLIDEAN ? sqrt(sums[0])
                                  : acos(fmax(fmin(sums[1] / sqrt(sums[2] * sums[3]), 1), -1));
}

/* Infinite unless an edge joins the two. */
static double cluster_distance(const rebuilt *state, uint32_t left, uint32_t right) {
    double outcome[] = {
        [EC_COMPLETE] = 0, [EC_SINGLE] = INFINITY, [EC_AVERAGE] = 0, [EC_CENTROID] = 0};
    double centers[2][DIMENSION] = {{0}};
    double pairs = 0;
    double measured = 0;
    bool joined = false;
    for (size_t i = 0; i < NODES; i++) {
        for (size_t j = 0; state->cluster[i] == left && j < NODES; j++) {
            if (state->cluster[j] != right) {
                continue;
            }
            pairs++;
            for (size_t axis = 0; axis < DIMENSION; axis++) {
                centers[0][axis] += (state->points[i][axis] - centers[0][axis]) / pairs;
                centers[1][axis] += (state->points[j][axis] - centers[1][axis]) / pairs;
            }
            joined |= state->linked[i][j];
            if (state->linked[i][j] || state->rule.pairs == EC_PAIRS_ALL) {
                double distance = point_distance(state->metric, state->points[i], state->points[j]);
                outcome[EC_COMPLETE] = fmax(outcome[EC_COMPLETE], distance);
                outcome[EC_SINGLE] = fmin(outcome[EC_SINGLE], distance);
                outcome[EC_AVERAGE] += (distance - outcome[EC_AVERAGE]) / ++measured;
            }
        }
    }
    if (!joined) {
        return INFINITY;
    }
    outcome[EC_CENTROID] = point_distance(state->metric, centers[0], centers[1]);
    return outcome[state->rule.kind];
}

static void replay_join(rebuilt *state, const ec_join *join) {
    double closest = INFINITY;
    for (uint32_t left = 0; left < NODES; left++) {
        for (uint32_t right = 0; right < left; right++) {
            closest = fmin(closest, cluster_distance(state, left, right));
        }
    }
    ck_assert_double_eq_tol(cluster_distance(state, join->kept, join->absorbed), closest, 1e-5);
    ck_assert_double_eq_tol(join->height, closest, 1e-5);
    for (size_t node = 0; node < NODES; node++) {
        state->cluster[node] =
            state->cluster[node] == join->absorbed ? join->kept : state->cluster[node];
    }
}

static void replay_init(rebuilt *state, const ec_embedding *embedding) {
    ec_fill_identity(state->cluster, NODES);
    for (uint32_t i = 0; i < NODES * DIMENSION; i++) {
        state->points[i / DIMENSION][i % DIMENSION] =
            ec_coordinate(embedding, i / DIMENSION, i % DIMENSION + 1);
    }
    ec_arena arena = {0};
    const ec_edge *edges = ec_list_edges(state->network, &arena);
    for (uint32_t i = 0; i < state->network->edge_count; i++) {
        ec_edge edge = edges[i];
        state->linked[edge.source][edge.target] = state->linked[edge.target][edge.source] = true;
    }
    ec_arena_free(&arena);
}

START_TEST(merges_follow_the_definition) {
    uint32_t components = 1 + (uint32_t)_i % 3;
    ec_graph graph = random_graph((uint64_t)_i, NODES, 70, components);
    spectrum solved;
    spectrum_init(&solved, &graph, EC_NORMALIZED, EC_SOLVER_DENSE, DIMENSION);
    rebuilt state = {&solved.network,
                     {(ec_linkage_kind)(_i % 4), (ec_pairs)(_i / 4 % 2)},
                     (ec_metric)(_i / 8 % 2)};
    ec_arena arena = {0};
    ec_embedding embedding;
    ec_linkage linkage;
    ec_error error = {0};
    ASSERT_OK(ec_embedding_init(&embedding, &solved.basis, &solved.network, state.metric, &arena,
                                &error));
    ASSERT_OK(ec_linkage_init(&linkage, &embedding, state.rule, &error));
    ASSERT_OK(ec_linkage_run(&linkage, DIMENSION + 2, &solved.task, &error));
    ASSERT_OK(ec_linkage_run(&linkage, DIMENSION, &solved.task, &error));
    ck_assert_uint_eq(linkage.join_count, NODES - components);
    ec_heights_to_distances(state.rule, state.metric, linkage.joins, linkage.join_count);
    replay_init(&state, &embedding);
    for (uint32_t i = 0; i < linkage.join_count; i++) {
        replay_join(&state, &linkage.joins[i]);
    }
    ec_linkage_free(&linkage);
    ec_arena_free(&arena);
    spectrum_free(&solved);
    ec_graph_free(&graph);
}
END_TEST

START_TEST(the_origin_has_a_defined_angle) {
    const double origin[] = {0, 0};
    const double point[] = {3, 4};
    ck_assert_double_eq_tol(ec_distance_of(EC_ANGULAR, ec_separation(EC_ANGULAR, origin, point, 2)),
                            M_PI / 2, 1e-7);
    ck_assert_float_eq(ec_separation(EC_ANGULAR, origin, origin, 2), 0);
}
END_TEST

/* Dense enough that the table of links fills with stale entries and is rebuilt. */
START_TEST(joins_account_for_all_the_weight) {
    ec_graph graph = random_graph(9, 2000, 12000, 1);
    ec_options options = options_of("preset=paper&max_dimension=3");
    ec_task task = {0};
    ec_result result;
    ec_report report;
    ec_error error = {0};
    options.linkage = (ec_linkage_kind)_i;
    ASSERT_OK(detect_graph(&graph, &options, &task, &result, &report, &error));
    ck_assert_uint_eq(result.spectral_tree.merge_count, 1999);
    ck_assert_double_eq_tol(result.spectral_tree.modularity[1999], 0, 1e-9);
    ec_result_free(&result);
    ec_graph_free(&graph);
}
END_TEST

void add_linkage_tests(TCase *tests) {
    tcase_add_loop_test(tests, merges_follow_the_definition, 0, 48);
    tcase_add_test(tests, the_origin_has_a_defined_angle);
    tcase_add_loop_test(tests, joins_account_for_all_the_weight, 0, 4);
}
