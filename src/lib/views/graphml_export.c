/* The format `graphml` of the view `partition`. cut.h declares its writer. */
#include "views/cut.h"
#include "views/write.h"

#include <string.h>

/* Whether XML 1.0 can hold the id. It forbids U+FFFE, U+FFFF and most control characters. */
static bool fits_xml(ec_text id) {
    bool fits = !ec_text_contains(id, "\xEF\xBF\xBE") && !ec_text_contains(id, "\xEF\xBF\xBF");
    for (size_t i = 0; i < id.size; i++) {
        fits &= (unsigned char)id.data[i] >= ' ' || ec_is_space(id.data[i]);
    }
    return fits;
}

/* Writes `opening`, which ends in a quote, then the escaped value and the closing quote. */
static void write_attribute(ec_buffer *out, const char *opening, ec_text value) {
    ec_buffer_puts(out, opening);
    for (size_t i = 0; i < value.size && !out->failed; i++) {
        if (strchr("<>&\"\t\r\n", value.data[i])) {
            ec_buffer_printf(out, "&#%d;", value.data[i]);
        } else {
            ec_buffer_append(out, value.data + i, 1);
        }
    }
    ec_buffer_puts(out, "\"");
}

bool ec_write_graphml(const ec_cut *cut, ec_buffer *out, ec_error *error) {
    const ec_graph *graph = cut->source.graph;
    ec_buffer_puts(
        out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
             "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n"
             "<key id=\"community\" for=\"node\" attr.name=\"community\" attr.type=\"int\"/>\n"
             "<key id=\"confidence\" for=\"node\" attr.name=\"confidence\" attr.type=\"double\"/>\n"
             "<key id=\"weight\" for=\"edge\" attr.name=\"weight\" attr.type=\"double\"/>\n");
    const uint8_t *side = cut->source.result->side;
    if (side) {
        ec_buffer_puts(out,
                       "<key id=\"side\" for=\"node\" attr.name=\"side\" attr.type=\"int\"/>\n");
    }
    ec_buffer_printf(out, "<graph edgedefault=\"%s\">\n",
                     graph->is_directed ? "directed" : "undirected");
    for (uint32_t leaf = 0; leaf < cut->source.result->leaf_count; leaf++) {
        ec_text id = ec_leaf_id(cut->source, leaf);
        if (!fits_xml(id)) {
            return EC_FAIL(error, EC_INVALID, "not-exportable",
                           "The id \"%.*s\" has a control character, which XML cannot hold. Use "
                           "format=json or format=csv.",
                           EC_QUOTE(id));
        }
        write_attribute(out, "<node id=\"", id);
        ec_buffer_printf(out, "><data key=\"community\">%u</data>", ec_number_of(cut, leaf));
        if (cut->confidence) {
            ec_buffer_printf(out, "<data key=\"confidence\">%.5g</data>", cut->confidence[leaf]);
        }
        if (side) {
            ec_buffer_printf(out, "<data key=\"side\">%u</data>", side[leaf]);
        }
        ec_buffer_puts(out, "</node>\n");
    }
    for (const ec_edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++) {
        if (cut->leaf_of[edge->source] != EC_NONE && cut->leaf_of[edge->target] != EC_NONE) {
            write_attribute(out, "<edge source=\"", ec_graph_node_id(graph, edge->source));
            write_attribute(out, " target=\"", ec_graph_node_id(graph, edge->target));
            ec_buffer_puts(out, "><data key=\"weight\">");
            ec_write_number(out, edge->weight);
            ec_buffer_puts(out, "</data></edge>\n");
        }
    }
    ec_buffer_puts(out, "</graph>\n</graphml>\n");
    return true;
}
