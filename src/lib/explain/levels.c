#include "explain/levels.h"

#include "explain/likelihood.h"
#include "linkage/join_times.h"

#define CLEAR_SCORE 0.5
#define MIN_SAVING 1.0 /* nat */
/* Less is a tie that rounding has broken. */
#define MIN_SCORE 1e-6
/* Cuts whose entropies of community size are closer than this tell the same story. */
#define DISTINCT_ENTROPY 0.3

/* A run of joins that all begin to pay at one resolution. */
typedef struct {
    double weight;
    double expected;
    uint32_t end;
    double entropy; /* of the cut after it */
} step;

typedef struct {
    const ec_objective *objective;
    step *steps; /* by falling resolution */
    uint32_t step_count;
    double *lengths;
    double *node_weight;
    double *size;
} staircase;

/* Two steps are one unless the second needs a lower resolution. What remains is the upper envelope
 * of the cuts' values, as lines in the resolution. */
static void add_step(staircase *stairs, step next) {
    for (; stairs->step_count > 0; stairs->step_count--) {
        step last = stairs->steps[stairs->step_count - 1];
        if (next.weight * last.expected < last.weight * next.expected) {
            break;
        }
        next.weight += last.weight;
        next.expected += last.expected;
    }
    stairs->steps[stairs->step_count++] = next;
}

static void climb(staircase *stairs, const ec_join *joins) {
    const ec_network *network = stairs->objective->network;
    const ec_null_model null_model = stairs->objective->null_model;
    double nodes = network->node_count;
    double entropy = log(nodes);
    ec_copy_node_weights(&null_model, stairs->node_weight, stairs->objective->node_weight,
                         network->node_count);
    for (uint32_t node = 0; node < network->node_count; node++) {
        stairs->size[node] = 1;
    }
    for (uint32_t time = 0; time < ec_join_count(network); time++) {
        ec_join join = joins[time];
        double *kept = EC_NODE_WEIGHTS(&null_model, stairs->node_weight, join.kept);
        const double *absorbed = EC_NODE_WEIGHTS(&null_model, stairs->node_weight, join.absorbed);
        double size = stairs->size[join.kept] + stairs->size[join.absorbed];
        entropy += (ec_times_log_ratio(stairs->size[join.kept], size) +
                    ec_times_log_ratio(stairs->size[join.absorbed], size)) /
                   nodes;
        add_step(stairs, (step){.weight = join.weight,
                                .expected = ec_expected_of_sign(&null_model, 1, kept, absorbed),
                                .end = time + 1,
                                .entropy = entropy});
        ec_add_node_weights(&null_model, kept, absorbed, 1);
        stairs->size[join.kept] = size;
    }
}

/* Components stay apart down to a resolution of 0. They are judged as if one edge joined the two
 * largest, so that a few crumbs beside a giant make no level. */
static step imagined_bridge(const staircase *stairs) {
    const ec_objective *objective = stairs->objective;
    const ec_network *network = objective->network;
    double sums[2][EC_MAX_NODE_WEIGHTS] = {0};
    for (uint32_t i = 0; i < EC_MIN(network->component_count, 2); i++) {
        for (uint32_t node = network->component_start[i]; node < network->component_start[i + 1];
             node++) {
            ec_add_node_weights(
                &objective->null_model, sums[i],
                EC_NODE_WEIGHTS(&objective->null_model, objective->node_weight, node), 1);
        }
    }
    return (step){.weight = ec_linked_weight(network) / network->edge_count,
                  .expected = ec_expected_of_sign(&objective->null_model, 1, sums[0], sums[1])};
}

static ec_tree_level level_after(const staircase *stairs, const step *last, double no_structure,
                                 double shortest) {
    bool is_top = last + 1 == stairs->steps + stairs->step_count;
    step next = is_top ? imagined_bridge(stairs) : last[1];
    double unit = stairs->objective->resolution_unit;
    double highest = last->weight / last->expected * unit;
    double lowest = next.weight / next.expected * unit;
    ec_tree_level level = {.join_count = last->end,
                           .min_resolution = is_top ? 0 : lowest,
                           .max_resolution = highest,
                           .resolution = sqrt(lowest) * sqrt(highest),
                           .length = stairs->lengths[last->end]};
    double lifetime = log(highest / lowest);
    if (level.length < no_structure - MIN_SAVING && isfinite(lifetime)) {
        double share = (no_structure - level.length) / (no_structure - shortest);
        level.score = lifetime * share * share;
    }
    level.is_clear = level.score >= CLEAR_SCORE;
    return level;
}

static void choose_levels(const staircase *stairs, ec_tree_levels *levels) {
    const step *end = stairs->steps + stairs->step_count;
    double shortest = INFINITY;
    for (const step *each = stairs->steps; each < end; each++) {
        shortest = fmin(shortest, stairs->lengths[each->end]);
    }
    double entropies[EC_MAX_LEVELS] = {0};
    for (; levels->count < EC_MAX_LEVELS; levels->count++) {
        ec_tree_level *best = &levels->items[levels->count];
        for (const step *each = stairs->steps; each < end; each++) {
            bool is_distinct = true;
            for (size_t i = 0; i < levels->count; i++) {
                is_distinct &= fabs(each->entropy - entropies[i]) > DISTINCT_ENTROPY;
            }
            ec_tree_level level = level_after(stairs, each, levels->no_structure, shortest);
            if (is_distinct && level.score > best->score) {
                *best = level;
                entropies[levels->count] = each->entropy;
            }
        }
        if (best->score < MIN_SCORE) {
            return;
        }
    }
}

bool ec_find_levels(const ec_objective *objective, const ec_description *description,
                    const ec_join *joins, ec_tree_levels *levels, ec_error *error) {
    const ec_network *network = objective->network;
    uint32_t count = ec_join_count(network);
    ec_arena arena = {0};
    staircase stairs = {
        .objective = objective,
        .steps = EC_SPARSE_ARRAY(&arena, step, count),
        .lengths = EC_ARRAY(&arena, double, count + 1),
        .node_weight =
            EC_ARRAY(&arena, double, network->node_count * objective->null_model.node_weight_count),
        .size = EC_ARRAY(&arena, double, network->node_count),
    };
    *levels = (ec_tree_levels){0};
    bool ok =
        ec_arena_ok(&arena, error) && ec_describe_cuts(description, joins, stairs.lengths, error);
    if (ok) {
        levels->no_structure = ec_undivided_length(description);
        climb(&stairs, joins);
        choose_levels(&stairs, levels);
    }
    ec_arena_free(&arena);
    return ok;
}
