#include "support.h"

#include "base/random.h"

#include <stdlib.h>

ec_options options_of(const char *query) {
    ec_options options = {0};
    ec_error error = {0};
    for (ec_text rest = ec_text_of(query); rest.size > 0;) {
        ec_text value = ec_text_take(&rest, '&');
        ec_text name = ec_text_take(&value, '=');
        ASSERT_OK(ec_options_set(&options, name, value, EC_FOR_JOB, &error));
    }
    ASSERT_OK(ec_options_complete(&options, 3600, &error));
    return options;
}

bool try_upload(ec_text body, ec_graph *graph, ec_error *error) {
    ec_reservation reservation = {0};
    ec_upload upload = {.max_size = 1 << 24,
                        .reservation = &reservation,
                        .option_context = EC_FOR_JOB | EC_FOR_UPLOAD};
    *graph = (ec_graph){0};
    ec_buffer_append(&upload.body, body.data, body.size);
    return ec_buffer_ok(&upload.body, error) && ec_read_upload(&upload, graph, error);
}

ec_graph graph_of(const char *body) {
    ec_graph graph;
    ec_error error = {0};
    ASSERT_OK(try_upload(ec_text_of(body), &graph, &error));
    return graph;
}

static ec_graph graph_of_rows(ec_buffer *rows) {
    ec_buffer_append(rows, "", 1);
    ec_graph graph = graph_of(rows->data);
    ec_buffer_free(rows);
    return graph;
}

ec_graph random_graph(uint64_t seed, uint32_t nodes, uint32_t extra_edges, uint32_t components) {
    ec_random random = ec_random_stream(seed, 0);
    ec_buffer rows = {0};
    for (uint32_t i = components; i < nodes + extra_edges; i++) {
        uint32_t node = i < nodes ? i : components + ec_random_below(&random, nodes - components);
        uint32_t steps_back = (i < nodes) + ec_random_below(&random, node / components);
        ec_buffer_printf(&rows, "%u %u %.6f\n", node, node - steps_back * components,
                         1.5 + ec_random_signed(&random));
    }
    return graph_of_rows(&rows);
}

ec_graph hypercube(uint32_t dimension) {
    ec_buffer rows = {0};
    for (uint32_t node = 0; node < 1U << dimension; node++) {
        for (uint32_t bit = 1; bit <= node; bit *= 2) {
            if (node & bit) {
                ec_buffer_printf(&rows, "%u %u\n", node, node - bit);
            }
        }
    }
    return graph_of_rows(&rows);
}

void spectrum_init(spectrum *solved, const ec_graph *graph, ec_laplacian_kind kind,
                   ec_solver solver, uint32_t dimensions) {
    ec_error error = {0};
    *solved = (spectrum){0};
    ASSERT_OK(ec_network_build(graph, &solved->task, &solved->network, &error));
    ASSERT_OK(ec_basis_init(&solved->basis, &solved->network, kind, solver, &error));
    uint32_t columns = ec_columns_for(dimensions, ec_component_size(&solved->network, 0));
    ASSERT_OK(ec_basis_extend(&solved->basis, columns, &solved->task, &error));
}

void spectrum_free(spectrum *solved) {
    ec_basis_free(&solved->basis);
    ec_network_free(&solved->network);
}

double naive_modularity(const ec_graph *graph, const uint32_t *label, double resolution) {
    double *degree = calloc(graph->node_count, sizeof *degree);
    ck_assert_ptr_nonnull(degree);
    double total = 0;
    double inside = 0;
    for (uint32_t i = 0; i < graph->edge_count; i++) {
        ec_edge edge = graph->edges[i];
        degree[label[edge.source]] += edge.weight;
        degree[label[edge.target]] += edge.weight;
        total += edge.weight;
        inside += label[edge.source] == label[edge.target] ? edge.weight : 0;
    }
    double modularity = inside / total;
    for (uint32_t community = 0; community < graph->node_count; community++) {
        modularity -= resolution * pow(degree[community] / (2 * total), 2);
    }
    free(degree);
    return modularity;
}

bool detect_graph(const ec_graph *graph, const ec_options *options, ec_task *task,
                  ec_result *result, ec_report *report, ec_error *error) {
    ec_network network;
    *result = (ec_result){0};
    bool ok = ec_network_build(graph, task, &network, error) &&
              ec_detect(&network, options, NULL, NULL, task, result, report, error);
    ec_network_free(&network);
    return ok;
}

bool next_partition(uint32_t *label, size_t count) {
    for (size_t node = count; node-- > 1;) {
        for (size_t earlier = 0; earlier < node; earlier++) {
            if (label[earlier] >= label[node]) {
                label[node]++;
                return true;
            }
        }
        label[node] = 0;
    }
    return false;
}
