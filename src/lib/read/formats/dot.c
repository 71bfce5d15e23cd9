/* Graphviz's DOT, by recursive descent. Each end of an edge statement is a set of nodes: one
 * node, a list, or all the nodes of a subgraph. So a -- {b c} makes two edges. */
#include "read/edges.h"
#include "read/format.h"
#include "read/formats/dot_sets.h"
#include "read/formats/dot_tokens.h"
#include "read/formats/named_edges.h"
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

/* What the attributes of an edge statement say. */
typedef struct {
    weight own;
    ec_dot_token key; /* edges between two nodes that have the same key are one edge */
} edge_attributes;

/* The graph, or a subgraph. */
typedef struct {
    uint64_t id;         /* the offset at which it was first opened */
    weight own;          /* the default that "edge [...]" set in it */
    weight inherited;    /* the default of the graph around it */
    size_t last_opening; /* as for ec_add_dot_opening */
} subgraph;

/* One end of an edge statement. */
typedef struct {
    ec_dot_run run;
    uint32_t subgraph;  /* its number in parser.subgraphs if it has a name, or EC_NONE */
    bool is_undirected; /* the operator before this set is -- */
} node_set;

typedef struct {
    ec_reader *reader;
    ec_text rest;
    ec_dot_token token; /* the next token, not yet consumed */
    bool is_strict;     /* the graph is "strict", and so has no parallel edges */
    size_t depth;
    ec_dot_sets nodes;
    ec_buffer sets;            /* node_set: a stack of the ends of the unfinished statements */
    ec_buffer members[2];      /* uint64_t: the distinct nodes of the two sets being linked */
    ec_buffer name;            /* holds an attribute's unescaped name */
    ec_builder subgraph_names; /* each has the subgraph around it as its scope */
    ec_buffer subgraphs;       /* subgraph: one for each of those names */
    ec_builder edge_names;     /* keys, and in a strict graph an empty name for each pair */
    ec_buffer named_edges;     /* uint32_t: the edge that has each of those names, or EC_NONE */
} parser;

static weight overridden(weight old, weight newer) {
    return newer.rank >= old.rank ? newer : old;
}

static subgraph *subgraph_at(const parser *state, uint32_t number) {
    return (subgraph *)(void *)state->subgraphs.data + number;
}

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
 * If `edge` is not NULL, they belong to an edge, and update it. Otherwise they are ignored. */
static bool read_attributes(parser *state, edge_attributes *edge, bool of_node, ec_error *error) {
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
            } else if (edge && ec_is_sampled(reader->builder->edge_count)) {
                ec_note_attribute(&reader->reading->edge_attributes, name,
                                  ec_dot_value(value, &reader->scratch));
            }
            if (edge && rank != EC_NO_WEIGHT) {
                edge->own = overridden(edge->own, (weight){.rank = rank, .value = value});
            }
            if (edge && ec_text_is(name, "key")) {
                edge->key = value;
            }
            if (!accept(state, ",")) {
                accept(state, ";");
            }
        }
    }
    return true;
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
    ec_buffer_append(&state->nodes.mentions, &node, sizeof node);
    bool ok = ec_buffer_ok(&state->nodes.mentions, error);
    if (ok && node == known && reader->options->node_id[0]) {
        ec_node_attribute(reader, ec_text_of("label"), ec_builder_node_id(reader->builder, node));
        ok = ec_name_node(reader, node, error);
    }
    while (ok && accept(state, ":")) {
        ok = take_id(state, &id, error);
    }
    return ok;
}

/* Sets *number to the edge that has this name in this scope. If none has it yet, the name goes to
 * the edge that *number holds. */
static bool name_edge(parser *state, uint64_t scope, ec_text name, uint32_t *number,
                      ec_error *error) {
    uint32_t place = 0;
    if (!ec_number_name(&state->edge_names, scope, name, &place, error)) {
        return false;
    }
    if (place < state->named_edges.size / sizeof *number) {
        *number = ((const uint32_t *)(const void *)state->named_edges.data)[place];
    } else {
        ec_buffer_append(&state->named_edges, number, sizeof *number);
    }
    return ec_buffer_ok(&state->named_edges, error);
}

/* Adds one edge. If it exists already, by its key or because the graph is strict, only a weight
 * in the statement itself changes it. Like Graphviz, a strict graph ignores a second key. */
