/* What GraphML and GEXF share: node and edge elements, whose attributes are declared up front, with
 * an id, a name and perhaps a default. */
#ifndef EC_READ_FORMATS_XML_GRAPH_H
#define EC_READ_FORMATS_XML_GRAPH_H

#include "read/xml.h"

enum {
    EC_MAX_KEYS = 10000
};

typedef struct {
    char name[EC_NAME_SIZE];
} ec_xml_key;

typedef struct {
    ec_reader *reader;
    ec_builder key_ids;
    ec_buffer keys;
    uint32_t last_key; /* plus one, or 0 if it is not for edges */
    ec_weight_rank default_rank;
    char default_weight[96];
    ec_buffer node_id;
    bool in_node;
    bool in_edge;
    uint32_t ends[2];
    size_t graph_depth;
    size_t graph_count;
    uint64_t undirected; /* a bit for each graph that is open, the innermost lowest */
} ec_xml_graph;

void ec_xml_graph_free(ec_xml_graph *graph);

/* Graphs within nodes are groups, and are read as part of the whole. */
bool ec_xml_begin_graph(ec_xml_graph *graph, ec_text edge_default, ec_error *error);

bool ec_xml_declare_key(ec_xml_graph *graph, ec_text id, ec_text name, bool for_edges,
                        ec_error *error);

/* Gives the open node or edge a value. An undeclared key is its own name. */
bool ec_xml_set_value(ec_xml_graph *graph, ec_text key_id, ec_text value, ec_error *error);

bool ec_xml_begin_node(ec_xml_graph *graph, const char **attributes, ec_error *error);
bool ec_xml_begin_edge(ec_xml_graph *graph, const char **attributes, ec_error *error);

/* Closes a default, a graph, a node or an edge, which both formats name alike. */
bool ec_xml_end_tag(ec_xml_graph *graph, const char *name, ec_text text, ec_error *error);

#endif
