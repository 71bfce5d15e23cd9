/* Graphviz's DOT, by recursive descent. Each end of an edge statement is a set of nodes: one
 * node, a list, or all the nodes of a subgraph. So a -- {b c} makes two edges. */
#include "base/sort.h"
#include "read/edges.h"
#include "read/format.h"
#include "read/formats/dot_tokens.h"
#include "read/nodes.h"
#include "read/opening.h"

enum {
    MAX_DEPTH = 100 /* the limit on nested braces, which bounds the recursion */
};

/* The best candidate so far for an edge's weight. */
typedef struct {
    ec_weight_rank rank;
    ec_dot_token value;
} weight;

/* One end of an edge statement: the entries of parser.mentions from `first` to `end` - 1. */
typedef struct {
    size_t first;
    size_t end;
    bool is_undirected; /* the operator before this set is -- */
} node_set;

typedef struct {
    ec_reader *reader;
    ec_text rest;
    ec_dot_token token; /* the next token, not yet consumed */
    bool is_strict;     /* the graph is "strict", and so has no parallel edges */
    size_t depth;
    ec_buffer mentions;   /* uint32_t: the nodes named in the current top-level statement */
    ec_buffer sets;       /* node_set: a stack of the ends of the unfinished statements */
    ec_buffer members[2]; /* uint64_t: the distinct nodes of the two sets being linked */
    ec_buffer name;       /* holds an attribute's unescaped name */
    ec_builder pairs;     /* in a strict graph, maps a pair of nodes to its edge's number */
} parser;

static void advance(parser *state) {
    state->token = ec_take_dot_token(&state->rest);
}

/* Consumes the next token if it is the given punctuation or keyword, and returns whether it was. */
static bool accept(parser *state, const char *text) {
    bool is_next = ec_text_is_any_case(state->token.text, text);
    if (is_next) {
        advance(state);
    }
    return is_next;
}

/* Sets a syntax error at the next token, and returns false. */
static bool expected(const parser *state, const char *what, ec_error *error) {
    const char *found = "";
    if (state->token.kind == EC_DOT_END) {
        found = " Was the file cut short?";
    } else if (state->token.kind == EC_DOT_UNCLOSED) {
        found = " This quote is never closed.";
    }
    return EC_FAIL_AT(state->reader, state->token.text.data, error, EC_UNPARSABLE, "invalid-dot",
                      "The DOT needs %s here.%s", what, found);
}

static bool take_id(parser *state, ec_dot_token *id, ec_error *error) {
    *id = state->token;
    if (!ec_is_dot_id(*id)) {
        return expected(state, "a name or a value", error);
    }
    advance(state);
    return true;
}

/* Reads any lists of the form [name=value, ...]. With `of_node`, they go to ec_node_attribute.
 * If `edge_weight` is not NULL, they belong to an edge, and it is updated to the best weight
 * among them. Otherwise they are ignored. */
static bool read_attributes(parser *state, weight *edge_weight, bool of_node, ec_error *error) {
    ec_reader *reader = state->reader;
    while (accept(state, "[")) {
        while (!accept(state, "]")) {
            ec_dot_token key;
            ec_dot_token value = {.kind = EC_DOT_WORD, .text = ec_text_of("true")};
            if (!take_id(state, &key, error) ||
                (accept(state, "=") && !take_id(state, &value, error))) {
                return false;
            }
            ec_text name = ec_dot_value(key, &state->name);
            ec_weight_rank rank = ec_weight_rank_of(reader, name);
            if (of_node) {
                ec_node_attribute(reader, name, ec_dot_value(value, &reader->scratch));
            } else if (edge_weight && ec_is_sampled(reader->builder->edge_count)) {
                ec_note_attribute(&reader->reading->edge_attributes, name,
                                  ec_dot_value(value, &reader->scratch));
            }
            if (edge_weight && rank != EC_NO_WEIGHT && rank >= edge_weight->rank) {
                *edge_weight = (weight){.rank = rank, .value = value};
            }
            if (!accept(state, ",")) {
                accept(state, ";");
            }
        }
    }
    return true;
}

static size_t mention_count(const parser *state) {
    return state->mentions.size / sizeof(uint32_t);
}

static uint32_t mention_at(const parser *state, size_t place) {
    return ((const uint32_t *)(const void *)state->mentions.data)[place];
}

/* Reads a node's id, adds the node if it is new, and appends it to the mentions. A new node's
 * label defaults to its id. A port, as in node:port, is skipped. */
