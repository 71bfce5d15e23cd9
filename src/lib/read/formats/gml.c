/* GML: nested lists of keys and values. */
#include "read/edges.h"
#include "read/format.h"
#include "read/formats/entities.h"
#include "read/json/scan.h"
#include "read/nodes.h"
#include "read/opening.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    ec_reader *reader;
    ec_text rest;
    ec_text key;   /* the current key; empty at the end of a list */
    ec_text value; /* "[" opens a list; a string has its quotes */
} parser;

#define INVALID(state, at, error, what)                                                            \
    EC_FAIL_AT((state)->reader, at, error, EC_UNPARSABLE, "invalid-gml", "The GML %s.", what)

/* Removes and returns the next bracket, quoted string or word, skipping # comments. The result
 * is empty at the end of the text. */
static ec_text next_token(parser *state) {
    const char *at = state->rest.data;
    const char *end = at + state->rest.size;
    for (bool in_comment = false; at < end && (in_comment || ec_is_space(*at) || *at == '#');
         at++) {
        in_comment = *at == '#' || (in_comment && *at != '\n' && *at != '\r');
    }
    const char *start = at;
    if (at < end && *at == '"') {
        const char *closing = memchr(at + 1, '"', (size_t)(end - at - 1));
        at = closing ? closing + 1 : end;
    } else if (at < end && (*at == '[' || *at == ']')) {
        at++;
    } else {
        while (at < end && !ec_is_space(*at) && *at != '[' && *at != ']' && *at != '"') {
            at++;
        }
    }
    state->rest = (ec_text){at, (size_t)(end - at)};
    return (ec_text){start, (size_t)(at - start)};
}

/* Moves to the list's next key and value. At the list's end, the key is empty. The outermost
 * list ends with the text, and any other with ]. Fails on a syntax error. */
static bool next_pair(parser *state, bool outermost, ec_error *error) {
    ec_text key = state->key = next_token(state);
    if (key.size == 0 || key.data[0] == ']') {
        state->key.size = 0;
        if (outermost == (key.size == 0)) {
            return true;
        }
        return INVALID(state, key.data, error,
                       outermost ? "has a ] too many"
                                 : "ends before its last ]. It may have been cut short");
    }
    if (key.data[0] == '"' || key.data[0] == '[' || ec_is_digit(key.data[0])) {
        return INVALID(state, key.data, error, "has a value where it needs a key");
    }
    ec_text value = state->value = next_token(state);
    state->reader->place = value.data;
    if (value.size == 0 || value.data[0] == ']') {
        return INVALID(state, key.data, error, "has a key with no value");
    }
    if (value.data[0] == '"' && (value.size == 1 || value.data[value.size - 1] != '"')) {
        return INVALID(state, value.data, error, "has a quote that is never closed");
    }
    return true;
}

static bool opens_list(const parser *state) {
    return state->value.data[0] == '[';
}

/* Skips the list that was just opened, with all the lists inside it. */
static bool skip_list(parser *state, ec_error *error) {
    size_t depth = 1;
    while (depth > 0) {
        if (depth > EC_MAX_NESTING) {
            return EC_FAIL(error, EC_UNPARSABLE, "nesting-too-deep",
                           "The GML is nested more than %d deep.", EC_MAX_NESTING);
        }
        if (!next_pair(state, false, error)) {
            return false;
        }
        if (state->key.size == 0) {
            depth--;
        } else if (opens_list(state)) {
            depth++;
        }
    }
    return true;
}

/* Returns a value without its quotes, and with entities such as &amp; decoded. The result may
 * lie in reader->scratch. */
static ec_text text_of(const parser *state, ec_text value) {
    ec_buffer *scratch = &state->reader->scratch;
    ec_text rest = value.data[0] == '"' ? (ec_text){value.data + 1, value.size - 2} : value;
    if (value.data[0] != '"' || !memchr(rest.data, '&', rest.size)) {
        return rest;
    }
    scratch->size = 0;
    while (rest.size > 0) {
        const char *end =
            rest.data[0] == '&' ? memchr(rest.data, ';', EC_MIN(rest.size, 12)) : NULL;
        uint32_t point =
            end ? ec_entity_value((ec_text){rest.data + 1, (size_t)(end - rest.data - 1)}) : 0;
        char bytes[4] = {rest.data[0]};
        ec_buffer_append(scratch, bytes, point ? ec_utf8_encode(point, bytes) : 1);
        rest = ec_text_after(rest, point ? (size_t)(end - rest.data) + 1 : 1);
    }
    return ec_buffer_text(scratch);
}