static bool add_edge(parser *state, ec_edge edge, bool is_undirected, edge_attributes given,
                     weight by_default, ec_error *error) {
    ec_reader *reader = state->reader;
    uint32_t next = reader->builder->edge_count;
    uint32_t number = next;
    uint64_t scope = ec_scope_of_edge(edge, is_undirected);
    ec_text key = ec_dot_value(given.key, &reader->scratch);
    if (state->is_strict && !name_edge(state, scope, (ec_text){0}, &number, error)) {
        return false;
    }
    if (key.size > 0) {
        number = number == next ? next : EC_NONE;
        if (!name_edge(state, scope, key, &number, error)) {
            return false;
        }
    }
    if (number == EC_NONE) {
        return true;
    }
    weight chosen = number == next ? overridden(by_default, given.own) : given.own;
    reader->place = chosen.rank == EC_NO_WEIGHT ? reader->place : chosen.value.text.data;
    if (!ec_set_next_weight(reader, chosen.rank, ec_dot_value(chosen.value, &reader->scratch),
                            error)) {
        return false;
    }
    if (number != next) {
        return ec_reweigh_edge(reader, number, error);
    }
    if (is_undirected) {
        ec_mark_next_edge(reader, EC_BOTH_WAYS);
    } else if (next == 0) {
        ec_warn_of_direction(reader);
    }
    return ec_add_edge(reader, edge.source, edge.target, error);
}

/* Adds an edge from each node of ends[0] to each node of ends[1]. */
static bool link_sets(parser *state, const node_set ends[2], edge_attributes given,
                      weight by_default, ec_error *error) {
    size_t counts[2] = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < 2; i++) {
        ec_dot_run run = ends[i].run;
        if (ends[i].subgraph != EC_NONE) {
            run = (ec_dot_run){.previous = subgraph_at(state, ends[i].subgraph)->last_opening};
        }
        ok = ec_list_dot_members(state->reader, &state->nodes, run, &state->members[i], &counts[i],
                                 error);
    }
    size_t pairs = counts[0] * counts[1];
    ok = ok && (pairs <= 1 || ec_charge_pairs(state->reader, pairs, error));
    for (size_t i = 0; ok && i < pairs; i++) {
        ec_edge edge = {.source = ec_dot_member(&state->members[0], i / counts[1]),
                        .target = ec_dot_member(&state->members[1], i % counts[1])};
        ok = add_edge(state, edge, ends[1].is_undirected, given, by_default, error);
    }
    return ok;
}

// NOLINTBEGIN(misc-no-recursion): MAX_DEPTH bounds the nesting of subgraphs

static bool read_statements(parser *state, subgraph *graph, ec_error *error);

/* Reads a subgraph from its name, if any, on. If `outer` has one of that name, it goes on with
 * its nodes and its own default. */
static bool read_subgraph(parser *state, const subgraph *outer, node_set *set, ec_error *error) {
    subgraph inner = {.id = (uint64_t)(state->token.text.data - state->reader->text.data)};
    if (ec_is_dot_id(state->token)) {
        ec_text name = ec_dot_value(state->token, &state->name);
        if (!ec_number_name(&state->subgraph_names, outer->id, name, &set->subgraph, error)) {
            return false;
        }
        if (set->subgraph < state->subgraphs.size / sizeof inner) {
            inner = *subgraph_at(state, set->subgraph);
        } else {
            ec_buffer_append(&state->subgraphs, &inner, sizeof inner);
        }
        advance(state);
    }
    inner.inherited = overridden(outer->inherited, outer->own);
    bool ok = ec_buffer_ok(&state->subgraphs, error) && read_statements(state, &inner, error);
    if (ok && set->subgraph != EC_NONE) {
        ok = ec_add_dot_opening(&state->nodes, set->run.first, &inner.last_opening, error);
        *subgraph_at(state, set->subgraph) = inner;
    }
    return ok;
}

/* Reads a subgraph or a comma-separated list of nodes, and pushes it on state->sets. */
static bool read_set(parser *state, const subgraph *graph, bool is_undirected, ec_error *error) {
    node_set set = {.run.first = ec_dot_mention_count(&state->nodes),
                    .subgraph = EC_NONE,
                    .is_undirected = is_undirected};
    bool ok = true;
    if (accept(state, "subgraph") || ec_text_is(state->token.text, "{")) {
        ok = read_subgraph(state, graph, &set, error);
    } else {
        do {
            ok = read_node(state, error);
        } while (ok && accept(state, ","));
    }
    set.run.end = ec_dot_mention_count(&state->nodes);
    ec_buffer_append(&state->sets, &set, sizeof set);
    return ok && ec_buffer_ok(&state->sets, error);
}

