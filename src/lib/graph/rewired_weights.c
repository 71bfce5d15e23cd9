/* The logarithm of a weight is taken as the sum of a level at each of its ends, and a remainder.
 * The nodes keep their levels, and only the remainders are shuffled.
 *
 * One heavy edge makes both of its ends strong, and would pass for the level of each. So levels are
 * drawn from their posterior (by Gibbs sampling), around what the degree predicts, and with a
 * spread that is estimated too. Where nodes do not differ, this comes to a plain shuffle. */
#include "graph/rewired_weights.h"

#include <math.h>

enum {
    SWEEPS = 40
};

/* Keeps the variances positive where the fit is exact. */
#define MIN_VARIANCE 1e-12

typedef struct {
    const ec_network *network;
    ec_edge *edges; /* with what the degrees leave of each logarithm for a weight */
    double *level;  /* that the degree predicts */
    double *own;    /* beyond that */
    double *sum;    /* of each node's edges */
} model;

/* Near enough to a normal variable. */
static double draw_normal(ec_random *random) {
    double sum = ec_random_signed(random);
    sum += ec_random_signed(random);
    return sum + ec_random_signed(random);
}

/* By least squares over the edges. Returns the variance of what is left. */
static double fit_degrees(const model *fit) {
    const ec_network *network = fit->network;
    ec_edge *end = fit->edges + network->edge_count;
    double mean_x = 0;
    double mean_y = 0;
    for (uint32_t node = 0; node < network->node_count; node++) {
        fit->level[node] = log(fmax(ec_node_degree(network, node), 1));
        mean_x += fit->level[node] * ec_node_degree(network, node) / network->edge_count;
    }
    for (ec_edge *edge = fit->edges; edge < end; edge++) {
        edge->weight = log(edge->weight);
        mean_y += edge->weight / network->edge_count;
    }
    double products = 0;
    double squares = MIN_VARIANCE;
    for (const ec_edge *edge = fit->edges; edge < end; edge++) {
        double x = fit->level[edge->source] + fit->level[edge->target] - mean_x;
        products += x * (edge->weight - mean_y);
        squares += x * x;
    }
    for (uint32_t node = 0; node < network->node_count; node++) {
        fit->level[node] = mean_y / 2 + products / squares * (fit->level[node] - mean_x / 2);
    }
    double variance = 0;
    for (ec_edge *edge = fit->edges; edge < end; edge++) {
        edge->weight -= fit->level[edge->source] + fit->level[edge->target];
        fit->sum[edge->source] += edge->weight;
        fit->sum[edge->target] += edge->weight;
        variance += edge->weight * edge->weight / network->edge_count;
    }
    return variance;
}

static double remainder_of(const model *fit, const ec_edge *edge) {
    return edge->weight - fit->own[edge->source] - fit->own[edge->target];
}

static bool draw_levels(const model *fit, double variance, ec_random *random, ec_task *task,
                        ec_error *error) {
    const ec_network *network = fit->network;
    double of_edges = variance + MIN_VARIANCE;
    double of_nodes = of_edges / 4;
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        double node_squares = 0;
        double edge_squares = 0;
        for (uint32_t node = 0; node < network->node_count; node++) {
            double left = fit->sum[node];
            for (uint32_t arc = network->row_start[node]; arc < network->row_start[node + 1];
                 arc++) {
                left -= fit->own[network->neighbor[arc]];
            }
            double precision = ec_node_degree(network, node) / of_edges + 1 / of_nodes;
            fit->own[node] = left / of_edges / precision + draw_normal(random) / sqrt(precision);
            node_squares += fit->own[node] * fit->own[node];
        }
        for (const ec_edge *edge = fit->edges; edge < fit->edges + network->edge_count; edge++) {
            edge_squares += remainder_of(fit, edge) * remainder_of(fit, edge);
        }
        of_nodes = node_squares / network->node_count + MIN_VARIANCE;
        of_edges = edge_squares / network->edge_count + MIN_VARIANCE;
        if (!ec_task_checkpoint(task, error)) {
            return false;
        }
    }
    return true;
}