/* Reads the list of a node or an edge, and passes its attributes to the reader. Stores a node's
 * id in ids[0], or an edge's source and target in ids[0] and ids[1]. */
static bool read_fields(parser *state, bool is_edge, ec_text ids[2], ec_error *error) {
    bool ok = true;
    while (ok && (ok = next_pair(state, false, error)) && state->key.size > 0) {
        if (opens_list(state)) {
            ok = skip_list(state, error);
        } else if (ec_text_is(state->key, is_edge ? "source" : "id")) {
            ids[0] = state->value;
        } else if (is_edge && ec_text_is(state->key, "target")) {
            ids[1] = state->value;
        } else if (is_edge) {
            if (ec_text_is(state->key, "directed")) {
                ec_mark_next_edge(state->reader,
                                  ec_text_is(state->value, "0") ? EC_BOTH_WAYS : EC_ONE_WAY);
            }
            ok = ec_edge_attribute(state->reader, state->key, text_of(state, state->value), error);
        } else {
            ec_node_attribute(state->reader, state->key, text_of(state, state->value));
        }
    }
    return ok;
}

/* Declares a node that has no id under a made-up one, with a warning. No edge can refer to it. */
static bool declare_unnamed(ec_reader *reader, ec_error *error) {
    char id[EC_NAME_SIZE];
    uint32_t node = 0;
    snprintf(id, sizeof id, "unnamed node %u", reader->nodes.declared + 1);
    ec_warn(reader->warnings, "missing-id",
            "A node has no id, and so no edge. It is called \"%s\".", id);
    return ec_declare_node(reader, ec_text_of(id), &node, error);
}

/* Reads the list of a node or an edge, and adds that to the graph. */
static bool read_element(parser *state, bool is_edge, ec_error *error) {
    ec_reader *reader = state->reader;
    const char *start = state->key.data;
    ec_text ids[2] = {{0}};
    uint32_t nodes[2] = {0};
    if (!read_fields(state, is_edge, ids, error)) {
        return false;
    }
    if (!is_edge && !ids[0].data) {
        return declare_unnamed(reader, error);
    }
    if (!is_edge) {
        reader->place = ids[0].data;
        return ec_declare_node(reader, text_of(state, ids[0]), &nodes[0], error);
    }
    if (!ids[0].data || !ids[1].data) {
        return EC_FAIL_AT(reader, start, error, EC_INVALID, "invalid-edge",
                          "An edge lacks its source or its target.");
    }
    bool ok = true;
    for (size_t i = 0; ok && i < 2; i++) {
        reader->place = ids[i].data;
        ok = ec_mention_node(reader, text_of(state, ids[i]), &nodes[i], error);
    }
    return ok && ec_add_edge(reader, nodes[0], nodes[1], error);
}

static bool read_graph(parser *state, ec_error *error) {
    bool is_undirected = false;
    bool ok = true;
    while (ok && (ok = next_pair(state, false, error)) && state->key.size > 0) {
        bool is_edge = ec_text_is(state->key, "edge");
        if (opens_list(state)) {
            ok = is_edge || ec_text_is(state->key, "node") ? read_element(state, is_edge, error)
                                                           : skip_list(state, error);
        } else if (ec_text_is(state->key, "directed") && ec_text_is(state->value, "1")) {
            ec_warn_of_direction(state->reader);
        } else if (ec_text_is(state->key, "directed")) {
            is_undirected = true;
        }
    }
    if (is_undirected) {
        ec_mark_all_undirected(state->reader);
    }
    return ok;
}

static bool read_gml(ec_reader *reader, ec_error *error) {
    parser state = {.reader = reader, .rest = reader->text};
    bool found = false;
    bool ok = true;
    while (ok && (ok = next_pair(&state, true, error)) && state.key.size > 0) {
        if (opens_list(&state) && ec_text_is_any_case(state.key, "graph")) {
            ok = found ? EC_MULTIPLE_GRAPHS(reader, state.key.data, error)
                       : read_graph(&state, error);
            found = true;
        } else if (opens_list(&state)) {
            ok = skip_list(&state, error);
        }
    }
    if (ok && !found) {
        return INVALID(&state, reader->text.data, error, "has no list named graph");
    }
    return ok;
}

static bool is_gml(ec_reader *reader) {
    return ec_opens_with(reader->text, "graph_[") || ec_opens_with(reader->text, "creator_\"");
}

const ec_format ec_gml_format = {.recognises = is_gml, .read = read_gml};
