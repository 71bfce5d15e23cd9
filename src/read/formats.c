#include "read/formats.h"

#include "read/foreign.h"
#include "read/formats/gexf.h"
#include "read/formats/gml.h"
#include "read/formats/graphml.h"
#include "read/formats/metis.h"
#include "read/formats/mtx.h"
#include "read/formats/pajek.h"
#include "read/json/graph.h"
#include "read/json/scan.h"
#include "read/opening.h"
#include "read/table/adjacency.h"
#include "read/table/edge_list.h"
#include "read/table/matrix.h"

#include <ctype.h>

enum {
    TAKES_ENDS = 1,
    TAKES_HEADER = 2,
    TAKES_SEPARATOR = 4
};

static bool is_json(ec_reader *reader) {
    ec_opening opening = ec_opening_of(reader->text);
    /* An edge list may start with an id in brackets, such as [a]. */
    if (ec_matches(opening.rest, "[")) {
        return opening.rest.size == 1 || !isalpha((unsigned char)opening.rest.data[1]);
    }
    /* The JSON reader best tells what is wrong with JSON behind a comment or an assignment. */
    while (ec_next_opening_line(&opening) && opening.seen == 0) {
        ec_text line = opening.line;
        if (ec_matches(line, "{") || ec_matches(opening.rest, "[_{") ||
            ec_matches(opening.rest, "[_[") ||
            ((ec_matches(line, "var ") || ec_matches(line, "const ")) &&
             ec_text_contains(line, "="))) {
            return true;
        }
    }
    return false;
}

static bool has_element(const ec_reader *reader, const char *tag) {
    ec_text head = ec_opening_of(reader->text).rest;
    return ec_matches(head, "<") && ec_text_contains(head, tag);
}

static bool is_graphml(ec_reader *reader) {
    return has_element(reader, "<graphml");
}

static bool is_gexf(ec_reader *reader) {
    return has_element(reader, "<gexf");
}

static bool is_gml(ec_reader *reader) {
    return ec_opens_with(reader->text, "graph_[") || ec_opens_with(reader->text, "creator_\"");
}

static bool is_pajek(ec_reader *reader) {
    return ec_opens_with(reader->text, "*vertices") || ec_opens_with(reader->text, "*network") ||
           ec_opens_with(reader->text, "*edges") || ec_opens_with(reader->text, "*arcs");
}

static bool is_mtx(ec_reader *reader) {
    return ec_opens_with(reader->text, "%%matrixmarket") ||
           ec_opens_with(reader->text, "%matrixmarket");
}

static bool is_foreign(ec_reader *reader) {
    return ec_foreign_format(reader->text) != NULL;
}

static bool refuse_foreign(ec_reader *reader, ec_error *error) {
    return ec_refuse_format(ec_foreign_format(reader->text), error);
}

typedef struct {
    ec_input_format name;
    bool (*recognises)(ec_reader *reader);
    ec_format_reader *read;
    unsigned takes;
    bool is_guess; /* it has no mark, so an option that it does not take rules it out */
} format;

static const format formats[] = {
    {EC_INPUT_JSON, is_json, ec_read_json_graph, TAKES_ENDS | TAKES_HEADER},
    {EC_INPUT_GRAPHML, is_graphml, ec_read_graphml},
    {EC_INPUT_GEXF, is_gexf, ec_read_gexf},
    {EC_INPUT_GML, is_gml, ec_read_gml},
    {EC_INPUT_PAJEK, is_pajek, ec_read_pajek},
    {EC_INPUT_MTX, is_mtx, ec_read_mtx},
    {EC_INPUT_AUTO, is_foreign, refuse_foreign, ~0U},
    {EC_INPUT_METIS, ec_is_metis, ec_read_metis, .is_guess = true},
    {EC_INPUT_MATRIX, ec_is_matrix, ec_read_matrix, TAKES_HEADER | TAKES_SEPARATOR, true},
    {EC_INPUT_ADJACENCY, ec_is_adjacency, ec_read_adjacency, TAKES_HEADER | TAKES_SEPARATOR, true},
    {EC_INPUT_EDGES, NULL, ec_read_edge_list, ~0U},
};

/* The name of an option that was given, and that the format has no use for. */
static const char *idle_option(const format *chosen, const ec_options *options) {
    if (!(chosen->takes & TAKES_ENDS) && (options->source[0] || options->target[0])) {
        return options->source[0] ? "source" : "target";
    }
    if (!(chosen->takes & TAKES_HEADER) && options->header == EC_TRUE) {
        return "header";
    }
    return !(chosen->takes & TAKES_SEPARATOR) && options->separator ? "separator" : NULL;
}

static const format *choose_format(ec_reader *reader) {
    ec_input_format wanted = reader->options->input_format;
    if ((wanted == EC_INPUT_MATRIX || wanted == EC_INPUT_ADJACENCY) && is_json(reader)) {
        wanted = EC_INPUT_JSON;
    }
    const format *next = formats;
    for (; next->recognises; next++) {
        bool ruled_out = next->is_guess && idle_option(next, reader->options);
        if (wanted == EC_INPUT_AUTO ? !ruled_out && next->recognises(reader)
                                    : next->name == wanted) {
            break;
        }
    }
    return next;
}

bool ec_read_any_format(ec_reader *reader, ec_error *error) {
    const format *chosen = choose_format(reader);
    const char *idle = idle_option(chosen, reader->options);
    ec_json root;
    if (chosen->name == EC_INPUT_EDGES && is_json(reader) &&
        ec_json_check(reader->text, &root, error)) {
        return EC_FAIL(
            error, EC_INVALID, "invalid-option",
            "The file is JSON, and input_format=edges is for rows of text. Use input_format=json.");
    }
    reader->reading->settled.input_format = chosen->name;
    return idle ? EC_FAIL(error, EC_INVALID, "invalid-option",
                          "The option %s does not apply to a file read as %s. Leave it out, or "
                          "choose another input_format.",
                          idle, ec_input_format_names[chosen->name])
                : chosen->read(reader, error);
}
