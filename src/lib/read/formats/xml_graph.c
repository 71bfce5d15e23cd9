#include "read/formats/xml_graph.h"

#include "read/edges.h"
#include "read/nodes.h"

#include <stdio.h>

void ec_xml_graph_free(ec_xml_graph *graph) {
    ec_builder_free(&graph->key_ids);
    ec_buffer_free(&graph->keys);
    ec_buffer_free(&graph->node_id);
}

/* Gives the open edge the declared default weight, unless it has one of at least that rank. */
static bool apply_default_weight(const ec_xml_graph *graph, ec_error *error) {
    ec_reader *reader = graph->reader;
    if (reader->weights.pending && reader->weights.rank >= graph->default_rank) {
        return true;
    }
    return ec_set_next_weight(reader, graph->default_rank, ec_text_of(graph->default_weight),
                              error);
}

/* Adds the open node or edge, if there is one. */
static bool end_element(ec_xml_graph *graph, ec_error *error) {
    ec_reader *reader = graph->reader;
    uint32_t node = 0;
    bool ok = true;
    if (graph->in_node) {
        ok = ec_declare_node(reader, ec_buffer_text(&graph->node_id), &node, error);
    }
    if (graph->in_edge) {
        ok = apply_default_weight(graph, error) &&
             ec_add_edge(reader, graph->ends[0], graph->ends[1], error);
    }
    graph->in_node = false;
    graph->in_edge = false;
    return ok;
}

static bool says_undirected(ec_text type) {
    return ec_text_is(type, "undirected") || ec_text_is(type, "mutual");
}

/* Records the next edge's direction. GraphML states it in the attribute "directed" and GEXF in
 * "type"; without either, the enclosing graph's default applies. */
static void mark_edge(const ec_xml_graph *graph, const char **attributes) {
    ec_text directed = ec_xml_attribute(attributes, "directed");
    ec_text type = ec_xml_attribute(attributes, "type");
    if (ec_text_is_any_case(directed, "true") || ec_text_is(directed, "1") ||
        ec_text_is(type, "directed")) {
        ec_warn_of_direction(graph->reader);
    } else if (directed.data || says_undirected(type) || graph->undirected & 1) {
        ec_mark_next_edge(graph->reader, EC_BOTH_WAYS);
    }
}

bool ec_xml_begin_graph(ec_xml_graph *graph, ec_text edge_default, ec_error *error) {
    if (graph->graph_depth++ == 0 && graph->graph_count++ > 0) {
        return EC_MULTIPLE_GRAPHS(graph->reader, graph->reader->place, error);
    }
    if (ec_text_is(edge_default, "directed")) {
        ec_warn_of_direction(graph->reader);
    }
    graph->undirected = graph->undirected << 1 | says_undirected(edge_default);
    return end_element(graph, error);
}

static ec_xml_key *key_at(const ec_xml_graph *graph, uint32_t number) {
    return (ec_xml_key *)(void *)graph->keys.data + number;
}

/* Returns a key's id with 'e' or 'n' in front, in `scoped`. In GEXF, an attribute of nodes and
 * one of edges may have the same id. */
static ec_text scoped_id(ec_text id, bool for_edges, char scoped[EC_NAME_SIZE]) {
    size_t size = EC_MIN(id.size, EC_NAME_SIZE - 1);
    scoped[0] = for_edges ? 'e' : 'n';
    for (size_t i = 0; i < size; i++) {
        scoped[i + 1] = id.data[i];
    }
    return (ec_text){scoped, size + 1};
}

bool ec_xml_declare_key(ec_xml_graph *graph, ec_text id, ec_text name, bool for_edges,
                        ec_error *error) {
    char scoped[EC_NAME_SIZE];
    uint32_t known = graph->key_ids.node_count;
    if (known == EC_MAX_KEYS) {
        return EC_FAIL(error, EC_TOO_LARGE, "too-many-attributes",
                       "A file may declare %d attributes.", EC_MAX_KEYS);
    }
    if (!ec_builder_node(&graph->key_ids, scoped_id(id, for_edges, scoped), &graph->last_key,
                         error)) {
        return false;
    }
    ec_xml_key key = {0};
    ec_set_name(key.name, name);
    ec_buffer_append(&graph->keys, &key, graph->last_key == known ? sizeof key : 0);
    graph->last_key = for_edges ? graph->last_key + 1 : 0;
    return ec_buffer_ok(&graph->keys, error);
}

/* Takes the default value of the key that was declared last. It is kept only if that key is the
 * best candidate so far for the edges' weight. */
static void set_default(ec_xml_graph *graph, ec_text value) {
    if (graph->last_key == 0) {
        return;
    }
    ec_weight_rank rank =
        ec_weight_rank_of(graph->reader, ec_text_of(key_at(graph, graph->last_key - 1)->name));
    if (rank > graph->default_rank) {
        graph->default_rank = rank;
        snprintf(graph->default_weight, sizeof graph->default_weight, "%.*s", EC_QUOTE(value));
    }
}

bool ec_xml_set_value(ec_xml_graph *graph, ec_text key_id, ec_text value, ec_error *error) {
    char scoped[EC_NAME_SIZE];
    uint32_t key = ec_builder_find(&graph->key_ids, scoped_id(key_id, graph->in_edge, scoped));
    ec_text name = key == EC_NONE ? key_id : ec_text_of(key_at(graph, key)->name);
    if (graph->in_node && name.size > 0) {
        ec_node_attribute(graph->reader, name, value);
    }
    if (graph->in_edge && name.size > 0) {
        return ec_edge_attribute(graph->reader, name, value, error);
    }
    return true;
}

bool ec_xml_begin_node(ec_xml_graph *graph, const char **attributes, ec_error *error) {
    ec_text id = ec_xml_attribute(attributes, "id");
    if (!end_element(graph, error)) {
        return false;
    }
    graph->in_node = true;
    graph->node_id.size = 0;
    ec_buffer_append(&graph->node_id, id.data, id.size);
    if (!id.data) {
        return EC_FAIL(error, EC_INVALID, "missing-id", "A node has no id. Give every node one.");
    }
    return ec_buffer_ok(&graph->node_id, error);
}

bool ec_xml_begin_edge(ec_xml_graph *graph, const char **attributes, ec_error *error) {
    ec_text source = ec_xml_attribute(attributes, "source");
    ec_text target = ec_xml_attribute(attributes, "target");
    if (!source.data || !target.data) {
        return EC_FAIL(error, EC_INVALID, "invalid-edge",
                       "An edge lacks its source or its target.");
    }
    bool ok = end_element(graph, error) &&
              ec_mention_node(graph->reader, source, &graph->ends[0], error) &&
              ec_mention_node(graph->reader, target, &graph->ends[1], error);
    mark_edge(graph, attributes);
    graph->in_edge = true;
    return ok;
}

bool ec_xml_end_tag(ec_xml_graph *graph, const char *name, ec_text text, ec_error *error) {
    if (strcmp(name, "default") == 0) {
        set_default(graph, text);
    }
    if (strcmp(name, "graph") == 0) {
        graph->graph_depth--;
        graph->undirected >>= 1;
    }
    if (strcmp(name, "edge") == 0 || strcmp(name, "node") == 0) {
        return end_element(graph, error);
    }
    return true;
}
