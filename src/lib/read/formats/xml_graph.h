/* What the GraphML and GEXF readers share. Both formats have node and edge elements, and declare
 * their attributes up front. Such a declaration is called a key here, as in GraphML, and has an
 * id, a name and perhaps a default. */
#ifndef EC_READ_FORMATS_XML_GRAPH_H
#define EC_READ_FORMATS_XML_GRAPH_H

#include "read/xml.h"

enum {
    EC_MAX_KEYS = 10000
};

typedef struct {
    char name[EC_NAME_SIZE];
} ec_xml_key;

/* The state of reading one document. A node or edge is "open" from its start tag until it is
 * added to the graph, while its attributes are collected. */
typedef struct {
    ec_reader *reader;
    ec_builder key_ids;          /* numbers the keys by their ids */
    ec_buffer keys;              /* ec_xml_key, by those numbers */
    uint32_t last_key;           /* the latest key's number plus one, or 0 if it is not for edges */
    ec_weight_rank default_rank; /* the rank of the key that default_weight comes from */
    char default_weight[96];
    ec_buffer node_id; /* the id of the open node */
    bool in_node;
    bool in_edge;
    uint32_t ends[2];   /* the source and target of the open edge */
    size_t graph_depth; /* the number of open graph elements */
    size_t graph_count; /* the number of top-level graph elements so far */
    /* A stack of bits, one for each open graph, with the innermost lowest. */
    uint64_t undirected;
} ec_xml_graph;

/* Frees the keys and the open node's id. */
void ec_xml_graph_free(ec_xml_graph *graph);

/* Handles the start tag of a graph, whose edges have the direction `edge_default`. A graph
 * inside a node is a group, and is read as part of the whole. Fails on a second top-level graph. */
bool ec_xml_begin_graph(ec_xml_graph *graph, ec_text edge_default, ec_error *error);

/* Declares an attribute of edges, or else of nodes. Fails if there are more than EC_MAX_KEYS. */
bool ec_xml_declare_key(ec_xml_graph *graph, ec_text id, ec_text name, bool for_edges,
                        ec_error *error);

/* Gives the open node or edge a value for a key. The id of an undeclared key serves as its name.
 * Fails on an invalid weight. */
bool ec_xml_set_value(ec_xml_graph *graph, ec_text key_id, ec_text value, ec_error *error);

/* Handles the start tag of a node, after adding any open node or edge. Fails if it has no id. */
bool ec_xml_begin_node(ec_xml_graph *graph, const char **attributes, ec_error *error);

/* Handles the start tag of an edge, after adding any open node or edge. Fails if it lacks a
 * source or a target. */
bool ec_xml_begin_edge(ec_xml_graph *graph, const char **attributes, ec_error *error);

/* Handles the end tags default, graph, node and edge, which both formats name alike, and ignores
 * others. Fails if the open node or edge cannot be added. */
bool ec_xml_end_tag(ec_xml_graph *graph, const char *name, ec_text text, ec_error *error);

#endif
