/* One reader for every JSON dialect: find the lists, read the nodes, then read the edges. The edges
 * are read again if their ends prove to be indices, or their weights to be named "value". */
#include "read/reader.h"

#include "read/json_fields.h"
#include "read/json_layout.h"

typedef struct {
    ec_reader *reader;
    ec_json_layout layout;
    ec_buffer scratch;
    ec_buffer listed; /* the builder's number for each entry of the node list, as uint32_t */
    size_t listed_count;
    bool nodes_have_ids;
    bool by_index;
    ec_text chosen_weight;
    ec_field weight_field; /* EC_FIELD_COUNT for none */
    bool saw_value;
    bool unknown_end; /* why the edges could not be read */
    size_t edge_number;
} parser;

static void read_fields(parser *state, ec_json item, ec_fields *fields) {
    ec_json_fields(ec_json_is_object(item) ? item : (ec_json){0}, state->chosen_weight,
                   &state->scratch, fields);
}

/* In an array of elements. What is no node either counts as an edge, and is then refused. */
static bool is_edge(ec_json item, const ec_fields *fields) {
    ec_json group = fields->field[EC_FIELD_GROUP];
    if (group.data && (ec_text_is(group, "\"nodes\"") || ec_text_is(group, "\"edges\""))) {
        return group.data[1] == 'e';
    }
    return !ec_json_is_object(item) || !fields->identity.data || fields->ends[0].data;
}

static bool check_repeats(parser *state, const ec_fields *fields, ec_error *error) {
    if (fields->repeated.data) {
        state->layout.fault = fields->repeated.data;
        return EC_FAIL(error, EC_INVALID, "repeated-field",
                       "An object gives one field twice, the second time as %.*s. Keep one.",
                       EC_QUOTE(fields->repeated));
    }
    return true;
}

static bool add_node(parser *state, ec_json identity, ec_error *error) {
    ec_builder *builder = state->reader->builder;
    if (state->listed_count == 0) {
        state->nodes_have_ids = identity.data != NULL;
    }
    if (state->nodes_have_ids != (identity.data != NULL)) {
        return EC_FAIL(error, EC_INVALID, "missing-id",
                       "Node %zu has %s, but node 0 has %s. Give every node an id.",
                       state->listed_count, identity.data ? "an id" : "no id, key or name",
                       identity.data ? "none" : "one");
    }
    char position[EC_DIGITS_SIZE];
    ec_text id = ec_format_unsigned(state->listed_count, position);
    if (identity.data) {
        state->layout.fault = identity.data;
    }
    uint32_t node = 0;
    uint32_t known = builder->node_count;
    if ((identity.data && !ec_json_id(identity, &state->scratch, &id, error)) ||
        !ec_builder_node(builder, id, &node, error)) {
        return false;
    }
    if (node < known) {
        ec_warn(state->reader->warnings, "duplicate-nodes",
                "The id \"%.*s\" is listed more than once. Nodes with one id are one node.",
                EC_QUOTE(id));
    }
    ec_buffer_append(&state->listed, &node, sizeof node);
    state->listed_count++;
    return ec_buffer_ok(&state->listed, error);
}

static bool read_nodes(parser *state, ec_error *error) {
    bool ok = true;
    for (ec_json_cursor item = ec_json_enter(state->layout.nodes); ok && ec_json_next(&item);) {
        ec_fields fields;
        read_fields(state, item.has_keys ? (ec_json){0} : item.value, &fields);
        state->layout.fault = item.value.data;
        if (!state->layout.mixed || !is_edge(item.value, &fields)) {
            if (state->layout.mixed &&
                (fields.field[EC_FIELD_SOURCE].data || fields.field[EC_FIELD_TARGET].data)) {
                ec_warn(state->reader->warnings, "half-edge",
                        "The element %.*s has a source or a target but not both, so it was read as "
                        "a node.",
                        EC_QUOTE(fields.identity));
            }
            ec_json identity = item.has_keys                   ? item.key
                               : ec_json_is_object(item.value) ? fields.identity
                                                               : item.value;
            ok = check_repeats(state, &fields, error) && add_node(state, identity, error);
        }
    }
    return ok;
}