static bool read_node(parser *state, ec_error *error) {
    ec_reader *reader = state->reader;
    uint32_t known = reader->builder->node_count;
    uint32_t node = 0;
    ec_dot_token id;
    reader->place = state->token.text.data;
    if (!take_id(state, &id, error) ||
        !ec_builder_node(reader->builder, ec_dot_value(id, &reader->scratch), &node, error)) {
        return false;
    }
    ec_buffer_append(&state->mentions, &node, sizeof node);
    bool ok = ec_buffer_ok(&state->mentions, error);
    if (ok && node == known && reader->options->node_id[0]) {
        ec_node_attribute(reader, ec_text_of("label"), ec_builder_node_id(reader->builder, node));
        ok = ec_name_node(reader, node, error);
    }
    while (ok && accept(state, ":")) {
        ok = take_id(state, &id, error);
    }
    return ok;
}

/* Stores a set's distinct nodes in `members`, in ascending order, and their number in *count.
 * Use member_at to read them. */
static bool list_members(const parser *state, node_set set, ec_buffer *members, size_t *count,
                         ec_error *error) {
    size_t listed = set.end - set.first;
    uint64_t *keys = (void *)ec_buffer_reserve(members, 2 * (listed + 1) * sizeof *keys);
    if (!keys) {
        return EC_OUT_OF_MEMORY(error);
    }
    for (size_t i = 0; i < listed; i++) {
        keys[i] = ec_keyed(mention_at(state, set.first + i), 0);
    }
    if (listed > 1) {
        ec_sort_keyed(keys, keys + listed, listed);
    }
    *count = 0;
    for (size_t i = 0; i < listed; i++) {
        if (i == 0 || keys[i] != keys[*count - 1]) {
            keys[(*count)++] = keys[i];
        }
    }
    return true;
}

static uint32_t member_at(const ec_buffer *members, size_t place) {
    return (uint32_t)(((const uint64_t *)(const void *)members->data)[place] >> 32);
}

/* Adds one edge. In a strict graph, a repeated edge only sets the weight of the first. */
static bool add_edge(parser *state, ec_edge edge, bool is_undirected, weight edge_weight,
                     ec_error *error) {
    ec_reader *reader = state->reader;
    uint32_t place = reader->builder->edge_count;
    bool swaps = is_undirected && edge.source > edge.target;
    uint32_t ends[] = {swaps ? edge.target : edge.source, swaps ? edge.source : edge.target};
    if (state->is_strict &&
        !ec_builder_node(&state->pairs, (ec_text){(const char *)ends, sizeof ends}, &place,
                         error)) {
        return false;
    }
    reader->place = edge_weight.rank == EC_NO_WEIGHT ? reader->place : edge_weight.value.text.data;
    if (!ec_set_next_weight(reader, edge_weight.rank,
                            ec_dot_value(edge_weight.value, &reader->scratch), error)) {
        return false;
    }
    if (place < reader->builder->edge_count) {
        if (reader->weights.pending) {
            ec_builder_edges(reader->builder)[place].weight = reader->weights.weight;
            reader->weights.count = EC_MAX(reader->weights.count, 1);
        }
        reader->weights.pending = false;
        return true;
    }
    if (is_undirected) {
        ec_mark_next_edge(reader, EC_BOTH_WAYS);
    } else if (place == 0) {
        ec_warn_of_direction(reader);
    }
    return ec_add_edge(reader, edge.source, edge.target, error);
}

/* Adds an edge from each node of `from` to each node of `to`. */
static bool link_sets(parser *state, node_set from, node_set to, weight edge_weight,
                      ec_error *error) {
    size_t sources = 0;
    size_t targets = 0;
    bool ok = list_members(state, from, &state->members[0], &sources, error) &&
              list_members(state, to, &state->members[1], &targets, error) &&
              (sources * targets <= 1 || ec_charge_pairs(state->reader, sources * targets, error));
    for (size_t i = 0; ok && i < sources * targets; i++) {
        ec_edge edge = {.source = member_at(&state->members[0], i / targets),
                        .target = member_at(&state->members[1], i % targets)};
        ok = add_edge(state, edge, to.is_undirected, edge_weight, error);
    }
    return ok;
}

// NOLINTBEGIN(misc-no-recursion): MAX_DEPTH bounds the nesting of subgraphs

static bool read_statements(parser *state, weight default_weight, ec_error *error);

/* Reads a subgraph or a comma-separated list of nodes, and pushes it on state->sets. */
static bool read_set(parser *state, weight default_weight, bool is_undirected, ec_error *error) {
    node_set set = {.first = mention_count(state), .is_undirected = is_undirected};
    bool is_subgraph = accept(state, "subgraph");
    if (is_subgraph && ec_is_dot_id(state->token)) {
        advance(state);
    }
    bool ok = true;
    if (is_subgraph || ec_text_is(state->token.text, "{")) {
        ok = read_statements(state, default_weight, error);
    } else {
        do {
            ok = read_node(state, error);
        } while (ok && accept(state, ","));
    }
    set.end = mention_count(state);
    ec_buffer_append(&state->sets, &set, sizeof set);
    return ok && ec_buffer_ok(&state->sets, error);
}

