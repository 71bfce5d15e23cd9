#include "read/bundle.h"

#include "read/advice.h"
#include "read/checks/doubts.h"
#include "read/checks/hints.h"
#include "read/edges.h"
#include "read/formats.h"
#include "read/json/scan.h"
#include "read/nodes.h"
#include "read/table/node_table.h"

#include <stdio.h>
#include <string.h>

/* What a file turns out to hold, in rising order of its claim to be the graph. */
typedef enum {
    NODES, /* a table of nodes */
    OTHER,
    NODES_OR_OTHER, /* it is no graph, and could be a table of nodes */
    NODES_OR_GRAPH, /* it reads as edges whose ends share no ids, and could be a table of nodes */
    GRAPH
} role;

/* Adds the line and column of reader->place to an error about the input, unless it has them. */
static void locate_error(const ec_reader *reader, ec_error *error) {
    if (!reader->place || error->line > 0 ||
        (error->kind != EC_INVALID && error->kind != EC_UNPARSABLE)) {
        return;
    }
    if (reader->is_json) {
        ec_json_locate(reader->text, reader->place, error);
        /* JSON Lines were rewritten as an array, whose opening bracket is not in the file. */
        if (reader->rewritten.data && error->line == 1 && error->column > 1) {
            error->column--;
        }
    } else {
        ec_text_locate(reader->text, (size_t)(reader->place - reader->text.data), &error->line,
                       &error->column);
    }
}

/* Adds the name of the file or sheet to an error about the input. */
static void name_file(const ec_file *file, ec_error *error) {
    char place[2 * EC_NAME_SIZE];
    snprintf(place, sizeof place, "That is in the %s \"%s\".",
             file->origin == EC_SHEET ? "sheet" : "file", file->name);
    if (file->name[0] && (error->kind == EC_INVALID || error->kind == EC_UNPARSABLE)) {
        ec_advise(error, place);
    }
}

/* Makes the file the reader's current text. */
static void switch_to_file(ec_reader *reader, const ec_file *file) {
    reader->text = file->bytes;
    reader->place = NULL;
    reader->is_json = false;
    if (file->origin == EC_SHEET) {
        reader->options->separator = '\t';
    }
}

/* Finds a file's role by reading it on trial. An error in its content only shows that it is not a
 * graph. Any other error, such as a lack of memory, is a failure. */
static bool find_role(const ec_reader *reader, const ec_file *file, role *found, ec_error *error) {
    ec_trial trial;
    ec_begin_trial(&trial, reader);
    switch_to_file(&trial.reader, file);
    trial.options.negative = EC_NEGATIVE_KEEP;
    bool ok = true;
    *found = OTHER;
    ec_node_table_guess guess = EC_HOLDS_NO_NODES;
    if (!ec_has_signature(&trial.reader) && trial.options.input_format != EC_INPUT_POINTS) {
        guess = ec_guess_node_table(&trial.reader);
    }
    if (guess == EC_HOLDS_NODES) {
        *found = NODES;
    } else if (ec_read_any_format(&trial.reader, error)) {
        /* A table of names and values also reads as edges, but no two of them share a node. */
        bool is_disjoint = trial.reader.ends_are_guessed &&
                           trial.builder.node_count == 2 * trial.builder.edge_count;
        *found = trial.builder.edge_count > 0 && !is_disjoint ? GRAPH : OTHER;
        if (*found == GRAPH && guess == EC_MAY_HOLD_NODES && trial.reader.ends_lack_support) {
            *found = NODES_OR_GRAPH;
        }
    } else {
        ok = error->kind == EC_INVALID || error->kind == EC_UNPARSABLE ||
             error->kind == EC_UNSUPPORTED;
    }
    if (*found == OTHER && guess == EC_MAY_HOLD_NODES) {
        *found = NODES_OR_OTHER;
    }
    ec_end_trial(&trial);
    return ok;
}

static bool refuse_several(const ec_files *files, const role *roles, ec_error *error) {
    ec_error_set(error, EC_INVALID, "multiple-graphs",
                 "There is more than one graph. Send one at a time. They are in:");
    for (size_t i = 0; i < files->count; i++) {
        ec_text name = ec_text_of(files->items[i].name);
        if (roles[i] >= NODES_OR_GRAPH && files->items[i].origin == EC_SHEET) {
            ec_advise_choice(error, "sheet", name);
        } else if (roles[i] >= NODES_OR_GRAPH) {
            ec_spell_option(error->detail, sizeof error->detail, "file", name);
        }
    }
    return false;
}

/* Fills `roles`, and sets *chosen to the file to read as the graph. Fails if several hold one. If
 * none does, it chooses the largest file, preferring those that are not node tables, so that
 * reading it gives a useful error. */