static bool resolve_end(parser *state, ec_json end, uint32_t *node, ec_error *error) {
    state->layout.fault = end.data;
    bool may_be_index = ec_json_is_number(end);
    if (ec_json_is_object(end)) {
        ec_fields fields;
        read_fields(state, end, &fields);
        ec_json inner = fields.identity.data ? fields.identity : fields.field[EC_FIELD_INDEX];
        end = inner.data ? inner : end;
    }
    ec_text id;
    if (!ec_json_id(end, &state->scratch, &id, error)) {
        return false;
    }
    if (state->listed_count == 0) {
        return ec_builder_node(state->reader->builder, id, node, error);
    }
    uint64_t index = 0;
    if (!state->by_index) {
        *node = ec_builder_find(state->reader->builder, id);
    } else if (may_be_index && ec_parse_unsigned(id, state->listed_count - 1, &index)) {
        *node = ((const uint32_t *)(const void *)state->listed.data)[index];
    } else {
        *node = EC_NONE;
    }
    state->unknown_end = *node == EC_NONE;
    return *node != EC_NONE ||
           EC_FAIL(error, EC_INVALID, "unknown-node",
                   "Edge %zu names node \"%.*s\", which is not among the nodes%s. Add the node, or "
                   "mend the edge.",
                   state->edge_number, EC_QUOTE(id),
                   state->by_index ? ", nor an index into them as the ends before it are" : "");
}

/* [a, b], [a, b, weight], or networkx's [a, b, {attributes}]. */
static void read_tuple(parser *state, ec_json tuple, ec_fields *fields) {
    ec_json items[3] = {{0}};
    size_t count = 0;
    for (ec_json_cursor item = ec_json_enter(tuple); ec_json_next(&item); count++) {
        items[EC_MIN(count, 2)] = item.value;
    }
    read_fields(state, items[2], fields);
    if (ec_json_has_value(items[2]) && !ec_json_is_object(items[2])) {
        fields->field[EC_FIELD_WEIGHT] = items[2];
    }
    bool complete = count == 2 || count == 3;
    fields->ends[0] = complete ? items[0] : (ec_json){0};
    fields->ends[1] = items[1];
}

static bool read_weight(parser *state, const ec_fields *fields, double *weight, ec_error *error) {
    state->saw_value |= fields->field[EC_FIELD_VALUE].data != NULL;
    ec_json value =
        state->weight_field == EC_FIELD_COUNT ? (ec_json){0} : fields->field[state->weight_field];
    if (!value.data || ec_text_is(value, "\"\"")) {
        return true;
    }
    state->layout.fault = value.data;
    state->reader->weighted_edges++;
    ec_text text = ec_json_is_string(value) ? ec_json_string(value, &state->scratch) : value;
    return ec_buffer_ok(&state->scratch, error) &&
           ec_parse_weight(text, "Edge", state->edge_number, weight, error);
}

static bool read_edge(parser *state, ec_json item, const ec_fields *fields, ec_error *error) {
    state->layout.fault = item.data;
    if (!fields->ends[0].data) {
        return EC_FAIL(error, EC_INVALID, "invalid-edge",
                       "Edge %zu is %.*s. An edge needs source and target, or from and to, or the "
                       "form [a, b] or [a, b, weight].",
                       state->edge_number, EC_QUOTE(item));
    }
    if (state->edge_number == 0 && ec_json_is_array(item) &&
        ec_text_is_any_case(fields->ends[0], "\"source\"") &&
        ec_text_is_any_case(fields->ends[1], "\"target\"") && state->listed_count == 0) {
        ec_warn(state->reader->warnings, "assumed-header",
                "The first edge was taken for a header, and skipped.");
        return true;
    }
    ec_json directed = fields->field[EC_FIELD_DIRECTED];
    state->layout.directed |= directed.data && ec_text_is(directed, "true");
    ec_edge edge = {.weight = 1};
    return check_repeats(state, fields, error) &&
           resolve_end(state, fields->ends[0], &edge.source, error) &&
           resolve_end(state, fields->ends[1], &edge.target, error) &&
           read_weight(state, fields, &edge.weight, error) &&
           ec_builder_edge(state->reader->builder, edge, error);
}

