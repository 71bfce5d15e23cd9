/* The weights are described by a random-effects model:
 *
 *     log w(u, v) = effect(u) + effect(v) + residual(u, v)
 *
 * The nodes keep their effects, and only the residuals are shuffled among the rewired edges.
 *
 * A plain fit would mistake one heavy edge for a large effect at both of its ends. So each
 * effect is the sum of what the node's degree predicts and a random deviation. The deviations
 * are drawn from their posterior by Gibbs sampling, which also estimates their variance. If the
 * nodes do not differ, the deviations are near 0, and the method reduces to a plain shuffle of
 * the weights. */
#include "graph/rewired_weights.h"

#include <math.h>

enum {
    GIBBS_SWEEPS = 40 /* the deviations of the last sweep are used */
};

/* Keeps the variances positive where the fit is exact. */
#define MIN_VARIANCE 1e-12

typedef struct {
    const ec_network *network;
    ec_edge *edges;        /* the original edges; each weight is log w minus both degree effects */
    double *degree_effect; /* the part of each node's effect that its degree predicts */
    double *deviation;     /* the rest of each node's effect */
    double *edge_sum;      /* each node's sum of the weights in `edges` */
} weight_model;

/* Draws an approximately standard normal number: the sum of three uniform ones has variance 1. */
static double draw_normal(ec_random *random) {
    double sum = ec_random_signed(random);
    sum += ec_random_signed(random);
    return sum + ec_random_signed(random);
}

/* Regresses log w(u, v) on log degree(u) + log degree(v) by least squares. Fills degree_effect
 * and edge_sum, replaces each weight in `edges` by what the regression leaves unexplained, and
 * returns the variance of that. */
static double fit_degree_effects(const weight_model *fit) {
    const ec_network *network = fit->network;
    ec_edge *end = fit->edges + network->edge_count;
    double mean_x = 0;
    double mean_y = 0;
    for (uint32_t node = 0; node < network->node_count; node++) {
        fit->degree_effect[node] = log(fmax(ec_node_degree(network, node), 1));
        mean_x += fit->degree_effect[node] * ec_node_degree(network, node) / network->edge_count;
    }
    for (ec_edge *edge = fit->edges; edge < end; edge++) {
        edge->weight = log(edge->weight);
        mean_y += edge->weight / network->edge_count;
    }
    double products = 0;
    double squares = MIN_VARIANCE;
    for (const ec_edge *edge = fit->edges; edge < end; edge++) {
        double x = fit->degree_effect[edge->source] + fit->degree_effect[edge->target] - mean_x;
        products += x * (edge->weight - mean_y);
        squares += x * x;
    }
    for (uint32_t node = 0; node < network->node_count; node++) {
        fit->degree_effect[node] =
            mean_y / 2 + products / squares * (fit->degree_effect[node] - mean_x / 2);
    }
    double variance = 0;
    for (ec_edge *edge = fit->edges; edge < end; edge++) {
        edge->weight -= fit->degree_effect[edge->source] + fit->degree_effect[edge->target];
        fit->edge_sum[edge->source] += edge->weight;
        fit->edge_sum[edge->target] += edge->weight;
        variance += edge->weight * edge->weight / network->edge_count;
    }
    return variance;
}

static double residual_of(const weight_model *fit, const ec_edge *edge) {
    return edge->weight - fit->deviation[edge->source] - fit->deviation[edge->target];
}

/* Runs the Gibbs sampler. Each sweep draws every node's deviation from its normal posterior
 * given its neighbours' deviations, and then estimates the variances of the deviations and of
 * the residuals again. Fails if the task is cancelled or times out. */
static bool draw_deviations(const weight_model *fit, double variance, ec_random *random,
                            ec_task *task, ec_error *error) {
    const ec_network *network = fit->network;
    double edge_variance = variance + MIN_VARIANCE;
    double node_variance = edge_variance / 4;
    for (int sweep = 0; sweep < GIBBS_SWEEPS; sweep++) {
        double node_squares = 0;
        double edge_squares = 0;
        for (uint32_t node = 0; node < network->node_count; node++) {
            double unexplained = fit->edge_sum[node];
            for (uint32_t arc = network->row_start[node]; arc < network->row_start[node + 1];
                 arc++) {
                unexplained -= fit->deviation[network->neighbor[arc]];
            }
            double precision = ec_node_degree(network, node) / edge_variance + 1 / node_variance;
            fit->deviation[node] =
                unexplained / edge_variance / precision + draw_normal(random) / sqrt(precision);
            node_squares += fit->deviation[node] * fit->deviation[node];
        }
        for (const ec_edge *edge = fit->edges; edge < fit->edges + network->edge_count; edge++) {
            edge_squares += residual_of(fit, edge) * residual_of(fit, edge);
        }
        node_variance = node_squares / network->node_count + MIN_VARIANCE;
        edge_variance = edge_squares / network->edge_count + MIN_VARIANCE;
        if (!ec_task_checkpoint(task, error)) {
            return false;
        }
    }
    return true;
}

