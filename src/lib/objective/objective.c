#include "objective/objective.h"

/* The cut weight is summed in ranges of nodes. They depend only on the network's size, so the sum
 * does not depend on the number of threads. */
enum {
    MAX_PARTS = 32,
    MIN_PART_SIZE = 1024 /* nodes */
};

/* Caps gamma so that no product overflows. Every node is alone at a far lower resolution. */
#define MAX_RESOLUTION 1e100

ec_null_model ec_penalty(const ec_objective *objective) {
    return ec_scale_null_model(objective->null_model,
                               fmin(ec_relative_resolution(objective), MAX_RESOLUTION));
}

void ec_sum_node_weights(const ec_objective *objective, const uint32_t *label, double *sums) {
    const ec_null_model null_model = objective->null_model;
    for (uint32_t node = 0; node < objective->network->node_count; node++) {
        ec_add_node_weights(&null_model, EC_NODE_WEIGHTS(&null_model, sums, label[node]),
                            EC_NODE_WEIGHTS(&null_model, objective->node_weight, node), 1);
    }
}

/* Returns the sum of E(c, c) / 2m over `count` sets with the given weights. */
static double expected_share(const ec_objective *objective, const double *node_weights,
                             uint32_t count) {
    const ec_null_model *null_model = &objective->null_model;
    double total = objective->network->total_strength;
    double weight = 0;
    for (uint32_t i = 0; i < count; i++) {
        const double *own = EC_NODE_WEIGHTS(null_model, node_weights, i);
        weight += ec_expected_weight(null_model, own, own);
    }
    return total > 0 ? weight / total : 0;
}

static void measure_expected(const ec_objective *objective, ec_partition *partition,
                             double *scratch) {
    ec_clear_node_weights(&objective->null_model, scratch, partition->count);
    ec_sum_node_weights(objective, partition->label, scratch);
    partition->expected = expected_share(objective, scratch, partition->count);
}

double ec_value_under(const ec_objective *objective, ec_partition partition, double *scratch) {
    measure_expected(objective, &partition, scratch);
    return ec_value(objective, &partition);
}

/* The state of the parallel sum of the weight between communities. */
typedef struct {
    const ec_network *network;
    const uint32_t *label;
    size_t part_size;
    double sums[MAX_PARTS];
} cut_weight_sum;

/* Sums the weight of the arcs that lead from one range of nodes to other communities, so each cut
 * edge counts at both ends. For speed, the label test is used as a number: a branch on it would
 * often be mispredicted. */
static bool sum_cut_weight(void *context, size_t part, size_t slot, ec_error *error) {
    (void)slot;
    (void)error;
    cut_weight_sum *work = context;
    const ec_network *network = work->network;
    const uint32_t *label = work->label;
    size_t first = part * work->part_size;
    size_t end = EC_MIN(first + work->part_size, network->node_count);
    double weight = 0;
    size_t count = 0;
    for (size_t node = first, arc = network->row_start[first]; node < end; node++) {
        for (; network->weight && arc < network->row_start[node + 1]; arc++) {
            weight += network->weight[arc] * (label[network->neighbor[arc]] != label[node]);
        }
        for (; arc < network->row_start[node + 1]; arc++) {
            count += label[network->neighbor[arc]] != label[node];
        }
    }
    work->sums[part] = weight + (double)count;
    return true;
}

void ec_measure(const ec_objective *objective, ec_partition *partition, ec_thread_pool *pool,
                double *scratch) {
    const ec_network *network = objective->network;
    cut_weight_sum work = {.network = network, .label = partition->label};
    work.part_size = EC_MAX(ec_divide_up(network->node_count, MAX_PARTS), MIN_PART_SIZE);
    size_t parts = ec_divide_up(network->node_count, work.part_size);
    ec_error unused_error;
    ec_thread_pool_run(pool, parts, sum_cut_weight, &work, &unused_error);
    double weight = 0;
    for (size_t part = 0; part < parts; part++) {
        weight += work.sums[part];
    }
    /* The total strength counts negative edges as positive. Subtracting them twice gives the net
     * weight, and the net weight minus the cut weight lies within communities. */
    weight += 2 * network->total_negative;
    partition->coverage = network->total_strength > 0 ? 1 - weight / network->total_strength : 0;
    measure_expected(objective, partition, scratch);
}

bool ec_measure_in_parallel(const ec_objective *objective, ec_partition *partition, ec_task *task,
                            ec_error *error) {
    ec_arena arena = {0};
    double *scratch =
        EC_ARRAY(&arena, double, partition->count * objective->null_model.node_weight_count);
    bool ok = ec_arena_ok(&arena, error) && ec_task_checkpoint(task, error);
    if (ok) {
        ec_measure(objective, partition, task->thread_pool, scratch);
    }
    ec_arena_free(&arena);
    return ok;
}

double ec_value_of_singletons(const ec_objective *objective) {
    const ec_network *network = objective->network;
    ec_partition singletons = {
        .expected = expected_share(objective, objective->node_weight, network->node_count)};
    if (network->total_strength > 0) {
        singletons.coverage = ec_value_of_gain(objective, ec_total_loop_weight(network));
    }
    return ec_value(objective, &singletons);
}

bool ec_aggregate_objective(const ec_objective *objective, const uint32_t *node_of,
                            const ec_network *network, ec_arena *arena, ec_objective *aggregated,
                            ec_error *error) {
    double *node_weight =
        EC_ARRAY(arena, double, network->node_count * objective->null_model.node_weight_count);
    if (!ec_arena_ok(arena, error)) {
        return false;
    }
    ec_sum_node_weights(objective, node_of, node_weight);
    *aggregated = *objective;
    aggregated->network = network;
    aggregated->node_weight = node_weight;
    if (network->weight_unit > 0) {
        aggregated->null_model =
            ec_scale_null_model(objective->null_model, 1 / network->weight_unit);
    }
    return true;
}
