/* The format of the multinet library (.mpx): comma-separated rows under headings such as #ACTORS
 * and #EDGES. As in multinet, a first pass reads the layers and the names of the attributes,
 * wherever they stand, and a second one reads the actors and the edges. */
#include "read/format.h"
#include "read/formats/layers.h"
#include "read/formats/named_edges.h"
#include "read/nodes.h"
#include "read/opening.h"
#include "read/vocabulary.h"

#include <string.h>

typedef enum {
    EDGES, /* this is also the section before any heading */
    INTRALAYER_EDGES,
    INTERLAYER_EDGES,
    VERTICES,
    ACTORS,
    TYPE,
    LAYERS,
    ACTOR_ATTRIBUTES,
    EDGE_ATTRIBUTES,
    UNUSED
} section;

/* A cursor over the rows of a file. */
typedef struct {
    ec_text rest;
    ec_text row;
    section current;
    bool has_heading; /* one came before the row */
} row_cursor;

/* An entry in a list of the names of attributes. Entries are numbered from 1, and 0 is none. */
typedef struct {
    ec_text name;
    size_t next;
} attribute;

typedef struct {
    size_t first;
    size_t last;
} attribute_list;

/* A layer, or a pair of layers that edges join. */
typedef struct {
    bool is_directed;
    attribute_list attributes;
} layer;

typedef struct {
    ec_reader *reader;
    bool is_multilayer; /* each end of an edge has a layer of its own */
    ec_buffer attributes;
    attribute_list of_actors;
    attribute_list of_all_edges;
    ec_builder layer_names;
    ec_builder layer_pairs; /* a single layer is paired with itself */
    ec_buffer layers;       /* layer: one for each pair */
    ec_builder edge_names;  /* numbers the edges */
    ec_text first_layer;
} parser;

#define INVALID(error, ...) EC_FAIL(error, EC_UNPARSABLE, "invalid-multinet", __VA_ARGS__)

/* Whether the line is a heading. If so, sets *found to its section. */
static bool is_heading(ec_text line, section *found) {
    static const struct {
        const char *pattern;
        section starts;
    } headings[] = {{"#edges$", EDGES},
                    {"#intralayer edges$", INTRALAYER_EDGES},
                    {"#interlayer edges$", INTERLAYER_EDGES},
                    {"#vertices$", VERTICES},
                    {"#nodes$", VERTICES},
                    {"#intralayer vertices$", VERTICES},
                    {"#actors$", ACTORS},
                    {"#type$", TYPE},
                    {"#type_multiplex$", TYPE},
                    {"#type_multilayer$", TYPE},
                    {"#layers$", LAYERS},
                    {"#actor attributes$", ACTOR_ATTRIBUTES},
                    {"#edge attributes$", EDGE_ATTRIBUTES},
                    {"#node attributes$", UNUSED},
                    {"#vertex attributes$", UNUSED},
                    {"#version$", UNUSED},
                    {"#version ", UNUSED}};
    for (size_t i = 0; line.data[0] == '#' && i < EC_COUNT(headings); i++) {
        if (ec_matches(line, headings[i].pattern)) {
            *found = headings[i].starts;
            return true;
        }
    }
    return false;
}

/* Moves to the next row, past comments and headings. What follows #TYPE on its line is a row. */
static bool next_row(row_cursor *cursor) {
    while (cursor->rest.size > 0) {
        ec_text line = ec_text_trim(ec_text_take_line(&cursor->rest));
        if (line.size > 0 && is_heading(line, &cursor->current)) {
            cursor->has_heading = true;
            line = ec_text_trim(
                ec_text_after(line, cursor->current == TYPE ? strlen("#type") : line.size));
        }
        if (line.size > 0 && !ec_matches(line, "--") && !ec_matches(line, "# ")) {
            cursor->row = line;
            return true;
        }
    }
    return false;
}

/* Removes and returns a row's next cell, without any quotes around it. */
static ec_text take_cell(ec_text *row) {
    *row = ec_text_trim(*row);
    for (size_t end = 1; end < row->size && row->data[0] == '"'; end++) {
        ec_text after = ec_text_after(*row, end + 1);
        if (row->data[end] == '"' && (after.size == 0 || ec_matches(after, "_,"))) {
            ec_text cell = {row->data + 1, end - 1};
            ec_text_take(&after, ',');
            *row = after;
            return cell;
        }
    }
    return ec_text_trim(ec_text_take(row, ','));
}

static layer *layer_at(const parser *state, uint32_t number) {
    return (layer *)(void *)state->layers.data + number;
}

static attribute *attribute_at(const parser *state, size_t number) {
    return (attribute *)(void *)state->attributes.data + (number - 1);
}

