#include "read/checks/diagonal.h"

#include "read/direction.h"

#include <math.h>

/* The error allowed in a correlation, which may have been computed in single precision. */
#define ROUNDING 1e-6

/* The evidence that the edges are a matrix of correlations. */
typedef struct {
    uint32_t unit_loops; /* the number of self-loops of weight 1 */
    bool has_edges_up;   /* some edge has source < target */
    bool has_edges_down; /* some edge has source > target */
    bool has_fractions;  /* some weight is not 1 */
    uint32_t linked_nodes;
} correlation_evidence;

/* Counts the nodes that have an edge or a self-loop. Only those are expected to have a 1 on the
 * diagonal, since a constant variable has no correlation, not even with itself. */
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

/* Gathers the evidence. The result is all zero if any weight rules out correlations: one of
 * magnitude above 1, or a self-loop below 1. */
static correlation_evidence gather_evidence(const ec_builder *builder) {
    correlation_evidence seen = {0};
    for (uint32_t i = 0; i < builder->edge_count; i++) {
        ec_edge edge = ec_builder_edges(builder)[i];
        bool is_loop = edge.source == edge.target;
        if (fabs(edge.weight) > 1 + ROUNDING || (is_loop && edge.weight < 1 - ROUNDING)) {
            return (correlation_evidence){0};
        }
        seen.unit_loops += is_loop ? 1 : 0;
        seen.has_edges_up |= edge.source < edge.target;
        seen.has_edges_down |= edge.source > edge.target;
        seen.has_fractions |= edge.weight != 1;
    }
    return seen;
}

/* Decides self_loops=auto. Loops are dropped if the file is a symmetric or triangular matrix of
 * correlations with a complete diagonal. If it only resembles one, they are kept with a warning. */
static bool choose_loop_rule(ec_reader *reader, ec_self_loops *rule, ec_error *error) {
    *rule = EC_LOOPS_KEEP;
    correlation_evidence seen =
        reader->weights.count > 0 ? gather_evidence(reader->builder) : (correlation_evidence){0};
    if (seen.unit_loops < 2) {
        return true;
    }
    if (!count_linked_nodes(reader->builder, &seen.linked_nodes, error)) {
        return false;
    }
    if (seen.unit_loops <= seen.linked_nodes / 2) {
        return true;
    }
    /* ec_merge_reverse_edges has already reduced a symmetric matrix to one triangle. */
    bool is_triangle = reader->has_cells && !(seen.has_edges_up && seen.has_edges_down);
    if (is_triangle && seen.unit_loops == seen.linked_nodes) {
        *rule = EC_LOOPS_DROP;
        ec_offer(
            ec_warn(
                reader->warnings, "dropped-diagonal",
                "The matrix holds correlations or similarities, so its diagonal of ones was left "
                "out. To have those as self-loops, add self_loops=keep."),
            "self_loops=drop self_loops=keep");
    } else if (seen.has_fractions) {
        ec_offer(
            ec_warn(reader->warnings, "unit-loops",
                    "%u nodes have a self-loop of weight 1, like a correlation with themselves. If "
                    "that is what they are, add self_loops=drop; if not, self_loops=keep.",
                    seen.unit_loops),
            "self_loops=drop self_loops=keep");
    }
    return true;
}

bool ec_apply_self_loops(ec_reader *reader, ec_error *error) {
    ec_self_loops *rule = &reader->reading->settled.self_loops;
    *rule = reader->options->self_loops;
    if (*rule == EC_LOOPS_AUTO && reader->options->weight_type == EC_DISTANCE) {
        *rule = EC_LOOPS_DROP;
    }
    if (*rule == EC_LOOPS_AUTO && !choose_loop_rule(reader, rule, error)) {
        return false;
    }
    if (*rule == EC_LOOPS_DROP) {
        for (uint32_t i = 0; i < reader->builder->edge_count; i++) {
            ec_edge *edge = &ec_builder_edges(reader->builder)[i];
            edge->weight = edge->source == edge->target ? NAN : edge->weight;
        }
        ec_remove_nan_edges(reader);
    }
    return true;
}
