#include "read/json/edges.h"

#include "read/edges.h"
#include "read/vocabulary.h"

#include <string.h>

enum {
    MAX_KEYS = 64, /* later fields of an object are not searched for its ends */
    /* Unusual names of ends are sought in this many elements and the last. */
    ELEMENTS_SEARCHED = 1000
};

/* Looks for a known pair of names among an object's fields that are not null. Sets `keys` to the
 * pair if there is one, and returns how sure it is. */
static ec_certainty find_ends(ec_json object, ec_json keys[2]) {
    ec_json names[MAX_KEYS];
    size_t count = 0;
    for (ec_field_cursor field = ec_enter_fields(object);
         count < MAX_KEYS && ec_next_field(&field);) {
        names[count] = ec_json_raw(field.key);
        if (ec_json_has_value(field.value)) {
            count++;
        }
    }
    ec_named_ends ends = count < 2 ? (ec_named_ends){0} : ec_find_ends(names, count);
    if (ends.certainty != EC_NAMES_UNKNOWN) {
        keys[0] = names[ends.source];
        keys[1] = names[ends.target];
    }
    return ends.certainty;
}

bool ec_has_json_ends(ec_json object, ec_json keys[2]) {
    return find_ends(object, keys) != EC_NAMES_UNKNOWN;
}

/* Sets `keys` to the names that the file uses for the ends, if it finds any. In a list of edges
 * only, the first item decides. Where nodes and edges are mixed, a node may have fields such as
 * start and end, so all items are searched for source and target, or from and to, before another
 * pair is accepted. */
static void find_end_names(ec_json_graph *graph, ec_json keys[2]) {
    ec_json found[2] = {{0}};
    size_t seen = 0;
    for (ec_list_cursor list = ec_enter_list(graph, graph->layout.edges, "edges");
         ec_next_in_list(&list); seen++) {
        ec_fields fields;
        ec_json_fields(list.item.value, &graph->dialect, &graph->reader->scratch, &fields);
        if (fields.ends[0].data) {
            bool has_source = fields.ends[0].data == fields.field[EC_FIELD_SOURCE].data;
            keys[0] = ec_text_of(has_source ? "source" : "from");
            keys[1] = ec_text_of(has_source ? "target" : "to");
            return;
        }
        ec_certainty needed =
            graph->layout.mixed && fields.identity.data ? EC_NAMES_LIKELY : EC_NAMES_POSSIBLE;
        size_t bytes_left =
            (size_t)(graph->reader->text.data + graph->reader->text.size - list.item.next);
        ec_text following = ec_text_trim((ec_text){list.item.next, EC_MIN(bytes_left, 16)});
        bool is_last = following.data[0] != ',';
        if (!keys[0].data && (seen < ELEMENTS_SEARCHED || is_last) &&
            find_ends(list.item.value, found) >= needed) {
            memcpy(keys, found, sizeof found);
        }
        if (!graph->layout.mixed || !ec_json_is_object(list.item.value)) {
            return;
        }
    }
}

static bool is_usual_pair(const char *source, const char *target) {
    return (strcmp(source, "source") == 0 && strcmp(target, "target") == 0) ||
           (strcmp(source, "from") == 0 && strcmp(target, "to") == 0);
}

bool ec_name_json_ends(ec_json_graph *graph, ec_error *error) {
    const ec_options *options = graph->reader->options;
    ec_options *settled = &graph->reader->reading->settled;
    ec_json keys[2] = {{0}};
    find_end_names(graph, keys);
    ec_set_name(settled->source, options->source[0] ? ec_text_of(options->source) : keys[0]);
    ec_set_name(settled->target, options->target[0] ? ec_text_of(options->target) : keys[1]);
    if (!settled->source[0] != !settled->target[0] ||
        (settled->source[0] && strcmp(settled->source, settled->target) == 0)) {
        return EC_FAIL(error, EC_INVALID, "invalid-option",
                       "Name two different fields with source= and target=.");
    }
    /* A file may mix the usual pairs, unless an option chooses between them. */
    bool is_as_found = ec_text_is(keys[0], settled->source) && ec_text_is(keys[1], settled->target);
    if (!is_usual_pair(settled->source, settled->target) || !is_as_found) {
        ec_name_field(&graph->dialect, EC_FIELD_CUSTOM_SOURCE, settled->source);
        ec_name_field(&graph->dialect, EC_FIELD_CUSTOM_TARGET, settled->target);
    }
    return true;
}