/* Reads a statement such as a -> b -> {c d} [weight=2], and links each set to the next. With
 * only one set, it is a node statement or a subgraph. */
static bool read_chain(parser *state, weight edge_weight, ec_error *error) {
    size_t first = state->sets.size / sizeof(node_set);
    bool ok = read_set(state, edge_weight, false, error);
    for (bool is_undirected = false;
         ok && ((is_undirected = accept(state, "--")) || accept(state, "->"));) {
        ok = read_set(state, edge_weight, is_undirected, error);
    }
    const node_set *sets = (const void *)state->sets.data;
    size_t end = state->sets.size / sizeof(node_set);
    state->sets.size = first * sizeof(node_set);
    if (ok && end == first + 1) {
        bool is_one_node = sets[first].end == sets[first].first + 1;
        if (!read_attributes(state, NULL, is_one_node, error)) {
            return false;
        }
        return !is_one_node ||
               ec_name_node(state->reader, mention_at(state, sets[first].first), error);
    }
    ok = ok && read_attributes(state, &edge_weight, false, error);
    for (size_t i = first + 1; ok && i < end; i++) {
        ok = link_sets(state, sets[i - 1], sets[i], edge_weight, error);
    }
    return ok;
}

/* Reads one statement. "edge [weight=...]" updates *default_weight, and "name = value" is
 * skipped. */
static bool read_statement(parser *state, weight *default_weight, ec_error *error) {
    if (accept(state, "edge")) {
        return read_attributes(state, default_weight, false, error);
    }
    if (accept(state, "node") || accept(state, "graph")) {
        return read_attributes(state, NULL, false, error);
    }
    ec_text ahead = state->rest;
    if (ec_is_dot_id(state->token) && ec_text_is(ec_take_dot_token(&ahead).text, "=")) {
        ec_dot_token value;
        state->rest = ahead;
        advance(state);
        return take_id(state, &value, error);
    }
    return read_chain(state, *default_weight, error);
}

/* Reads the statements between braces. The default weight is passed by value, so a change to it
 * lasts until the closing brace. */
static bool read_statements(parser *state, weight default_weight, ec_error *error) {
    if (++state->depth > MAX_DEPTH) {
        return EC_FAIL_AT(state->reader, state->token.text.data, error, EC_UNPARSABLE,
                          "nesting-too-deep", "The DOT is nested more than %d deep.", MAX_DEPTH);
    }
    bool ok = accept(state, "{") || expected(state, "a {", error);
    while (ok && !accept(state, "}")) {
        state->mentions.size = state->depth == 1 ? 0 : state->mentions.size;
        ok = accept(state, ";") || read_statement(state, &default_weight, error);
    }
    state->depth--;
    return ok;
}

// NOLINTEND(misc-no-recursion)

/* Consumes "strict digraph name" or the like, and returns whether that is a valid heading. The
 * opening brace stays as the next token. */
static bool skip_heading(parser *state) {
    advance(state);
    state->is_strict = accept(state, "strict");
    bool is_graph = accept(state, "graph") || accept(state, "digraph");
    if (ec_is_dot_id(state->token)) {
        advance(state);
    }
    return is_graph && ec_text_is(state->token.text, "{");
}

static bool read_dot(ec_reader *reader, ec_error *error) {
    parser state = {
        .reader = reader, .rest = reader->text, .pairs.reservation = reader->builder->reservation};
    reader->has_edge_list = true;
    reader->weights.default_is_stated = true;
    bool ok = (skip_heading(&state) || expected(&state, "graph or digraph, and a {", error)) &&
              read_statements(&state, (weight){0}, error) &&
              ec_buffer_ok(&reader->scratch, error) && ec_buffer_ok(&state.name, error);
    accept(&state, ";");
    if (ok && state.token.kind != EC_DOT_END) {
        ok = EC_MULTIPLE_GRAPHS(reader, state.token.text.data, error);
    }
    ec_buffer *buffers[] = {&state.mentions, &state.sets, &state.members[0], &state.members[1],
                            &state.name};
    for (size_t i = 0; i < EC_COUNT(buffers); i++) {
        ec_buffer_free(buffers[i]);
    }
    ec_builder_free(&state.pairs);
    return ok;
}

/* Recognises DOT by its heading. A networkx edge list of words may start with "graph word
 * {'weight': 2}" or "graph word {}", so those are ruled out. */
static bool is_dot(ec_reader *reader) {
    parser state = {.rest = ec_opening_of(reader->text).rest};
    return skip_heading(&state) && !ec_matches(state.rest, "'") &&
           !(ec_matches(state.rest, "}") && ec_text_trim(state.rest).size > 1);
}

const ec_format ec_dot_format = {.recognises = is_dot, .read = read_dot};
