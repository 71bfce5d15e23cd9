/* Cytoscape's SIF. Each line has a source, a kind of interaction and one or more targets, or
 * else a node's name alone. If the file has a tab anywhere, only tabs separate the fields. */
#include "read/edges.h"
#include "read/format.h"
#include "read/nodes.h"
#include "read/opening.h"
#include "read/vocabulary.h"

#include <ctype.h>
#include <string.h>

#define INTERACTIONS                                                                               \
    " pp pd pr rc cr gl pm mp interactswith interacts activates inhibits incomplexwith "           \
    "neighborof reactswith catalysisprecedes controlsstatechangeof controlsexpressionof "

/* Removes and returns a line's next field. The result is empty at the line's end. */
static ec_text take_field(ec_text *line, bool has_tabs) {
    if (!has_tabs) {
        return ec_text_take_word(line);
    }
    *line = ec_text_trim(*line);
    return ec_text_trim(ec_text_take(line, '\t'));
}

static bool has_tab(ec_text text) {
    return memchr(text.data, '\t', text.size) != NULL;
}

/* Guesses whether the text is SIF, which has no signature. Most of its first lines must have one
 * of the usual interactions as their second field. */
static bool is_sif(ec_reader *reader) {
    ec_opening opening = ec_opening_of(reader->text);
    bool has_tabs = has_tab(opening.rest);
    size_t usual = 0;
    size_t others = 0;
    while (ec_next_opening_line(&opening)) {
        ec_text line = opening.line;
        ec_text source = take_field(&line, has_tabs);
        ec_text kind = take_field(&line, has_tabs);
        if (kind.size == 0 || ec_matches(opening.line, "#")) {
            continue;
        }
        ec_text target = take_field(&line, has_tabs);
        if (target.size == 0 || ec_is_numeral(kind) ||
            (!has_tabs && ec_text_contains(source, ",")) ||
            (usual == 0 && ec_name_is_one_of(target, " target "))) {
            return false;
        }
        if (isalpha((unsigned char)kind.data[0]) &&
            isalpha((unsigned char)kind.data[kind.size - 1]) &&
            ec_name_is_one_of(kind, INTERACTIONS)) {
            usual++;
        } else {
            others++;
        }
    }
    return usual > others;
}

static bool read_line(ec_reader *reader, ec_text line, bool has_tabs, ec_error *error) {
    uint32_t source = 0;
    reader->place = line.data;
    bool ok = ec_endpoint_node(reader, EC_SOURCE, take_field(&line, has_tabs), &source, error);
    ec_text kind = take_field(&line, has_tabs);
    if (ok && kind.size > 0 && ec_text_trim(line).size == 0) {
        return EC_FAIL(error, EC_UNPARSABLE, "invalid-sif",
                       "Line %zu has an interaction but no target. If names hold spaces, separate "
                       "them with tabs.",
                       ec_line_of(reader, kind.data));
    }
    for (ec_text id; ok && (id = take_field(&line, has_tabs)).size > 0;) {
        uint32_t target = 0;
        ok = ec_endpoint_node(reader, EC_TARGET, id, &target, error) &&
             ec_add_edge(reader, source, target, error);
    }
    return ok;
}

static bool read_sif(ec_reader *reader, ec_error *error) {
    bool has_tabs = has_tab(reader->text);
    bool ok = true;
    reader->has_edge_list = true;
    ec_decide_two_mode(reader, false);
    for (ec_text rest = reader->text; ok && rest.size > 0;) {
        ec_text line = ec_text_trim(ec_text_take_line(&rest));
        if (line.size > 0 && !ec_matches(line, "# ")) {
            ok = read_line(reader, line, has_tabs, error);
        }
    }
    return ok;
}

const ec_format ec_sif_format = {.recognises = is_sif, .read = read_sif, .is_guess = true};
