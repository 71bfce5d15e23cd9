/* GraphML, as networkx, igraph, Gephi and yEd write it. */
#include "read/format.h"
#include "read/formats/xml_graph.h"
#include "read/nodes.h"

#include <string.h>

typedef struct {
    ec_xml_graph graph;
    size_t data_depth;      /* the depth inside <data>, which may hold any markup, even a graph */
    char key[EC_NAME_SIZE]; /* the key of the open <data> */
} parser;

/* Reads a <key>, and declares it for nodes, for edges or for both. Without attr.name its id is
 * its name, except that yEd's keys for graphics stay nameless and so are ignored. */
static bool declare_key(parser *state, const char **attributes, ec_error *error) {
    ec_text id = ec_xml_attribute(attributes, "id");
    ec_text name = ec_xml_attribute(attributes, "attr.name");
    ec_text domain = ec_xml_attribute(attributes, "for");
    bool for_all = !domain.data || ec_text_is(domain, "all");
    name = name.data || ec_xml_attribute(attributes, "yfiles.type").data ? name : id;
    state->graph.last_key = 0;
    bool for_nodes = for_all || ec_text_is(domain, "node");
    bool for_edges = for_all || ec_text_is(domain, "edge");
    if (for_nodes && !ec_xml_declare_key(&state->graph, id, name, false, error)) {
        return false;
    }
    return !for_edges || ec_xml_declare_key(&state->graph, id, name, true, error);
}

static bool start(void *context, const char *name, const char **attributes, ec_error *error) {
    parser *state = context;
    if (state->data_depth > 0 || strcmp(name, "data") == 0) {
        if (state->data_depth++ == 0) {
            ec_set_name(state->key, ec_xml_attribute(attributes, "key"));
        }
        return true;
    }
    if (strcmp(name, "edge") == 0) {
        return ec_xml_begin_edge(&state->graph, attributes, error);
    }
    if (strcmp(name, "node") == 0) {
        return ec_xml_begin_node(&state->graph, attributes, error);
    }
    if (strcmp(name, "graph") == 0) {
        return ec_xml_begin_graph(&state->graph, ec_xml_attribute(attributes, "edgedefault"),
                                  error);
    }
    if (strcmp(name, "hyperedge") == 0) {
        return EC_FAIL(error, EC_INVALID, "invalid-edge",
                       "Hyperedges are not read. Write each as edges between its nodes.");
    }
    if (strcmp(name, "key") == 0) {
        return declare_key(state, attributes, error);
    }
    return true;
}

static bool end(void *context, const char *name, ec_text text, ec_error *error) {
    parser *state = context;
    if (state->data_depth > 0) {
        /* yEd keeps a node's label inside its graphics. */
        if (state->graph.in_node && strcmp(name, "NodeLabel") == 0) {
            ec_node_attribute(state->graph.reader, ec_text_of("label"), text);
        }
        state->data_depth--;
        if (state->data_depth > 0) {
            return true;
        }
        return ec_xml_set_value(&state->graph, ec_text_of(state->key), text, error);
    }
    return ec_xml_end_tag(&state->graph, name, text, error);
}

static bool read_graphml(ec_reader *reader, ec_error *error) {
    parser state = {.graph.reader = reader};
    ec_xml_handler handler = {.context = &state, .start = start, .end = end};
    bool ok = ec_read_xml(reader, "graphml", handler, error);
    ec_xml_graph_free(&state.graph);
    return ok;
}

static bool is_graphml(ec_reader *reader) {
    return ec_has_element(reader->text, "graphml");
}

const ec_format ec_graphml_format = {.recognises = is_graphml, .read = read_graphml};