/* Samples an edge's scalar fields, other than its ends, for `read_as`. */
static void note_attributes(ec_json_graph *graph, ec_json object, const ec_fields *fields) {
    ec_reader *reader = graph->reader;
    for (ec_field_cursor field = ec_enter_fields(object); ec_next_field(&field);) {
        if (!ec_json_is_container(field.value) && field.value.data != fields->ends[0].data &&
            field.value.data != fields->ends[1].data) {
            ec_note_attribute(&reader->reading->edge_attributes,
                              ec_attribute_name(graph, &graph->edge_aliases, field.key),
                              ec_json_text(field.value, &reader->scratch));
        }
    }
}

/* Passes a JSON value to ec_set_next_weight. */
static bool offer_json_weight(ec_reader *reader, ec_weight_rank rank, ec_json value,
                              ec_error *error) {
    reader->place = value.data;
    return ec_set_next_weight(reader, rank, ec_json_text(value, &reader->scratch), error);
}

/* Finds the weight of a CX2 edge. The declared defaults are applied first, so that the edge's
 * own values replace them. */
static bool weigh_by_declarations(ec_json_graph *graph, ec_json object, ec_error *error) {
    const ec_aliases *aliases = &graph->edge_aliases;
    bool ok = true;
    for (size_t i = 0; ok && i < aliases->count; i++) {
        ok = offer_json_weight(graph->reader,
                               ec_weight_rank_of(graph->reader, aliases->items[i].name),
                               aliases->items[i].default_value, error);
    }
    for (ec_field_cursor field = ec_enter_fields(object); ok && ec_next_field(&field);) {
        ok = offer_json_weight(
            graph->reader,
            ec_weight_rank_of(graph->reader, ec_attribute_name(graph, aliases, field.key)),
            field.value, error);
    }
    return ok;
}

bool ec_read_json_weight(ec_json_graph *graph, ec_json object, const ec_fields *fields,
                         ec_error *error) {
    ec_reader *reader = graph->reader;
    if (ec_is_sampled(reader->builder->edge_count)) {
        note_attributes(graph, object, fields);
    }
    if (graph->edge_aliases.count > 0) {
        return weigh_by_declarations(graph, object, error);
    }
    if (reader->options->weight[0]) {
        return ec_ignores_weights(reader->options) ||
               offer_json_weight(reader, EC_CHOSEN_WEIGHT, fields->field[EC_FIELD_CUSTOM_WEIGHT],
                                 error);
    }
    return offer_json_weight(reader, EC_VALUE_WEIGHT, fields->field[EC_FIELD_VALUE], error) &&
           offer_json_weight(reader, EC_CHOSEN_WEIGHT, fields->field[EC_FIELD_WEIGHT], error);
}

/* One item of the edge list, parsed but not yet added. */
typedef struct {
    ec_json value;      /* the whole item; absent after the last one */
    ec_json attributes; /* the object with the edge's attributes, if any */
    ec_json weight;     /* the third item of [a, b, weight], if any */
    ec_fields fields;
} edge_item;

/* Parses an edge of the form [a, b], [a, b, weight], or networkx's [a, b, {attributes}]. An
 * array of another length is left without a source, so that it is refused. */
static void take_tuple(ec_json_graph *graph, edge_item *edge) {
    ec_json items[3] = {{0}};
    size_t count = 0;
    for (ec_json_cursor item = ec_json_enter(edge->value); ec_json_next(&item); count++) {
        items[EC_MIN(count, 2)] = item.value;
    }
    if (ec_json_is_object(items[2])) {
        edge->attributes = items[2];
    } else {
        edge->weight = items[2];
    }
    ec_json_fields(items[2], &graph->dialect, &graph->reader->scratch, &edge->fields);
    edge->fields.ends[0] = count == 2 || count == 3 ? items[0] : (ec_json){0};
    edge->fields.ends[1] = items[1];
}

