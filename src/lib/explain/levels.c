/* As a function of the resolution, the objective of each cut is a straight line. The cuts that are
 * best at some resolution form the upper envelope of those lines. This file builds the envelope in
 * one pass over the joins, and then scores the cuts on it. */
#include "explain/levels.h"

#include "explain/likelihood.h"
#include "linkage/join_times.h"

/* A level with at least this score is reported as clear. */
#define CLEAR_SCORE 0.5
/* A level must shorten the description by more than this many nats. */
#define MIN_SAVING 1.0
/* A lower score comes from a range of resolutions that is only a rounding error wide. */
#define MIN_SCORE 1e-6
/* Two cuts count as the same level unless their entropies of community size differ by more. */
#define DISTINCT_ENTROPY 0.3

/* A run of consecutive joins that leads from one cut on the envelope to the next. Together they
 * raise the objective at relative resolutions below weight / expected. */
typedef struct {
    double weight;   /* between the sets that are joined, summed over the run */
    double expected; /* the null model's expectation of that weight */
    uint32_t end;    /* the number of joins made by the end of the run */
    double entropy;  /* of the community sizes at that point */
} step;

typedef struct {
    const ec_objective *objective;
    step *steps; /* by falling resolution */
    uint32_t step_count;
    double *lengths;        /* the description length after each number of joins */
    double *cluster_weight; /* each cluster's summed node weights, as the joins are replayed */
    double *size;           /* each cluster's number of nodes */
} upper_envelope;

/* Appends a step to the envelope. Unless it needs a lower resolution than the step before it, the
 * cut between the two is never the best, so they are pooled into one step. */
static void add_step(upper_envelope *envelope, step next) {
    for (; envelope->step_count > 0; envelope->step_count--) {
        step last = envelope->steps[envelope->step_count - 1];
        if (next.weight * last.expected < last.weight * next.expected) {
            break;
        }
        next.weight += last.weight;
        next.expected += last.expected;
    }
    envelope->steps[envelope->step_count++] = next;
}

/* Replays the joins, adding each to the envelope. */
static void build_envelope(upper_envelope *envelope, const ec_join *joins) {
    const ec_network *network = envelope->objective->network;
    const ec_null_model null_model = envelope->objective->null_model;
    double nodes = network->node_count;
    double entropy = log(nodes);
    ec_copy_node_weights(&null_model, envelope->cluster_weight, envelope->objective->node_weight,
                         network->node_count);
    for (uint32_t node = 0; node < network->node_count; node++) {
        envelope->size[node] = 1;
    }
    for (uint32_t time = 0; time < ec_join_count(network); time++) {
        ec_join join = joins[time];
        double *kept = EC_NODE_WEIGHTS(&null_model, envelope->cluster_weight, join.kept);
        const double *absorbed =
            EC_NODE_WEIGHTS(&null_model, envelope->cluster_weight, join.absorbed);
        double size = envelope->size[join.kept] + envelope->size[join.absorbed];
        entropy += (ec_times_log_ratio(envelope->size[join.kept], size) +
                    ec_times_log_ratio(envelope->size[join.absorbed], size)) /
                   nodes;
        add_step(envelope, (step){.weight = join.weight,
                                  .expected = ec_expected_of_sign(&null_model, 1, kept, absorbed),
                                  .end = time + 1,
                                  .entropy = entropy});
        ec_add_node_weights(&null_model, kept, absorbed, 1);
        envelope->size[join.kept] = size;
    }
}

/* Returns a stand-in for the step after the last. Components stay apart down to resolution 0, which
 * would give the top cut an infinite score. So it is scored as if one edge of mean weight joined
 * the two largest components. A giant component beside a few tiny ones then makes no level. */
static step virtual_last_step(const upper_envelope *envelope) {
    const ec_objective *objective = envelope->objective;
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
    return (step){.weight = ec_total_edge_weight(network) / network->edge_count,
                  .expected = ec_expected_of_sign(&objective->null_model, 1, sums[0], sums[1])};
}

/* Describes and scores the cut that follows the step `last`. `shortest` is the shortest description
 * length of any cut on the envelope. */
static ec_tree_level level_after(const upper_envelope *envelope, const step *last,
                                 double undivided_length, double shortest) {
    bool is_top = last + 1 == envelope->steps + envelope->step_count;
    step next = is_top ? virtual_last_step(envelope) : last[1];
    double unit = envelope->objective->resolution_unit;
    double highest = last->weight / last->expected * unit;
    double lowest = next.weight / next.expected * unit;
    ec_tree_level level = {.join_count = last->end,
                           .min_resolution = is_top ? 0 : lowest,
                           .max_resolution = highest,
                           .resolution = sqrt(lowest) * sqrt(highest),
                           .length = envelope->lengths[last->end]};
    double log_range = log(highest / lowest);
    if (level.length < undivided_length - MIN_SAVING && isfinite(log_range)) {
        double share = (undivided_length - level.length) / (undivided_length - shortest);
        level.score = log_range * share * share;
    }
    level.is_clear = level.score >= CLEAR_SCORE;
    return level;
}

/* Picks levels greedily by score, skipping cuts that resemble one already picked. */
static void choose_levels(const upper_envelope *envelope, ec_tree_levels *levels) {
    const step *end = envelope->steps + envelope->step_count;
    double shortest = INFINITY;
    for (const step *each = envelope->steps; each < end; each++) {
        shortest = fmin(shortest, envelope->lengths[each->end]);
    }
    double entropies[EC_MAX_LEVELS] = {0};
    for (; levels->count < EC_MAX_LEVELS; levels->count++) {
        ec_tree_level *best = &levels->items[levels->count];
        for (const step *each = envelope->steps; each < end; each++) {
            bool is_distinct = true;
            for (size_t i = 0; i < levels->count; i++) {
                is_distinct = is_distinct && fabs(each->entropy - entropies[i]) > DISTINCT_ENTROPY;
            }
            ec_tree_level level = level_after(envelope, each, levels->undivided_length, shortest);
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
    upper_envelope envelope = {
        .objective = objective,
        .steps = EC_SPARSE_ARRAY(&arena, step, count),
        .lengths = EC_ARRAY(&arena, double, count + 1),
        .cluster_weight =
            EC_ARRAY(&arena, double, network->node_count * objective->null_model.node_weight_count),
        .size = EC_ARRAY(&arena, double, network->node_count),
    };
    *levels = (ec_tree_levels){0};
    bool ok =
        ec_arena_ok(&arena, error) && ec_describe_cuts(description, joins, envelope.lengths, error);
    if (ok) {
        levels->undivided_length = ec_undivided_length(description);
        build_envelope(&envelope, joins);
        choose_levels(&envelope, levels);
    }
    ec_arena_free(&arena);
    return ok;
}
