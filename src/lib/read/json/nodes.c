#include "read/json/nodes.h"

ec_list_cursor ec_enter_list(const ec_json_graph *graph, ec_json list, const char *aspect) {
    ec_json_cursor none = ec_json_enter((ec_json){0});
    if (graph->is_cx2) {
        return (ec_list_cursor){.fragments = ec_json_enter(list), .aspect = aspect, .item = none};
    }
    return (ec_list_cursor){.fragments = none, .aspect = aspect, .item = ec_json_enter(list)};
}

bool ec_next_in_list(ec_list_cursor *cursor) {
    while (!ec_json_next(&cursor->item)) {
        if (!ec_json_next(&cursor->fragments)) {
            return false;
        }
        cursor->item = ec_json_enter(ec_json_member(cursor->fragments.value, cursor->aspect));
    }
    return true;
}

ec_text ec_attribute_name(ec_json_graph *graph, const ec_aliases *aliases, ec_json key) {
    ec_text name = ec_json_string(key, &graph->key_scratch);
    for (size_t i = 0; i < aliases->count; i++) {
        if (ec_text_equal(aliases->items[i].alias, name)) {
            return aliases->items[i].name;
        }
    }
    return name;
}

bool ec_is_edge_element(ec_json item, const ec_fields *fields) {
    ec_json group = fields->field[EC_FIELD_GROUP];
    if (group.data && (ec_text_is(group, "\"nodes\"") || ec_text_is(group, "\"edges\""))) {
        return group.data[1] == 'e';
    }
    return !ec_json_is_object(item) || !fields->identity.data || fields->ends[0].data;
}

bool ec_check_repeated_field(ec_reader *reader, const ec_fields *fields, ec_error *error) {
    if (!fields->repeated.data) {
        return true;
    }
    return EC_FAIL_AT(reader, fields->repeated.data, error, EC_INVALID, "repeated-field",
                      "An object gives one field twice, the second time as %.*s. Keep one.",
                      EC_QUOTE(fields->repeated));
}

void ec_json_node_attributes(ec_json_graph *graph, ec_json node) {
    ec_reader *reader = graph->reader;
    if (!reader->options->node_id[0] && !ec_is_sampled(reader->nodes.declared)) {
        return;
    }
    for (ec_field_cursor field = ec_enter_fields(node); ec_next_field(&field);) {
        if (!ec_json_is_container(field.value)) {
            ec_node_attribute(reader, ec_attribute_name(graph, &graph->node_aliases, field.key),
                              ec_json_text(field.value, &reader->scratch));
        }
    }
}

/* Declares the next node of the list. If `identity` is absent, the node's position is its id.
 * Fails unless all nodes have an id or none has. */
static bool add_node(ec_json_graph *graph, ec_json identity, ec_error *error) {
    ec_reader *reader = graph->reader;
    if (graph->listed_count == 0) {
        graph->nodes_have_ids = identity.data != NULL;
    }
    if (graph->nodes_have_ids != (identity.data != NULL)) {
        return EC_FAIL(error, EC_INVALID, "missing-id",
                       "Node %zu has %s, but node 0 has %s. Give every node an id.",
                       graph->listed_count, identity.data ? "an id" : "no id, key or name",
                       identity.data ? "none" : "one");
    }
    char position[EC_DIGITS_SIZE];
    ec_text id = ec_format_unsigned(graph->listed_count, position);
    reader->place = identity.data ? identity.data : reader->place;
    uint32_t node = 0;
    if ((identity.data && !ec_json_id(identity, &reader->scratch, &id, error)) ||
        !ec_declare_node(reader, id, &node, error)) {
        return false;
    }
    ec_buffer_append(&graph->listed, &node, sizeof node);
    graph->listed_count++;
    return ec_buffer_ok(&graph->listed, error);
}

bool ec_read_json_nodes(ec_json_graph *graph, ec_error *error) {
    ec_reader *reader = graph->reader;
    bool mixed = graph->layout.mixed;
    bool ok = true;
    for (ec_list_cursor list = ec_enter_list(graph, graph->layout.nodes, "nodes");
         ok && ec_next_in_list(&list);) {
        ec_json item = list.item.value;
        ec_fields fields;
        ec_json_fields(list.item.has_keys ? (ec_json){0} : item, &graph->dialect, &reader->scratch,
                       &fields);
        reader->place = item.data;
        if (mixed && ec_is_edge_element(item, &fields)) {
            continue;
        }
        const ec_json *field = fields.field;
        if (mixed && (field[EC_FIELD_SOURCE].data || field[EC_FIELD_TARGET].data ||
                      field[EC_FIELD_CUSTOM_SOURCE].data || field[EC_FIELD_CUSTOM_TARGET].data)) {
            ec_warn(
                reader->warnings, "half-edge",
                "The element %.*s has a source or a target but not both, so it was read as a node.",
                EC_QUOTE(fields.identity));
        }
        ec_json_node_attributes(graph, item);
        ec_json identity = item;
        if (list.item.has_keys) {
            identity = list.item.key;
        } else if (ec_json_is_object(item)) {
            identity = fields.identity;
        }
        ok = ec_check_repeated_field(reader, &fields, error) && add_node(graph, identity, error);
    }
    return ok;
}

bool ec_resolve_end(ec_json_graph *graph, ec_side side, ec_json end, uint32_t *node,
                    ec_error *error) {
    ec_reader *reader = graph->reader;
    reader->place = end.data;
    bool may_be_index = ec_json_is_number(end);
    /* After a simulation, D3 leaves a whole node in place of each end. */
    if (ec_json_is_object(end)) {
        ec_fields fields;
        ec_json_fields(end, &graph->dialect, &reader->scratch, &fields);
        ec_json inner = fields.identity.data ? fields.identity : fields.field[EC_FIELD_INDEX];
        end = inner.data ? inner : end;
    }
    ec_text id;
    return ec_json_id(end, &reader->scratch, &id, error) &&
           ec_resolve_id(graph, side, id, may_be_index, node, error);
}

bool ec_resolve_id(ec_json_graph *graph, ec_side side, ec_text id, bool may_be_index,
                   uint32_t *node, ec_error *error) {
    ec_reader *reader = graph->reader;
    if (graph->listed_count == 0) {
        return ec_endpoint_node(reader, side, id, node, error);
    }
    uint64_t index = 0;
    if (!graph->by_index) {
        *node = ec_builder_find(reader->builder, id);
    } else if (may_be_index && ec_parse_unsigned(id, graph->listed_count - 1, &index)) {
        *node = ec_listed_node(graph, index);
    } else {
        *node = EC_NONE;
    }
    graph->unknown_end = *node == EC_NONE;
    if (*node != EC_NONE) {
        return true;
    }
    return EC_FAIL(error, EC_INVALID, "unknown-node",
                   "Edge %u names node \"%.*s\", which is not among the nodes%s. Add the node, or "
                   "mend the edge.",
                   reader->builder->edge_count, EC_QUOTE(id),
                   graph->by_index ? ", nor an index into them as the ends before it are" : "");
}
