#include "views/graph_data.h"

#include "views/write.h"

void ec_write_edge(const ec_graph *graph, const ec_edge *edge, ec_buffer *out) {
    ec_buffer_puts(out, "{\"source\":");
    ec_write_json_string(out, ec_graph_node_id(graph, edge->source));
    ec_buffer_puts(out, ",\"target\":");
    ec_write_json_string(out, ec_graph_node_id(graph, edge->target));
    ec_buffer_puts(out, ",\"weight\":");
    ec_write_number(out, edge->weight);
    ec_buffer_puts(out, "}");
}

void ec_write_upload_options(const ec_graph *graph, ec_buffer *out) {
    if (graph->is_directed || graph->is_signed) {
        const char *directed = graph->is_directed ? "true" : "false";
        ec_buffer_printf(out, "\"directed\":%s,\"options\":{\"directed\":%s%s},", directed,
                         directed, graph->is_signed ? ",\"negative\":\"keep\"" : "");
    }
}

void ec_write_graph_data(const ec_graph *graph, ec_buffer *out) {
    ec_buffer_puts(out, "{");
    ec_write_upload_options(graph, out);
    ec_buffer_puts(out, "\"nodes\":[");
    for (uint32_t node = 0; node < graph->node_count; node++) {
        ec_write_comma(out, node);
        ec_buffer_puts(out, "{\"id\":");
        ec_write_json_string(out, ec_graph_node_id(graph, node));
        ec_buffer_puts(out, "}");
    }
    ec_buffer_puts(out, "],\"edges\":[");
    for (uint32_t i = 0; i < graph->edge_count; i++) {
        ec_write_comma(out, i);
        ec_write_edge(graph, &graph->edges[i], out);
    }
    ec_buffer_puts(out, "]}");
}
