/* What the JSON graph readers share: their state, reading the node list, and finding the node
 * that an edge's end refers to. */
#ifndef EC_READ_JSON_NODES_H
#define EC_READ_JSON_NODES_H

#include "read/json/fields.h"
#include "read/json/layout.h"
#include "read/nodes.h"

enum {
    EC_MAX_ALIASES = 64
};

/* The attributes that a CX2 file declares with a short name or a default value. */
typedef struct {
    struct {
        ec_text name;
        ec_text alias;         /* the key that nodes or edges use for it */
        ec_json default_value; /* absent if there is no default */
    } items[EC_MAX_ALIASES];
    size_t count;
} ec_aliases;

/* The state of reading one JSON document. */
typedef struct {
    ec_reader *reader;
    ec_json_layout layout;
    ec_dialect dialect;
    bool is_cx2; /* the file is CX2, whose lists come in fragments */
    ec_aliases node_aliases;
    ec_aliases edge_aliases;
    ec_buffer key_scratch; /* holds an unescaped key while reader->scratch holds its value */
    ec_buffer listed;      /* uint32_t: the node for each entry of the node list */
    size_t listed_count;
    bool nodes_have_ids; /* if not, a node's id is its position in the list */
    bool by_index;       /* ends are read as positions in the node list, not as ids */
    bool unknown_end;    /* reading failed because an end matched no node */
} ec_json_graph;

/* A cursor over the items of a list. In CX2 it runs through all fragments of the list. */
typedef struct {
    ec_json_cursor fragments; /* in CX2's top array; at its end for other files */
    const char *aspect;       /* the key of the wanted fragments, such as "nodes" */
    ec_json_cursor item;      /* the current item */
} ec_list_cursor;

/* Returns a cursor before the first item of `list`. In CX2, `list` is the whole document, and
 * `aspect` selects the fragments. */
ec_list_cursor ec_enter_list(const ec_json_graph *graph, ec_json list, const char *aspect);

/* Moves cursor->item to the next item. Returns false at the end. */
bool ec_next_in_list(ec_list_cursor *cursor);

/* Returns the attribute name that a key stands for, expanding a CX2 alias. The result may lie in
 * graph->key_scratch. */
ec_text ec_attribute_name(ec_json_graph *graph, const ec_aliases *aliases, ec_json key);

/* Whether an item is an edge, in an array that mixes nodes and edges. An item that is neither
 * counts as an edge, so that the edge reader refuses it. */
bool ec_is_edge_element(ec_json item, const ec_fields *fields);

/* Fails if the object gave one field twice, with different values. */
bool ec_check_repeated_field(ec_reader *reader, const ec_fields *fields, ec_error *error);

/* Passes the scalar fields of a node's object to ec_node_attribute, if node_id or the sample for
 * `read_as` needs them. */
void ec_json_node_attributes(ec_json_graph *graph, ec_json node);

/* Declares the nodes in graph->layout.nodes, if any, and fills graph->listed. Fails on an
 * invalid id or a repeated field, or if only some nodes have an id. */
bool ec_read_json_nodes(ec_json_graph *graph, ec_error *error);

/* Sets *node to the node that an edge's end refers to. The end is an id, a whole node object or,
 * with graph->by_index, a position in the node list. If there is no node list, a new id adds a
 * node. If there is one, an end that matches no node fails and sets graph->unknown_end. */
bool ec_resolve_end(ec_json_graph *graph, ec_side side, ec_json end, uint32_t *node,
                    ec_error *error);

/* As ec_resolve_end, for an end that is an id already. Only a number may be an index. */
bool ec_resolve_id(ec_json_graph *graph, ec_side side, ec_text id, bool may_be_index,
                   uint32_t *node, ec_error *error);

/* Returns the node at a position in the file's node list. */
static inline uint32_t ec_listed_node(const ec_json_graph *graph, size_t position) {
    return ((const uint32_t *)(const void *)graph->listed.data)[position];
}

#endif