static void deal(const model *fit, ec_random *random, ec_edge *edges) {
    uint32_t count = fit->network->edge_count;
    for (uint32_t dealt = 0; dealt < count; dealt++) {
        ec_edge *chosen = &edges[ec_random_below(random, dealt + 1)];
        edges[dealt].weight = chosen->weight;
        chosen->weight = remainder_of(fit, &fit->edges[dealt]);
    }
    for (ec_edge *edge = edges; edge < edges + count; edge++) {
        edge->weight = exp(edge->weight + fit->level[edge->source] + fit->own[edge->source] +
                           fit->level[edge->target] + fit->own[edge->target]);
    }
}

static bool deal_plainly(const ec_network *network, ec_random *random, ec_task *task,
                         ec_edge *edges, ec_error *error) {
    if (!network->weight) {
        for (uint32_t i = 0; i < network->edge_count; i++) {
            edges[i].weight = 1;
        }
        return true;
    }
    ec_arena arena = {0};
    model fit = {.network = network,
                 .edges = ec_list_edges(network, &arena),
                 .level = EC_ARRAY(&arena, double, network->node_count),
                 .own = EC_ARRAY(&arena, double, network->node_count),
                 .sum = EC_ARRAY(&arena, double, network->node_count)};
    bool ok =
        ec_arena_ok(&arena, error) && draw_levels(&fit, fit_degrees(&fit), random, task, error);
    if (ok) {
        deal(&fit, random, edges);
    }
    ec_arena_free(&arena);
    return ok;
}

/* Copies the edges of one sign, made positive. An arc enters a twin of its target, so that a node
 * has one level for what it sends and another for what it gets. */
static void select_edges(const ec_network *network, const ec_edge *edges, uint32_t count, int sign,
                         ec_graph *selected) {
    uint32_t twin = network->arcs ? network->node_count : 0;
    selected->edge_count = 0;
    for (const ec_edge *edge = edges; edge < edges + count; edge++) {
        if (sign * edge->weight > 0 && edge->source != edge->target &&
            edge->source < network->node_count) {
            selected->edges[selected->edge_count++] =
                (ec_edge){edge->source, twin + edge->target, sign * edge->weight};
        }
    }
}

static bool deal_one_sign(const ec_network *network, int sign, ec_random *random, ec_task *task,
                          ec_graph *graph, ec_error *error) {
    ec_graph selected = {.node_count = (network->arcs ? 2 : 1) * network->node_count};
    selected.edges = EC_ARRAY(&selected.arena, ec_edge, graph->edge_count);
    uint32_t *place = EC_ARRAY(&selected.arena, uint32_t, selected.node_count);
    const ec_edge *real = network->arcs ? network->arcs : ec_list_edges(network, &selected.arena);
    ec_network plain = {0};
    bool ok = ec_arena_ok(&selected.arena, error);
    if (ok) {
        select_edges(network, real, network->arcs ? network->arc_count : network->edge_count, sign,
                     &selected);
        ok = ec_network_build(&selected, task, &plain, error);
    }
    if (ok) {
        select_edges(network, graph->edges, graph->edge_count, sign, &selected);
        for (uint32_t node = 0; node < plain.node_count; node++) {
            place[plain.graph_node[node]] = node;
        }
        for (ec_edge *edge = selected.edges; edge < selected.edges + selected.edge_count; edge++) {
            *edge = (ec_edge){.source = place[edge->source], .target = place[edge->target]};
        }
        ok = deal_plainly(&plain, random, task, selected.edges, error);
    }
    for (uint32_t i = 0, next = 0; ok && i < graph->edge_count; i++) {
        if (sign * graph->edges[i].weight > 0) {
            graph->edges[i].weight = sign * plain.weight_unit * selected.edges[next++].weight;
        }
    }
    ec_network_free(&plain);
    ec_graph_free(&selected);
    return ok;
}

bool ec_assign_rewired_weights(const ec_network *network, ec_random *random, ec_task *task,
                               ec_graph *graph, ec_error *error) {
    if (!network->arcs && !ec_has_signs(network)) {
        return deal_plainly(network, random, task, graph->edges, error);
    }
    return deal_one_sign(network, 1, random, task, graph, error) &&
           (!ec_has_signs(network) || deal_one_sign(network, -1, random, task, graph, error));
}
