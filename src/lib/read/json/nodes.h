/* What the readers of JSON share: the list of nodes, and the ends that refer to it. */
#ifndef EC_READ_JSON_NODES_H
#define EC_READ_JSON_NODES_H

#include "read/json/fields.h"
#include "read/json/layout.h"
#include "read/nodes.h"

enum {
    EC_MAX_ALIASES = 64
};

/* CX2 declares its attributes, with short names and defaults. */
typedef struct {
    struct {
        ec_text name;
        ec_text alias;
        ec_json usual;
    } items[EC_MAX_ALIASES];
    size_t count;
} ec_aliases;

typedef struct {
    ec_reader *reader;
    ec_json_layout layout;
    ec_dialect dialect;
    bool has_aspects; /* CX2: the lists come in fragments */
    ec_aliases node_aliases;
    ec_aliases edge_aliases;
    ec_buffer key_scratch;
    ec_buffer listed; /* the builder's number for each entry of the node list, as uint32_t */
    size_t listed_count;
    bool nodes_have_ids;
    bool by_index;
    bool unknown_end; /* why the edges could not be read */
} ec_json_graph;

/* Steps through a list, or through all its fragments. */
typedef struct {
    ec_json_cursor fragments;
    const char *aspect;
    ec_json_cursor item;
} ec_list_cursor;

ec_list_cursor ec_enter_list(const ec_json_graph *graph, ec_json list, const char *aspect);
bool ec_next_in_list(ec_list_cursor *cursor);

/* The full name of an attribute. */
ec_text ec_attribute_name(ec_json_graph *graph, const ec_aliases *aliases, ec_json key);

/* In an array of elements. What is no node either counts as an edge, and is then refused. */
bool ec_is_edge_element(ec_json item, const ec_fields *fields);
bool ec_check_repeats(ec_reader *reader, const ec_fields *fields, ec_error *error);

void ec_json_node_attributes(ec_json_graph *graph, ec_json node);
bool ec_read_json_nodes(ec_json_graph *graph, ec_error *error);
bool ec_resolve_end(ec_json_graph *graph, ec_side side, ec_json end, uint32_t *node,
                    ec_error *error);

static inline uint32_t ec_listed_node(const ec_json_graph *graph, size_t position) {
    return ((const uint32_t *)(const void *)graph->listed.data)[position];
}

#endif