typedef struct {
    ec_json value; /* absent after the last */
    ec_fields fields;
} edge_item;

static void take_item(parser *state, ec_json_cursor *cursor, edge_item *item) {
    item->value = ec_json_next(cursor) ? cursor->value : (ec_json){0};
    read_fields(state, item->value, &item->fields);
    if (ec_json_is_array(item->value)) {
        read_tuple(state, item->value, &item->fields);
    }
    for (size_t i = 0; i < 2; i++) {
        ec_json end = item->fields.ends[i];
        ec_builder_expect(state->reader->builder, ec_json_is_string(end) ? ec_json_raw(end) : end);
    }
}

/* Each item is taken apart one turn early, while its nodes are fetched from memory. */
static bool read_edges(parser *state, ec_error *error) {
    ec_builder_forget_edges(state->reader->builder);
    state->reader->weighted_edges = 0;
    ec_json_cursor cursor = ec_json_enter(state->layout.edges);
    edge_item items[2];
    take_item(state, &cursor, &items[0]);
    for (state->edge_number = 0; items[state->edge_number % 2].value.data; state->edge_number++) {
        const edge_item *item = &items[state->edge_number % 2];
        take_item(state, &cursor, &items[1 - state->edge_number % 2]);
        if ((!state->layout.mixed || is_edge(item->value, &item->fields)) &&
            !read_edge(state, item->value, &item->fields, error)) {
            return false;
        }
    }
    return ec_buffer_ok(&state->scratch, error);
}

/* If the ends are neither all ids nor all indices, the reading that got further names the fault. */
static bool read_edges_either_way(parser *state, ec_error *error) {
    if (read_edges(state, error)) {
        return true;
    }
    if (!state->unknown_end) {
        return false;
    }
    ec_error as_ids = *error;
    const char *fault = state->layout.fault;
    size_t reached = state->edge_number;
    state->by_index = true;
    if (read_edges(state, error)) {
        ec_warn(state->reader->warnings, "index-endpoints",
                "The edges' ends are not the nodes' ids, so they were read as positions in the "
                "node list, from 0.");
        return true;
    }
    if (state->unknown_end && state->edge_number <= reached) {
        *error = as_ids;
        state->layout.fault = fault;
    }
    return false;
}

static bool read_graph(parser *state, ec_error *error) {
    ec_reader *reader = state->reader;
    bool ignored = ec_ignores_weights(reader->options);
    state->chosen_weight = ec_text_of(reader->options->weight);
    bool usual = state->chosen_weight.size == 0 || ec_text_is(state->chosen_weight, "weight");
    state->weight_field = ignored ? EC_FIELD_COUNT : usual ? EC_FIELD_WEIGHT : EC_FIELD_CHOSEN;
    if (!read_nodes(state, error) || !read_edges_either_way(state, error)) {
        return false;
    }
    if (state->layout.directed) {
        ec_warn_of_direction(reader);
    }
    if (state->chosen_weight.size == 0 && reader->weighted_edges == 0 && state->saw_value) {
        state->weight_field = EC_FIELD_VALUE;
        reader->weight_used = "value";
        return read_edges(state, error);
    }
    return true;
}

bool ec_read_json_graph(ec_reader *reader, ec_error *error) {
    ec_json root;
    if (!ec_json_check(reader->text, &root, error)) {
        return false;
    }
    parser state = {.reader = reader};
    bool ok = ec_find_json_layout(root, &state.layout, error);
    if (ok && state.layout.options.data &&
        !ec_read_json_options(reader->text, state.layout.options, reader->options, reader->scope,
                              error)) {
        return false;
    }
    ok = ok && read_graph(&state, error);
    if (!ok && error->kind == EC_INVALID) {
        ec_json_locate(reader->text, state.layout.fault, error);
    }
    ec_buffer_free(&state.scratch);
    ec_buffer_free(&state.listed);
    return ok;
}