/* Gives the rewired `edges` the original residuals in random order (an inside-out Fisher-Yates
 * shuffle), and turns each into a weight by adding the effects of its new ends. */
static void shuffle_residuals(const weight_model *fit, ec_random *random, ec_edge *edges) {
    uint32_t count = fit->network->edge_count;
    for (uint32_t i = 0; i < count; i++) {
        ec_edge *chosen = &edges[ec_random_below(random, i + 1)];
        edges[i].weight = chosen->weight;
        chosen->weight = residual_of(fit, &fit->edges[i]);
    }
    for (ec_edge *edge = edges; edge < edges + count; edge++) {
        edge->weight =
            exp(edge->weight + fit->degree_effect[edge->source] + fit->deviation[edge->source] +
                fit->degree_effect[edge->target] + fit->deviation[edge->target]);
    }
}

/* Assigns the weights of the rewired `edges` for an undirected network with no negative weights. */
static bool assign_positive_weights(const ec_network *network, ec_random *random, ec_task *task,
                                    ec_edge *edges, ec_error *error) {
    if (!network->weight) {
        for (uint32_t i = 0; i < network->edge_count; i++) {
            edges[i].weight = 1;
        }
        return true;
    }
    ec_arena arena = {0};
    weight_model fit = {.network = network,
                        .edges = ec_list_edges(network, &arena),
                        .degree_effect = EC_ARRAY(&arena, double, network->node_count),
                        .deviation = EC_ARRAY(&arena, double, network->node_count),
                        .edge_sum = EC_ARRAY(&arena, double, network->node_count)};
    bool ok = ec_arena_ok(&arena, error) &&
              draw_deviations(&fit, fit_degree_effects(&fit), random, task, error);
    if (ok) {
        shuffle_residuals(&fit, random, edges);
    }
    ec_arena_free(&arena);
    return ok;
}

/* Copies the edges of one sign to `selected`, with positive weights and without self-loops. In a
 * directed network, an arc u -> v becomes an edge between u and node_count + v, so that a node
 * has one effect for its outgoing arcs and another for its incoming arcs. */
static void select_edges(const ec_network *network, const ec_edge *edges, uint32_t count, int sign,
                         ec_graph *selected) {
    uint32_t target_offset = network->arcs ? network->node_count : 0;
    selected->edge_count = 0;
    for (const ec_edge *edge = edges; edge < edges + count; edge++) {
        if (sign * edge->weight > 0 && edge->source != edge->target &&
            edge->source < network->node_count) {
            selected->edges[selected->edge_count++] =
                (ec_edge){.source = edge->source,
                          .target = target_offset + edge->target,
                          .weight = sign * edge->weight};
        }
    }
}

/* Assigns the weights of the graph's edges of one sign. The model is fitted to an undirected,
 * positive network that is built from the original edges of that sign. */
static bool assign_weights_of_sign(const ec_network *network, int sign, ec_random *random,
                                   ec_task *task, ec_graph *graph, ec_error *error) {
    ec_graph selected = {.node_count = (network->arcs ? 2 : 1) * network->node_count};
    selected.edges = EC_ARRAY(&selected.arena, ec_edge, graph->edge_count);
    uint32_t *new_number = EC_ARRAY(&selected.arena, uint32_t, selected.node_count);
    const ec_edge *original =
        network->arcs ? network->arcs : ec_list_edges(network, &selected.arena);
    ec_network plain = {0};
    bool ok = ec_arena_ok(&selected.arena, error);
    if (ok) {
        select_edges(network, original, network->arcs ? network->arc_count : network->edge_count,
                     sign, &selected);
        ok = ec_network_build(&selected, task, &plain, error);
    }
    if (ok) {
        select_edges(network, graph->edges, graph->edge_count, sign, &selected);
        for (uint32_t node = 0; node < plain.node_count; node++) {
            new_number[plain.graph_node[node]] = node;
        }
        for (ec_edge *edge = selected.edges; edge < selected.edges + selected.edge_count; edge++) {
            *edge =
                (ec_edge){.source = new_number[edge->source], .target = new_number[edge->target]};
        }
        ok = assign_positive_weights(&plain, random, task, selected.edges, error);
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
        return assign_positive_weights(network, random, task, graph->edges, error);
    }
    if (!assign_weights_of_sign(network, 1, random, task, graph, error)) {
        return false;
    }
    if (!ec_has_signs(network)) {
        return true;
    }
    return assign_weights_of_sign(network, -1, random, task, graph, error);
}
