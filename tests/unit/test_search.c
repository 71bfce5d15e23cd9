/* The search under null models that it has never heard of. */
#include "support.h"

#include "search/restarts/ensemble.h"
#include "search/restarts/iterated_search.h"

enum {
    NODES = 8,
    NODE_WEIGHTS = 3
};

static const ec_leiden_plan iteration = {
    .down = {.max_passes = 8}, .up = {.max_passes = 8}, .repeats = 2};

/* From the definition, pair by pair. */
static double naive_value(const ec_objective *objective, const uint32_t *label) {
    const ec_network *network = objective->network;
    double value = 0;
    for (uint32_t node = 0; node < network->node_count; node++) {
        value += 2 * network->loop_weight[node];
        for (uint32_t arc = network->row_start[node]; arc < network->row_start[node + 1]; arc++) {
            value += label[network->neighbor[arc]] == label[node] ? ec_arc_weight(network, arc) : 0;
        }
        for (uint32_t other = 0; other < network->node_count; other++) {
            for (size_t k = 0; label[other] == label[node] && k < NODE_WEIGHTS; k++) {
                value -= objective->null_model.factor[k] *
                         objective->node_weight[(size_t)node * NODE_WEIGHTS + k] *
                         objective->node_weight[(size_t)other * NODE_WEIGHTS + k];
            }
        }
    }
    return value / network->total_strength;
}

/* As under directed modularity, the second node weight cancels part of what the first expects. */
static ec_objective random_objective(const ec_network *network, uint64_t seed,
                                     double *node_weight) {
    ec_random random = ec_random_stream(seed, 0);
    for (size_t node = 0; node < network->node_count; node++) {
        node_weight[node * NODE_WEIGHTS] = network->strength[node];
        node_weight[node * NODE_WEIGHTS + 1] = network->strength[node] * ec_random_signed(&random);
        node_weight[node * NODE_WEIGHTS + 2] = 1;
    }
    double total = network->total_strength;
    double nodes = network->node_count;
    return (ec_objective){
        .network = network,
        .node_weight = node_weight,
        .null_model = {NODE_WEIGHTS, {0.8 / total, -0.8 / total, 0.2 * total / nodes / nodes}},
        .resolution = 1,
        .resolution_unit = 1};
}

START_TEST(several_signed_node_weights_get_their_optimum) {
    static const ec_ensemble_budget budget = {
        .iteration = {.down = {.max_passes = 8}, .repeats = 1},
        .work = 1e5,
        .max_passes = 1e4,
        .min_members = 8,
        .start_iterations = 2,
        .generation_size = 2,
        .perturbation_passes = 20};
    ec_graph graph = random_graph((uint64_t)_i, NODES, 8, 1);
    ec_task task = {0};
    ec_error error = {0};
    ec_network network;
    ASSERT_OK(ec_network_build(&graph, &task, &network, &error));
    double node_weight[NODES * NODE_WEIGHTS];
    ec_objective objective = random_objective(&network, (uint64_t)_i, node_weight);
    uint32_t found[NODES];
    ec_partition best = {.label = found};
    ec_parallel_searches parallel = {.objective = &objective, .task = &task};
    ASSERT_OK(ec_run_ensemble(&parallel, NULL, 0, &budget, &best, &error));
    uint32_t label[NODES] = {0};
    double optimum = -INFINITY;
    do {
        optimum = fmax(optimum, naive_value(&objective, label));
    } while (next_partition(label, NODES));
    ck_assert_double_eq_tol(ec_value(&objective, &best), naive_value(&objective, found), 1e-12);
    ck_assert_double_eq_tol(ec_value(&objective, &best), optimum, 1e-7);
    ec_parallel_searches_free(&parallel);
    ec_network_free(&network);
    ec_graph_free(&graph);
}
END_TEST

static double search_with(size_t threads, const ec_objective *objective, uint32_t *label) {
    ec_error error = {0};
    ec_task task = {.thread_pool = ec_thread_pool_start(threads, &error)};
    ec_iterated_search_plan plan = {
        .iteration = iteration, .extra_iterations = 3, .max_crossovers = 1};
    ec_partition best = {.label = label};
    ec_search search;
    ec_iterated_search iterated;
    ec_thread_pool_take_core(task.thread_pool);
    ASSERT_OK(ec_search_init(&search, objective, objective->network->node_count, &task,
                             task.thread_pool, &error) &&
              ec_iterated_search_init(&iterated, &search, objective, &plan, &best, &error) &&
              ec_iterated_search_from_singletons(&iterated, &error) &&
              ec_iterated_search_improve(&iterated, &error));
    ec_search_free(&search);
    ec_thread_pool_return_core(task.thread_pool);
    ec_thread_pool_stop(task.thread_pool);
    return ec_value(objective, &best);
}

START_TEST(threads_have_no_say_under_several_node_weights) {
    enum {
        MANY = 5000
    };
    static double node_weight[MANY * NODE_WEIGHTS];
    static uint32_t labels[2][MANY];
    ec_graph graph = random_graph(3, MANY, 4 * MANY, 2);
    ec_task task = {0};
    ec_error error = {0};
    ec_network network;
    ASSERT_OK(ec_network_build(&graph, &task, &network, &error));
    ec_objective objective = random_objective(&network, 3, node_weight);
    double value = search_with(1, &objective, labels[0]);
    ck_assert_double_eq(search_with(3, &objective, labels[1]), value);
    ck_assert_mem_eq(labels[0], labels[1], sizeof labels[0]);
    ck_assert_double_eq_tol(value, naive_value(&objective, labels[0]), 1e-9);
    ec_network_free(&network);
    ec_graph_free(&graph);
}
END_TEST

void add_search_tests(TCase *tests) {
    tcase_add_loop_test(tests, several_signed_node_weights_get_their_optimum, 0, 20);
    tcase_add_test(tests, threads_have_no_say_under_several_node_weights);
}