/* Parses the list's next item into *edge, and prefetches the hash table's slots for its ends. */
static void take_item(ec_json_graph *graph, ec_list_cursor *list, edge_item *edge) {
    edge->value = ec_next_in_list(list) ? list->item.value : (ec_json){0};
    edge->attributes = edge->weight = (ec_json){0};
    if (ec_json_is_array(edge->value)) {
        take_tuple(graph, edge);
    } else {
        edge->attributes = edge->value;
        ec_json_fields(edge->value, &graph->dialect, &graph->reader->scratch, &edge->fields);
    }
    for (size_t i = 0; i < 2; i++) {
        ec_json end = edge->fields.ends[i];
        ec_builder_prefetch_id(graph->reader->builder,
                               ec_json_is_string(end) ? ec_json_raw(end) : end);
    }
}

/* Sets the next edge's weight from the item's attributes, or from its unnamed third value. */
static bool weigh_item(ec_json_graph *graph, const edge_item *edge, ec_error *error) {
    ec_reader *reader = graph->reader;
    if (!edge->weight.data) {
        return !edge->attributes.data ||
               ec_read_json_weight(graph, edge->attributes, &edge->fields, error);
    }
    reader->place = edge->weight.data;
    reader->weights.is_guessed = true;
    reader->width = 3;
    reader->ends_are_guessed = graph->listed_count == 0;
    return ec_set_unnamed_weight(reader, ec_json_text(edge->weight, &reader->scratch), error);
}

/* Records the direction that an edge states in a field "directed", "undirected" or "type". */
static void mark_edge(ec_json_graph *graph, const ec_fields *fields) {
    ec_json directed = fields->field[EC_FIELD_DIRECTED];
    if (ec_text_is(directed, "true")) {
        graph->layout.directed = true;
        ec_mark_next_edge(graph->reader, EC_ONE_WAY);
    } else if (ec_text_is(directed, "false") ||
               ec_text_is(fields->field[EC_FIELD_UNDIRECTED], "true")) {
        ec_mark_next_edge(graph->reader, EC_BOTH_WAYS);
    } else if (ec_json_is_string(fields->field[EC_FIELD_TYPE])) {
        ec_mark_by_type(graph->reader, ec_json_raw(fields->field[EC_FIELD_TYPE]));
    }
}

static bool read_edge(ec_json_graph *graph, const edge_item *edge, ec_error *error) {
    ec_reader *reader = graph->reader;
    const ec_fields *fields = &edge->fields;
    if (!fields->ends[0].data) {
        bool is_array = ec_json_is_array(edge->value);
        reader->place = edge->value.data;
        return EC_FAIL_OFFERING(
            is_array ? "input_format=adjacency" : "", error, EC_INVALID, "invalid-edge",
            "Edge %u is %.*s. An edge needs source and target, or from and to, or "
            "the form [a, b] or [a, b, weight]. Name other fields with source= and "
            "target=, or see input_format=matrix and input_format=adjacency.",
            reader->builder->edge_count, EC_QUOTE(edge->value));
    }
    mark_edge(graph, fields);
    uint32_t source = 0;
    uint32_t target = 0;
    return ec_check_repeated_field(reader, fields, error) &&
           ec_resolve_end(graph, EC_SOURCE, fields->ends[0], &source, error) &&
           ec_resolve_end(graph, EC_TARGET, fields->ends[1], &target, error) &&
           weigh_item(graph, edge, error) && ec_add_edge(reader, source, target, error);
}

/* For speed, each item is parsed one turn before it is added, so that the cache misses for its
 * ids overlap with other work. */
bool ec_read_json_edges(ec_json_graph *graph, ec_error *error) {
    ec_list_cursor list = ec_enter_list(graph, graph->layout.edges, "edges");
    edge_item items[2];
    take_item(graph, &list, &items[0]);
    for (size_t turn = 0; items[turn].value.data; turn = !turn) {
        take_item(graph, &list, &items[!turn]);
        if ((!graph->layout.mixed || ec_is_edge_element(items[turn].value, &items[turn].fields)) &&
            !read_edge(graph, &items[turn], error)) {
            return false;
        }
    }
    return true;
}
