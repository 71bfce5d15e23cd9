#include "support.h"

#include "graph/rewire.h"
#include "graph/union_find.h"

enum {
    MAX_NODES = 120,
    FEW_NODES = 9
};

static ec_result detect(const ec_graph *graph, const char *query, size_t threads,
                        ec_report *report) {
    ec_options options = options_of(query);
    ec_error error = {0};
    ec_task task = {.thread_pool = ec_thread_pool_start(threads, &error)};
    ec_result result;
    ec_thread_pool_take_core(task.thread_pool);
    ASSERT_OK(detect_graph(graph, &options, &task, &result, report, &error));
    ec_thread_pool_return_core(task.thread_pool);
    ec_thread_pool_stop(task.thread_pool);
    return result;
}

static void assert_tree_is_true(const ec_graph *graph, const ec_dendrogram *tree) {
    uint32_t label[MAX_NODES];
    ec_error error = {0};
    for (uint32_t merges = 0; merges <= tree->merge_count; merges++) {
        ASSERT_OK(ec_dendrogram_cut(tree, merges, label, &error));
        ck_assert_double_eq_tol(tree->modularity[merges], naive_modularity(graph, label, 1), 1e-10);
        uint32_t part[MAX_NODES];
        ec_fill_identity(part, graph->node_count);
        for (const ec_edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++) {
            if (label[edge->source] == label[edge->target]) {
                ec_unite(part, edge->source, edge->target);
            }
        }
        ck_assert_uint_eq(ec_number_sets(part, graph->node_count), graph->node_count - merges);
    }
    for (const ec_merge *merge = tree->merges; merge < tree->merges + tree->merge_count; merge++) {
        ck_assert_float_ge(merge->height, fmaxf(ec_cluster_height(tree, merge->left),
                                                ec_cluster_height(tree, merge->right)));
    }
}

START_TEST(results_keep_their_promises) {
    static const char *const queries[] = {
        "preset=fast",     "",
        "resolution=0.3",  "resolution=4&linkage=centroid",
        "resolution=auto", "preset=paper&refine=true&pairs=all&linkage=single"};
    ec_graph graph =
        random_graph((uint64_t)_i, MAX_NODES, 40 * (uint32_t)(_i % 5), 1 + (uint32_t)_i % 4);
    ec_report report;
    ec_result result = detect(&graph, queries[_i % 6], 1, &report);
    assert_tree_is_true(&graph, &result.spectral_tree);
    assert_tree_is_true(&graph, &result.refined_tree);
    for (uint32_t i = 1; i < result.refined_tree.merge_count; i++) {
        const ec_merge *merge = &result.refined_tree.merges[i];
        ck_assert(i == result.refined_tree.cut ? merge->height > merge[-1].height
                                               : merge->height >= merge[-1].height);
    }
    uint32_t label[MAX_NODES];
    ec_error error = {0};
    ASSERT_OK(ec_dendrogram_cut(&result.refined_tree, result.refined_tree.cut, label, &error));
    ck_assert_double_eq_tol(report.objective, naive_modularity(&graph, label, report.resolution),
                            1e-10);
    ck_assert_double_ge(report.objective, report.spectral_objective);
    for (size_t leaf = 0; leaf < MAX_NODES; leaf++) {
        ck_assert(result.confidence[leaf] >= 0 && result.confidence[leaf] <= 1);
    }
    ec_result_free(&result);
    ec_graph_free(&graph);
}
END_TEST

START_TEST(small_graphs_get_their_optimum) {
    ec_graph graph = random_graph((uint64_t)_i, FEW_NODES, 8, 1);
    ec_report report;
    ec_result result = detect(&graph, _i % 2 ? "resolution=1.7" : "", 1, &report);
    uint32_t label[FEW_NODES] = {0};
    double optimum = -INFINITY;
    do {
        optimum = fmax(optimum, naive_modularity(&graph, label, report.resolution));
    } while (next_partition(label, FEW_NODES));
    ck_assert_double_eq_tol(report.objective, optimum, 1e-7);
    ec_result_free(&result);
    ec_graph_free(&graph);
}
END_TEST

START_TEST(threads_have_no_say_in_the_result) {
    static const char *const queries[] = {"preset=paper&max_dimension=20",
                                          "preset=fast&resolution=auto"};
    ec_graph graph = random_graph(11, 6000, 6000, 2);
    ec_buffer blobs[2] = {{0}};
    ec_error error = {0};
    for (size_t i = 0; i < 2; i++) {
        ec_report report;
        ec_result result = detect(&graph, queries[_i], 1 + 2 * i, &report);
        ASSERT_OK(ec_result_encode(&result, NULL, &blobs[i], &error));
        ec_result_free(&result);
    }
    ck_assert(ec_text_equal(ec_buffer_text(&blobs[0]), ec_buffer_text(&blobs[1])));
    ec_buffer_free(&blobs[0]);
    ec_buffer_free(&blobs[1]);
    ec_graph_free(&graph);
}
END_TEST

START_TEST(rewiring_keeps_degrees) {
    /* From a forest to a graph so dense that its missing edges are swapped. */
    ec_graph graph = random_graph((uint64_t)_i, 40, 20 * (uint32_t)(_i * _i), _i < 3 ? 3 : 1);
    ec_network networks[2];
    ec_task task = {0};
    ec_error error = {0};
    ASSERT_OK(ec_network_build(&graph, &task, &networks[0], &error));
    ASSERT_OK(ec_rewire(&networks[0], ec_random_stream(1, 0), &task, &networks[1], &error));
    ck_assert_uint_le(networks[1].component_count, networks[0].component_count);
    bool linked[40][40] = {{false}};
    uint32_t moved = 0;
    for (uint32_t node = 0; node < 40; node++) {
        for (uint32_t arc = networks[0].row_start[node]; arc < networks[0].row_start[node + 1];
             arc++) {
            linked[node][networks[0].neighbor[arc]] = true;
        }
    }
    const ec_network *rewired = &networks[1];
    for (uint32_t node = 0; node < 40; node++) {
        uint32_t original = rewired->graph_node[node];
        ck_assert_uint_eq(ec_node_degree(rewired, node), ec_node_degree(&networks[0], original));
        for (uint32_t arc = rewired->row_start[node]; arc < rewired->row_start[node + 1]; arc++) {
            ck_assert(arc == rewired->row_start[node] ||
                      rewired->neighbor[arc] > rewired->neighbor[arc - 1]);
            moved += !linked[original][rewired->graph_node[rewired->neighbor[arc]]];
        }
    }
    ck_assert_uint_gt(moved, 40);
    ec_network_free(&networks[0]);
    ec_network_free(&networks[1]);
    ec_graph_free(&graph);
}
END_TEST

void add_refinement_tests(TCase *tests) {
    tcase_add_loop_test(tests, results_keep_their_promises, 0, 24);
    tcase_add_loop_test(tests, small_graphs_get_their_optimum, 0, 10);
    tcase_add_loop_test(tests, rewiring_keeps_degrees, 0, 9);
    tcase_add_loop_test(tests, threads_have_no_say_in_the_result, 0, 2);
}
