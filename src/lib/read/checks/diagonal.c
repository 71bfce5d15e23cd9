#include "read/checks/diagonal.h"

#include "read/direction.h"

#include <math.h>

/* Of a correlation that was computed in floats. */
#define ROUNDING 1e-6

typedef struct {
    uint32_t ones; /* self-loops of that weight */
    bool has_edges_up;
    bool has_edges_down;
    bool has_fractions;
    uint32_t linked_nodes;
} pattern;

/* A constant variable has no correlation, not even with itself, so only linked nodes count. */
static bool count_linked_nodes(const ec_builder *builder, uint32_t *count, ec_error *error) {
    ec_arena arena = {0};
    bool *is_linked = EC_ARRAY(&arena, bool, builder->node_count);
    for (uint32_t i = 0; is_linked && i < builder->edge_count; i++) {
        is_linked[ec_builder_edges(builder)[i].source] = true;
        is_linked[ec_builder_edges(builder)[i].target] = true;
    }
    for (uint32_t node = 0; is_linked && node < builder->node_count; node++) {
        *count += is_linked[node] ? 1 : 0;
    }
    bool ok = ec_arena_ok(&arena, error);
    ec_arena_free(&arena);
    return ok;
}

/* It has no ones if any weight rules correlations out. */
static pattern pattern_of(const ec_builder *builder) {
    pattern seen = {0};
    for (uint32_t i = 0; i < builder->edge_count; i++) {
        ec_edge edge = ec_builder_edges(builder)[i];
        bool is_loop = edge.source == edge.target;
        if (fabs(edge.weight) > 1 + ROUNDING || (is_loop && edge.weight < 1 - ROUNDING)) {
            return (pattern){0};
        }
        seen.ones += is_loop ? 1 : 0;
        seen.has_edges_up |= edge.source < edge.target;
        seen.has_edges_down |= edge.source > edge.target;
        seen.has_fractions |= edge.weight != 1;
    }
    return seen;
}

static bool settle_by_weights(ec_reader *reader, ec_self_loops *rule, ec_error *error) {
    *rule = EC_LOOPS_KEEP;
    pattern seen = reader->weights.count > 0 ? pattern_of(reader->builder) : (pattern){0};
    if (seen.ones < 2) {
        return true;
    }
    if (!count_linked_nodes(reader->builder, &seen.linked_nodes, error)) {
        return false;
    }
    if (seen.ones <= seen.linked_nodes / 2) {
        return true;
    }
    /* A symmetric matrix has been folded into one triangle. */
    bool is_triangle = reader->has_cells && !(seen.has_edges_up && seen.has_edges_down);
    if (is_triangle && seen.ones == seen.linked_nodes) {
        *rule = EC_LOOPS_DROP;
        ec_warn(reader->warnings, "dropped-diagonal",
                "The matrix holds correlations or similarities, so its diagonal of ones was left "
                "out. To have those as self-loops, add self_loops=keep.");
    } else if (seen.has_fractions) {
        ec_warn(reader->warnings, "unit-loops",
                "%u nodes have a self-loop of weight 1, like a correlation with themselves. If "
                "that is what they are, add self_loops=drop; if not, self_loops=keep.",
                seen.ones);
    }
    return true;
}

bool ec_settle_loops(ec_reader *reader, ec_error *error) {
    ec_self_loops *rule = &reader->reading->settled.self_loops;
    *rule = reader->options->self_loops;
    if (*rule == EC_LOOPS_AUTO && reader->options->weight_type == EC_DISTANCE) {
        *rule = EC_LOOPS_DROP;
    }
    if (*rule == EC_LOOPS_AUTO && !settle_by_weights(reader, rule, error)) {
        return false;
    }
    if (*rule == EC_LOOPS_DROP) {
        for (uint32_t i = 0; i < reader->builder->edge_count; i++) {
            ec_edge *edge = &ec_builder_edges(reader->builder)[i];
            edge->weight = edge->source == edge->target ? NAN : edge->weight;
        }
        ec_remove_struck_edges(reader);
    }
    return true;
}