/* Finds or adds the entry for a pair of layers, in either order. *tag is then an id of the
 * ordered pair. */
static bool find_layer(parser *state, ec_text from, ec_text to, uint32_t *number, ec_edge *tag,
                       ec_error *error) {
    if (!ec_builder_node(&state->layer_names, from, &tag->source, error) ||
        !ec_builder_node(&state->layer_names, to, &tag->target, error) ||
        !ec_number_name(&state->layer_pairs, ec_scope_of_edge(*tag, true), (ec_text){0}, number,
                        error)) {
        return false;
    }
    if (*number == state->layers.size / sizeof(layer)) {
        ec_buffer_append(&state->layers, &(layer){0}, sizeof(layer));
    }
    return ec_buffer_ok(&state->layers, error);
}

static bool add_attribute(parser *state, attribute_list *list, ec_text name, ec_error *error) {
    ec_buffer_append(&state->attributes, &(attribute){.name = name}, sizeof(attribute));
    if (!ec_buffer_ok(&state->attributes, error)) {
        return false;
    }
    size_t number = state->attributes.size / sizeof(attribute);
    *(list->last ? &attribute_at(state, list->last)->next : &list->first) = number;
    list->last = number;
    return true;
}

static bool is_direction(ec_text cell) {
    return ec_text_is_any_case(cell, "directed") || ec_text_is_any_case(cell, "undirected");
}

/* Reads a row of the first pass. A layer is "layer,[layer,]direction", and an attribute of edges
 * is "[layer,[layer,]]name,type". */
static bool read_declaration(parser *state, section current, ec_text row, ec_error *error) {
    ec_text cells[4];
    size_t count = 0;
    for (size_t i = 0; i < EC_COUNT(cells); i++) {
        cells[i] = take_cell(&row);
        count = cells[i].size > 0 ? i + 1 : count;
    }
    if (current == TYPE) {
        state->is_multilayer = ec_text_is_any_case(cells[0], "multilayer");
        return state->is_multilayer || ec_text_is_any_case(cells[0], "multiplex") ||
               INVALID(error, "The #TYPE must be multiplex or multilayer.");
    }
    if (current == ACTOR_ATTRIBUTES || (current == EDGE_ATTRIBUTES && count <= 2)) {
        return add_attribute(state,
                             current == EDGE_ATTRIBUTES ? &state->of_all_edges : &state->of_actors,
                             cells[0], error);
    }
    size_t last_layer = (current == LAYERS ? is_direction(cells[2]) : count == 4) ? 1 : 0;
    ec_text value = cells[last_layer + 1];
    uint32_t number = 0;
    if (!find_layer(state, cells[0], cells[last_layer], &number, &(ec_edge){0}, error)) {
        return false;
    }
    if (current == EDGE_ATTRIBUTES) {
        return add_attribute(state, &layer_at(state, number)->attributes, value, error);
    }
    layer_at(state, number)->is_directed = ec_text_is_any_case(value, "directed");
    return count == 1 || is_direction(value) ||
           INVALID(error, "A layer must be DIRECTED or UNDIRECTED.");
}

/* Removes the values of a list of attributes from *row, and passes them on. NA is missing. */
static bool take_values(const parser *state, attribute_list list, bool of_edge, ec_text *row,
                        ec_error *error) {
    bool ok = true;
    for (size_t i = list.first; ok && i > 0 && row->size > 0; i = attribute_at(state, i)->next) {
        ec_text value = take_cell(row);
        value.size = ec_text_is(value, "NA") ? 0 : value.size;
        if (of_edge) {
            ok = ec_edge_attribute(state->reader, attribute_at(state, i)->name, value, error);
        } else {
            ec_node_attribute(state->reader, attribute_at(state, i)->name, value);
        }
    }
    return ok;
}

static bool read_actor(const parser *state, section current, ec_text row, ec_error *error) {
    ec_text id = take_cell(&row);
    uint32_t node = 0;
    if (id.size == 0) {
        return INVALID(error, "This row lacks an actor's name.");
    }
    return ec_builder_node(state->reader->builder, id, &node, error) &&
           (current == VERTICES || (take_values(state, state->of_actors, false, &row, error) &&
                                    ec_name_node(state->reader, node, error)));
}

/* Reads "actor,actor,layer" or "actor,layer,actor,layer", and then the values of the layer's
 * attributes and of those that all edges have. An edge that its layer has already is the same
 * edge, and one from an actor to itself in another layer is none. */