/* Reads a statement such as a -> b -> {c d} [weight=2], and links each set to the next. With
 * only one set, it is a node statement or a subgraph. */
static bool read_chain(parser *state, const subgraph *graph, ec_error *error) {
    size_t first = state->sets.size / sizeof(node_set);
    bool ok = read_set(state, graph, false, error);
    for (bool is_undirected = false;
         ok && ((is_undirected = accept(state, "--")) || accept(state, "->"));) {
        ok = read_set(state, graph, is_undirected, error);
    }
    const node_set *sets = (const void *)state->sets.data;
    size_t end = state->sets.size / sizeof(node_set);
    state->sets.size = first * sizeof(node_set);
    if (ok && end == first + 1) {
        ec_dot_run run = sets[first].run;
        bool is_one_node = run.end == run.first + 1;
        if (!read_attributes(state, NULL, is_one_node, error)) {
            return false;
        }
        return !is_one_node ||
               ec_name_node(state->reader, ec_dot_mention(&state->nodes, run.first), error);
    }
    edge_attributes given = {0};
    ok = ok && read_attributes(state, &given, false, error);
    for (size_t i = first; ok && i + 1 < end; i++) {
        ok = link_sets(state, &sets[i], given, overridden(graph->inherited, graph->own), error);
    }
    return ok;
}

/* Reads one statement. "edge [weight=...]" sets the graph's default, and "name = value" is
 * skipped. */
static bool read_statement(parser *state, subgraph *graph, ec_error *error) {
    if (accept(state, "edge")) {
        edge_attributes defaults = {.own = graph->own};
        bool ok = read_attributes(state, &defaults, false, error);
        graph->own = defaults.own;
        return ok;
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
    return read_chain(state, graph, error);
}

/* Reads the statements between braces. */
static bool read_statements(parser *state, subgraph *graph, ec_error *error) {
    if (++state->depth > MAX_DEPTH) {
        return EC_FAIL_AT(state->reader, state->token.text.data, error, EC_UNPARSABLE,
                          "nesting-too-deep", "The DOT is nested more than %d deep.", MAX_DEPTH);
    }
    bool ok = accept(state, "{") || expected(state, "a {", error);
    while (ok && !accept(state, "}")) {
        if (state->depth == 1) {
            state->nodes.mentions.size = state->nodes.kept * sizeof(uint32_t);
        }
        ok = accept(state, ";") || read_statement(state, graph, error);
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
    parser state = {.reader = reader,
                    .rest = reader->text,
                    .subgraph_names.reservation = reader->builder->reservation,
                    .edge_names.reservation = reader->builder->reservation};
    ec_buffer *buffers[] = {
        &state.nodes.mentions, &state.nodes.openings, &state.subgraphs,  &state.named_edges,
        &state.sets,           &state.members[0],     &state.members[1], &state.name};
    for (size_t i = 0; i < EC_COUNT(buffers); i++) {
        ec_charged(reader, buffers[i]);
    }
    reader->has_edge_list = true;
    reader->weights.default_is_stated = true;
    bool ok = (skip_heading(&state) || expected(&state, "graph or digraph, and a {", error)) &&
              read_statements(&state, &(subgraph){0}, error) &&
              ec_buffer_ok(&reader->scratch, error) && ec_buffer_ok(&state.name, error);
    accept(&state, ";");
    if (ok && state.token.kind != EC_DOT_END) {
        ok = EC_MULTIPLE_GRAPHS(reader, state.token.text.data, error);
    }
    for (size_t i = 0; i < EC_COUNT(buffers); i++) {
        ec_buffer_free(buffers[i]);
    }
    ec_builder_free(&state.subgraph_names);
    ec_builder_free(&state.edge_names);
    return ok;
}

/* Recognises DOT by its heading. A networkx edge list of words may start with "graph word
 * {'weight': 2}" or "graph word {}", so those are ruled out. */
static bool is_dot(ec_reader *reader) {
    parser state = {.rest = reader->text};
    return skip_heading(&state) && !ec_matches(state.rest, "'") &&
           !(ec_matches(state.rest, "}") && ec_text_trim(state.rest).size > 1);
}

const ec_format ec_dot_format = {.recognises = is_dot, .read = read_dot};