static bool choose_graph(const ec_reader *reader, const ec_files *files, role *roles,
                         size_t *chosen, ec_error *error) {
    size_t graphs = 0;
    for (size_t i = 0; files->count > 1 && i < files->count; i++) {
        if (!find_role(reader, &files->items[i], &roles[i], error)) {
            return false;
        }
        graphs += roles[i] == GRAPH ? 1 : 0;
    }
    for (size_t i = 1; i < files->count; i++) {
        static const int preference[] = {
            [NODES] = 0, [OTHER] = 1, [NODES_OR_OTHER] = 1, [NODES_OR_GRAPH] = 2, [GRAPH] = 3};
        int advantage = preference[roles[i]] - preference[roles[*chosen]];
        if (advantage > 0 ||
            (advantage == 0 && files->items[i].bytes.size > files->items[*chosen].bytes.size)) {
            *chosen = i;
        }
    }
    return graphs <= 1 || refuse_several(files, roles, error);
}

/* Reads the file that holds the graph, and adds hints if other options might read it better. */
static bool read_edges(ec_reader *reader, const ec_file *file, ec_error *error) {
    switch_to_file(reader, file);
    if (ec_text_trim(reader->text).size == 0) {
        return EC_FAIL(
            error, EC_UNPARSABLE, "empty-body",
            "The request holds no graph. Send a file, as in curl --data-binary @graph.json.");
    }
    if (file->origin == EC_SHEET) {
        memcpy(reader->reading->settled.sheet, file->name, sizeof file->name);
    } else if (reader->options->sheet[0]) {
        return EC_FAIL(error, EC_INVALID, "invalid-option",
                       "The option sheet applies only to a workbook. Leave it out.");
    }
    bool ok = ec_read_any_format(reader, error) && ec_finish_edges(reader, error) &&
              ec_drop_needless_prefixes(reader, error);
    ok = ec_hint_at_other_readings(reader, ok ? NULL : error, error) && ok;
    if (!ok) {
        locate_error(reader, error);
    }
    return ok;
}

/* Reads a file other than the graph's as a node table. If it is not one, that is an error for a
 * file that was sent directly, and a warning for one from an archive or a workbook. */
static bool add_other_file(ec_reader *reader, const ec_files *files, const role *roles,
                           size_t place, ec_error *error) {
    const ec_file *file = &files->items[place];
    role file_role = roles[place];
    bool fits = false;
    if (file_role != OTHER && !ec_read_node_table(reader, &fits, error)) {
        locate_error(reader, error);
        name_file(file, error);
        return false;
    }
    if (!fits && file_role == NODES_OR_GRAPH) {
        return refuse_several(files, roles, error);
    }
    if (!fits && file->origin == EC_SENT) {
        return EC_FAIL(
            error, EC_INVALID, "multiple-graphs",
            "The form's file \"%s\" is no table of the graph's nodes. Send one graph at a time.",
            file->name);
    }
    if (!fits) {
        ec_warn(reader->warnings, "ignored-content",
                "\"%s\" could be read neither as a graph nor as its nodes, and was passed over.",
                file->name);
    }
    return true;
}

/* Reads all files but the chosen one, detecting each one's separator afresh. Then restores the
 * reader's text and separator. */
static bool add_other_files(ec_reader *reader, const ec_files *files, const role *roles,
                            size_t chosen, ec_error *error) {
    ec_text text = reader->text;
    bool is_json = reader->is_json;
    char separator = reader->options->separator;
    bool ok = true;
    for (size_t i = 0; ok && i < files->count; i++) {
        if (i != chosen) {
            reader->options->separator = '\0';
            switch_to_file(reader, &files->items[i]);
            ok = add_other_file(reader, files, roles, i, error);
        }
        if (!ok) {
            error->file = files->items[i].number;
        }
    }
    reader->text = text;
    reader->is_json = is_json;
    reader->options->separator = separator;
    return ok;
}

bool ec_read_bundle(ec_reader *reader, const ec_files *files, ec_error *error) {
    static const ec_file nothing = {.bytes = {"", 0}};
    role roles[EC_MAX_FILES] = {OTHER};
    size_t chosen = 0;
    if (!choose_graph(reader, files, roles, &chosen, error)) {
        return false;
    }
    const ec_file *file = files->count > 0 ? &files->items[chosen] : &nothing;
    if (!read_edges(reader, file, error)) {
        if (files->count > 1 || file->origin != EC_SENT) {
            name_file(file, error);
        }
        error->file = file->number;
        return false;
    }
    if (!add_other_files(reader, files, roles, chosen, error)) {
        return false;
    }
    bool ok = ec_finish_nodes(reader, error) && ec_warn_of_misreading(reader, error);
    if (!ok) {
        locate_error(reader, error);
        error->file = file->number;
    }
    return ok;
}