static bool read_edge(parser *state, bool has_two_layers, ec_text row, ec_error *error) {
    ec_reader *reader = state->reader;
    ec_text source = take_cell(&row);
    ec_text from = has_two_layers ? take_cell(&row) : (ec_text){0};
    ec_text target = take_cell(&row);
    ec_text to = take_cell(&row);
    from = has_two_layers ? from : to;
    if (source.size == 0 || target.size == 0 || from.size == 0 || to.size == 0) {
        return INVALID(error, "An edge must be written as %s.",
                       has_two_layers ? "actor,layer,actor,layer" : "actor,actor,layer");
    }
    ec_edge edge = {0};
    ec_edge tag = {0};
    uint32_t number = 0;
    if (!ec_builder_node(reader->builder, source, &edge.source, error) ||
        !ec_builder_node(reader->builder, target, &edge.target, error) ||
        !find_layer(state, from, to, &number, &tag, error)) {
        return false;
    }
    if (edge.source == edge.target && tag.source != tag.target) {
        return true;
    }
    layer its = *layer_at(state, number);
    bool swaps = !its.is_directed && edge.source > edge.target;
    uint32_t name[] = {swaps ? tag.target : tag.source, swaps ? tag.source : tag.target};
    if (!ec_set_next_layer(reader, from, &state->first_layer, error) ||
        !take_values(state, its.attributes, true, &row, error) ||
        !take_values(state, state->of_all_edges, true, &row, error) ||
        !ec_number_name(&state->edge_names, ec_scope_of_edge(edge, !its.is_directed),
                        (ec_text){(const char *)name, sizeof name}, &number, error)) {
        return false;
    }
    if (take_cell(&row).size > 0) {
        ec_warn(reader->warnings, "extra-columns",
                "Some edges have more values than #EDGE ATTRIBUTES names. Those were ignored.");
    }
    if (number < reader->builder->edge_count) {
        return ec_reweigh_edge(reader, number, error);
    }
    if (its.is_directed) {
        ec_warn_of_direction(reader);
    } else {
        ec_mark_next_edge(reader, EC_BOTH_WAYS);
    }
    return ec_add_edge(reader, edge.source, edge.target, error);
}

static bool read_multinet(ec_reader *reader, ec_error *error) {
    ec_reservation *memory = reader->builder->reservation;
    parser state = {.reader = reader,
                    .layer_names.reservation = memory,
                    .layer_pairs.reservation = memory,
                    .edge_names.reservation = memory};
    bool ok = true;
    reader->has_edge_list = true;
    for (row_cursor at = {.rest = reader->text}; ok && next_row(&at);) {
        reader->place = at.row.data;
        if (at.current >= TYPE && at.current != UNUSED) {
            ok = read_declaration(&state, at.current, at.row, error);
        }
    }
    for (row_cursor at = {.rest = reader->text}; ok && next_row(&at);) {
        reader->place = at.row.data;
        if (at.current == ACTORS || at.current == VERTICES) {
            ok = read_actor(&state, at.current, at.row, error);
        } else if (at.current < VERTICES) {
            bool has_two_layers =
                at.current == EDGES ? state.is_multilayer : at.current == INTERLAYER_EDGES;
            ok = read_edge(&state, has_two_layers, at.row, error);
        }
    }
    ec_buffer_free(&state.attributes);
    ec_buffer_free(&state.layers);
    ec_builder_free(&state.layer_names);
    ec_builder_free(&state.layer_pairs);
    ec_builder_free(&state.edge_names);
    return ok;
}

/* Recognises a file that starts with a heading or one of multinet's comments. An edge list may
 * have a comment such as #edges too. So the first edge must come after rows of another section,
 * and have a layer; or else have a word as its layer, and be no header. */
static bool is_multinet(ec_reader *reader) {
    row_cursor at = {.rest = ec_text_trim(reader->text)};
    bool has_comment = ec_matches(at.rest, "-- ");
    if (!next_row(&at) || !(at.has_heading || has_comment)) {
        return false;
    }
    bool is_declared = false;
    while (at.current >= VERTICES) {
        is_declared |= at.current != VERTICES && at.current != UNUSED;
        if (!next_row(&at)) {
            return is_declared && ec_text_contains(reader->text, "#EDGES");
        }
    }
    ec_text source = take_cell(&at.row);
    take_cell(&at.row);
    ec_text third = take_cell(&at.row);
    return third.size > 0 &&
           (is_declared || (at.row.size == 0 && !ec_is_numeral(third) &&
                            !ec_name_is_one_of(source, " source from src node1 id u ") &&
                            !ec_name_is_one_of(third, " weight value na layer type ")));
}

const ec_format ec_multinet_format = {.recognises = is_multinet, .read = read_multinet};
