/* GEXF 1.1 to 1.3, which is Gephi's format. Time is ignored. */
#include "read/edges.h"
#include "read/format.h"
#include "read/formats/xml_graph.h"
#include "read/nodes.h"

#include <string.h>

typedef struct {
    ec_xml_graph graph;
    bool declares_for_edges; /* the latest <attributes> has class="edge" */
} parser;

/* Reads an <attvalue>, and warns if it changes a weight that the edge already had. */
static bool set_value(parser *state, const char **attributes, ec_error *error) {
    ec_reader *reader = state->graph.reader;
    ec_text key = ec_xml_attribute(attributes, "for");
    bool had_weight = reader->weights.pending;
    double earlier = reader->weights.weight;
    bool ok = ec_xml_set_value(&state->graph, key.data ? key : ec_xml_attribute(attributes, "id"),
                               ec_text_trim(ec_xml_attribute(attributes, "value")), error);
    if (had_weight && reader->weights.weight != earlier) {
        ec_warn(reader->warnings, "changing-weight",
                "Some edges have several weights, as over time. The last of each was used.");
    }
    return ok;
}

static bool start(void *context, const char *name, const char **attributes, ec_error *error) {
    parser *state = context;
    ec_reader *reader = state->graph.reader;
    if (strcmp(name, "edge") == 0) {
        ec_text weight = ec_xml_attribute(attributes, "weight");
        return ec_xml_begin_edge(&state->graph, attributes, error) &&
               (!weight.data || ec_edge_attribute(reader, ec_text_of("weight"), weight, error));
    }
    if (strcmp(name, "node") == 0) {
        ec_text label = ec_xml_attribute(attributes, "label");
        bool ok = ec_xml_begin_node(&state->graph, attributes, error);
        if (ok && label.data) {
            ec_node_attribute(reader, ec_text_of("label"), label);
        }
        return ok;
    }
    if (strcmp(name, "attvalue") == 0) {
        return set_value(state, attributes, error);
    }
    if (strcmp(name, "attribute") == 0) {
        ec_text id = ec_xml_attribute(attributes, "id");
        ec_text title = ec_xml_attribute(attributes, "title");
        return ec_xml_declare_key(&state->graph, id, title.data ? title : id,
                                  state->declares_for_edges, error);
    }
    if (strcmp(name, "attributes") == 0) {
        state->declares_for_edges = ec_text_is(ec_xml_attribute(attributes, "class"), "edge");
    }
    reader->has_edge_list |= strcmp(name, "edges") == 0;
    if (strcmp(name, "graph") == 0) {
        return ec_xml_begin_graph(&state->graph, ec_xml_attribute(attributes, "defaultedgetype"),
                                  error);
    }
    return true;
}

static bool end(void *context, const char *name, ec_text text, ec_error *error) {
    parser *state = context;
    return ec_xml_end_tag(&state->graph, name, text, error);
}

static bool read_gexf(ec_reader *reader, ec_error *error) {
    parser state = {.graph.reader = reader};
    reader->weights.default_is_stated = !reader->options->weight[0];
    ec_xml_handler handler = {.context = &state, .start = start, .end = end};
    bool ok = ec_read_xml(reader, "gexf", handler, error);
    ec_xml_graph_free(&state.graph);
    return ok;
}

static bool is_gexf(ec_reader *reader) {
    return ec_has_element(reader->text, "gexf");
}

const ec_format ec_gexf_format = {.recognises = is_gexf, .read = read_gexf};
