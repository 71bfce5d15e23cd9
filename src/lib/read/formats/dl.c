/* UCINET's DL: a header of keywords and perhaps labels, and then a full or half matrix, an edge
 * list or a node list. Nodes count from 1, unless the data name them by their labels. */
#include "read/edges.h"
#include "read/format.h"
#include "read/formats/numbered.h"
#include "read/nodes.h"
#include "read/opening.h"
#include "read/vocabulary.h"

typedef enum {
    FULL_MATRIX,
    LOWER_HALF,
    UPPER_HALF,
    EDGE_LIST,
    NODE_LIST
} layout;

/* The rows or the columns. */
typedef struct {
    uint64_t count;
    ec_builder labels;
    bool is_embedded;    /* the labels appear in the data: "labels embedded" */
    uint32_t first_node; /* the node of the first row or column */
} axis;

typedef struct {
    ec_reader *reader;
    ec_text rest; /* the text that is not read yet */
    layout form;
    bool lacks_diagonal;
    bool is_two_mode;
    bool has_data_colon; /* the file has "data:", so a bare "data" is a label */
    axis axes[2];        /* the rows, then the columns */
} parser;

#define INVALID(error, ...) EC_FAIL(error, EC_UNPARSABLE, "invalid-dl", __VA_ARGS__)

static bool is_separator(char next, bool in_header) {
    return ec_is_space(next) || next == ',' || (in_header && (next == '=' || next == ':'));
}

/* Removes and returns the next word, which may be quoted. White space and commas separate words,
 * and in the header so do = and :. At the end, the result's `data` is NULL. */
static ec_text take_word(ec_text *rest, bool in_header) {
    while (rest->size > 0 && is_separator(rest->data[0], in_header)) {
        *rest = ec_text_after(*rest, 1);
    }
    if (rest->size == 0) {
        return (ec_text){0};
    }
    if (rest->data[0] == '"') {
        *rest = ec_text_after(*rest, 1);
        return ec_text_take(rest, '"');
    }
    ec_text word = {rest->data, 0};
    while (word.size < rest->size && !is_separator(word.data[word.size], in_header)) {
        word.size++;
    }
    *rest = ec_text_after(*rest, word.size);
    return word;
}

static ec_text take_keyword(parser *state) {
    ec_text word = take_word(&state->rest, true);
    state->reader->place = word.data ? word.data : state->rest.data;
    return word;
}

static bool has_data_colon(ec_text rest) {
    for (ec_text word; (word = take_word(&rest, true)).data;) {
        if (ec_text_is_any_case(word, "data") && ec_matches(rest, "_:")) {
            return true;
        }
    }
    return false;
}

static bool starts_section(const parser *state, ec_text text) {
    static const char *const marks[] = {
        "data_:",     "labels_:",      "labels embedded", "row labels",
        "col labels", "column labels", "matrix labels",   "level labels",
        "format_=",   "diagonal_=",    "diagonal absent", "diagonal present"};
    for (size_t i = 0; i < EC_COUNT(marks); i++) {
        if (ec_matches(text, marks[i])) {
            return true;
        }
    }
    return !state->has_data_colon && ec_matches(text, "data$");
}

/* Removes and returns the text before the next keyword, and adds its number of words to *words. */
static ec_text take_section(parser *state, uint64_t *words) {
    const char *start = state->rest.data;
    for (ec_text ahead = state->rest, word; (word = take_word(&ahead, false)).data; ++*words) {
        if (word.data[-1] != '"' &&
            starts_section(state, (ec_text){word.data, word.size + ahead.size})) {
            break;
        }
        state->rest = ahead;
    }
    return (ec_text){start, (size_t)(state->rest.data - start)};
}

/* Adds the labels in `section` to an axis. Labels with spaces should be quoted, but often are
 * not. So if there are more words than nodes, only line ends and commas separate labels. Fails
 * if there are still too many. */
static bool add_labels(axis *this_axis, ec_text section, uint64_t words, ec_error *error) {
    bool ok = true;
    uint32_t place = 0;
    uint64_t count = 0;
    while (ok && section.size > 0) {
        ec_text line = ec_text_take_line(&section);
        while (ok && line.size > 0) {
            ec_text label = words <= this_axis->count ? take_word(&line, false)
                                                      : ec_text_trim(ec_text_take(&line, ','));
            ok = label.size == 0 || ec_builder_node(&this_axis->labels, label, &place, error);
            count += label.size > 0 ? 1 : 0;
        }
    }
    if (ok && count > this_axis->labels.node_count) {
        ec_builder_free(&this_axis->labels); /* they repeat, and so cannot be ids */
        this_axis->labels = (ec_builder){.reservation = this_axis->labels.reservation};
    }
    if (ok && count > this_axis->count) {
        return INVALID(error,
                       "There are more labels than the %llu nodes that are declared before them.",
                       (unsigned long long)this_axis->count);
    }
    return ok;
}

/* Reads what follows the keyword "labels", for the axes from `first` up to but excluding `end`. */
static bool read_labels(parser *state, axis *first, const axis *end, ec_error *error) {
    ec_text ahead = state->rest;
    bool is_embedded = ec_text_is_any_case(take_word(&ahead, true), "embedded");
    uint64_t words = 0;
    state->rest = is_embedded ? ahead : ec_text_trim(state->rest);
    state->rest = ec_text_after(state->rest, ec_matches(state->rest, ":") ? 1 : 0);
    ec_text section = is_embedded ? (ec_text){0} : take_section(state, &words);
    bool ok = true;
    for (axis *this_axis = first; ok && this_axis < end; this_axis++) {
        this_axis->is_embedded |= is_embedded;
        ok = add_labels(this_axis, section, words, error);
    }
    return ok;
}

/* Reads the value of the keyword "format". A name that ends in 2 means a two-mode graph. */
static bool read_layout(parser *state, ec_error *error) {
    static const char *const names[] = {[FULL_MATRIX] = " fullmatrix fm ",
                                        [LOWER_HALF] = " lowerhalf lh ",
                                        [UPPER_HALF] = " upperhalf uh ",
                                        [EDGE_LIST] = " edgelist1 el1 edgelist edgelist2 el2 ",
                                        [NODE_LIST] = " nodelist1 nl1 nodelist nodelist2 nl2 "};
    ec_text word = take_keyword(state);
    for (unsigned form = 0; form < EC_COUNT(names); form++) {
        if (ec_name_is_one_of(word, names[form])) {
            state->form = (layout)form;
            state->is_two_mode |= word.data[word.size - 1] == '2';
            return true;
        }
    }
    return INVALID(error,
                   "The format \"%.*s\" is not read. Use fullmatrix, edgelist1 or nodelist1.",
                   EC_QUOTE(word));
}

/* Reads the value of N (nodes), NR (rows), NC (columns) or NM (matrices, of which one is
 * allowed). */
static bool read_count(parser *state, ec_text name, ec_error *error) {
    uint64_t count = 0;
    if (!ec_parse_unsigned(take_keyword(state), UINT32_MAX, &count)) {
        return INVALID(error, "%.*s needs a whole number.", EC_QUOTE(name));
    }
    if (ec_text_is_any_case(name, "nm")) {
        return count <= 1 || EC_FAIL(error, EC_INVALID, "multiple-graphs",
                                     "NM says that the file holds %llu graphs. Send one at a time.",
                                     (unsigned long long)count);
    }
    if (!ec_text_is_any_case(name, "nc")) {
        state->axes[0].count = count;
    }
    if (!ec_text_is_any_case(name, "nr")) {
        state->axes[1].count = count;
    }
    state->is_two_mode |= !ec_text_is_any_case(name, "n");
    return true;
}

static bool read_keyword(parser *state, ec_text word, ec_error *error) {
    axis *axes = state->axes;
    uint64_t words = 0;
    if (ec_name_is_one_of(word, " n nr nc nm ")) {
        return read_count(state, word, error);
    }
    if (ec_name_is_one_of(word, " format ")) {
        return read_layout(state, error);
    }
    if (ec_name_is_one_of(word, " labels ")) {
        return read_labels(state, axes, axes + 2, error);
    }
    if (ec_name_is_one_of(word, " row col column ") &&
        ec_name_is_one_of(take_keyword(state), " labels ")) {
        axis *this_axis = ec_name_is_one_of(word, " row ") ? &axes[0] : &axes[1];
        return read_labels(state, this_axis, this_axis + 1, error);
    }
    if (ec_name_is_one_of(word, " matrix level ") &&
        ec_name_is_one_of(take_keyword(state), " labels ")) {
        take_section(state, &words);
        return true;
    }
    state->lacks_diagonal |= ec_name_is_one_of(word, " absent ");
    return ec_name_is_one_of(word, " dl diagonal present absent ") ||
           INVALID(error, "\"%.*s\" is no keyword of DL. Is \"data:\" missing?", EC_QUOTE(word));
}

/* Reads the keywords up to and including "data:". */
static bool read_header(parser *state, ec_error *error) {
    for (ec_text word; !ec_name_is_one_of(word = take_keyword(state), " data ");) {
        if (!read_keyword(state, word, error)) {
            return false;
        }
    }
    state->rest = ec_text_trim(state->rest);
    state->rest = ec_text_after(state->rest, ec_matches(state->rest, ":") ? 1 : 0);
    return (state->axes[0].count > 0 && state->axes[1].count > 0) ||
           INVALID(error, "The header must give N, or NR and NC.");
}

static bool have_same_labels(const axis axes[2]) {
    return axes[0].labels.node_count > 0 && ec_text_equal(ec_buffer_text(&axes[0].labels.id_bytes),
                                                          ec_buffer_text(&axes[1].labels.id_bytes));
}

/* Decides whether the graph is two-mode. A square table whose axes
 * have the same labels has one mode, whatever the header says. */
static bool decide_modes(parser *state, ec_error *error) {
    ec_reader *reader = state->reader;
    axis *axes = state->axes;
    bool is_square = axes[0].count == axes[1].count;
    ec_decide_two_mode(reader, state->is_two_mode && !(is_square && have_same_labels(axes)));
    state->is_two_mode = reader->prefixes_sides;
    if (!state->is_two_mode && !is_square) {
        return EC_FAIL_OFFERING("bipartite=true", error, EC_UNPARSABLE, "invalid-dl",
                                "NR and NC differ, so the graph cannot be bipartite=false.");
    }
    axes[1].first_node = state->is_two_mode ? (uint32_t)axes[0].count : 0;
    return ec_check_node_count(reader, axes[1].first_node + axes[1].count, error);
}

/* Sets *node to the row or column that a word of the data names, by its number or its label.
 * With embedded labels, a new label takes the next free number. Fails if there is no such node. */
static bool find_node(parser *state, ec_side side, ec_text word, uint32_t *node, ec_error *error) {
    axis *this_axis = &state->axes[state->is_two_mode ? side : EC_SOURCE];
    uint64_t number = 0;
    uint32_t place = 0;
    state->reader->place = word.data ? word.data : state->reader->place;
    if (state->axes[side].is_embedded && word.size > 0) {
        if (!ec_builder_node(&this_axis->labels, word, &place, error)) {
            return false;
        }
        number = place + 1UL;
    } else if (!ec_parse_unsigned(word, UINT32_MAX, &number) && word.size > 0) {
        number = ec_builder_find(&this_axis->labels, word) + 1UL;
    }
    *node = this_axis->first_node + (uint32_t)(number - 1);
    if (number >= 1 && number <= this_axis->count) {
        return true;
    }
    return EC_FAIL(error, EC_INVALID, "unknown-node",
                   "\"%.*s\" is none of the %llu nodes that the header declares. If the data name "
                   "them, it must say \"labels embedded\".",
                   EC_QUOTE(word), (unsigned long long)this_axis->count);
}

/* Reads a line of an edge list, "source target weight", or of a node list, "source target target
 * ...". */
static bool read_list_line(parser *state, ec_text line, ec_error *error) {
    ec_reader *reader = state->reader;
    ec_text word = take_word(&line, false);
    uint32_t source = 0;
    uint32_t target = 0;
    bool ok = !word.data || find_node(state, EC_SOURCE, word, &source, error);
    while (ok && (word = take_word(&line, false)).data) {
        ok = find_node(state, EC_TARGET, word, &target, error);
        if (ok && state->form != NODE_LIST) {
            ec_text weight = ec_text_trim(ec_text_after(line, ec_matches(line, ",") ? 1 : 0));
            ok = ec_set_unnamed_weight(reader, weight, error);
            line.size = 0;
        }
        ok = ok && ec_add_edge(reader, source, target, error);
    }
    return ok;
}

static bool take_cell(parser *state, ec_text *cell, ec_error *error) {
    *cell = take_word(&state->rest, false);
    state->reader->place = cell->data ? cell->data : state->rest.data;
    return cell->data || INVALID(error, "The matrix ends early. Was the file cut short?");
}

/* Sets *node to the node of the row or column at index `place`. If the labels are embedded, the
 * next word names it. */
static bool take_node(parser *state, ec_side side, uint64_t place, uint32_t *node,
                      ec_error *error) {
    ec_text label;
    *node = state->axes[side].first_node + (uint32_t)place;
    if (!state->axes[side].is_embedded) {
        return true;
    }
    return take_cell(state, &label, error) && find_node(state, side, label, node, error);
}

static bool read_matrix_row(parser *state, uint64_t row, const uint32_t *targets, ec_error *error) {
    uint32_t source = 0;
    uint64_t end =
        state->form == LOWER_HALF ? EC_MIN(row + 1, state->axes[1].count) : state->axes[1].count;
    bool ok = take_node(state, EC_SOURCE, row, &source, error);
    for (uint64_t column = state->form == UPPER_HALF ? row : 0; ok && column < end; column++) {
        if (state->lacks_diagonal && column == row) {
            continue;
        }
        const axis *columns = &state->axes[1];
        uint32_t target =
            columns->is_embedded ? targets[column] : columns->first_node + (uint32_t)column;
        ec_text cell;
        ok = take_cell(state, &cell, error) &&
             ec_add_cell(state->reader, source, target, cell, error);
    }
    return ok;
}

static bool read_matrix(parser *state, ec_error *error) {
    ec_arena arena = {0};
    /* Only embedded labels can put the columns in another order. */
    uint64_t named = state->axes[1].is_embedded ? state->axes[1].count : 0;
    uint32_t *targets = EC_SPARSE_ARRAY(&arena, uint32_t, named + 1);
    bool ok = ec_arena_ok(&arena, error);
    for (uint64_t column = 0; ok && column < named; column++) {
        ok = take_node(state, EC_TARGET, column, &targets[column], error);
    }
    for (uint64_t row = 0; ok && row < state->axes[0].count; row++) {
        ok = read_matrix_row(state, row, targets, error);
    }
    ec_arena_free(&arena);
    if (ok && take_keyword(state).data) {
        return INVALID(error, "The matrix has more cells than its header allows.");
    }
    return ok;
}

static bool read_data(parser *state, ec_error *error) {
    bool is_list = state->form == EDGE_LIST || state->form == NODE_LIST;
    bool ok = is_list || read_matrix(state, error);
    while (ok && state->rest.size > 0) {
        ok = read_list_line(state, ec_text_take_line(&state->rest), error);
    }
    if (state->form == LOWER_HALF || state->form == UPPER_HALF) {
        ec_mark_all_undirected(state->reader);
    } else if (ok && state->form != EDGE_LIST) {
        ec_merge_reverse_edges(state->reader, 0);
    }
    return ok;
}

/* Labels the nodes that have no label with their numbers, or with a higher one if that is
 * another node's label. */
static bool complete_labels(ec_builder *labels, uint64_t count, ec_error *error) {
    bool ok = true;
    uint64_t spare = count;
    for (uint32_t node = labels->node_count; ok && node < count; node++) {
        char digits[EC_DIGITS_SIZE];
        ec_text label = ec_format_unsigned(node + 1UL, digits);
        while (ec_builder_find(labels, label) != EC_NONE) {
            label = ec_format_unsigned(++spare, digits);
        }
        ok = ec_builder_node(labels, label, &(uint32_t){0}, error);
    }
    return ok;
}

static bool share_a_label(const axis axes[2]) {
    for (uint32_t i = 0; i < axes[0].labels.node_count; i++) {
        if (ec_builder_find(&axes[1].labels, ec_builder_node_id(&axes[0].labels, i)) != EC_NONE) {
            return true;
        }
    }
    return false;
}

/* Gives the nodes their labels as the attribute "label". Embedded labels become the ids, unless
 * node_id says otherwise, and so get a prefix if both modes have the same one. */
static bool name_nodes(parser *state, ec_error *error) {
    ec_reader *reader = state->reader;
    axis *axes = state->axes;
    bool is_embedded = axes[0].is_embedded || axes[1].is_embedded;
    if (is_embedded && !reader->options->node_id[0]) {
        ec_set_name(reader->options->node_id, ec_text_of("auto"));
    }
    size_t first = state->is_two_mode || axes[0].labels.node_count > 0 ? 0 : 1;
    size_t end = state->is_two_mode ? 2 : first + 1;
    bool ok = true;
    for (size_t side = first; ok && side < end; side++) {
        if (is_embedded || axes[side].labels.node_count > 0) {
            ok = complete_labels(&axes[side].labels, axes[side].count, error);
        }
    }
    bool has_prefixes = is_embedded && state->is_two_mode && share_a_label(axes);
    for (size_t side = first; side < end; side++) {
        for (uint32_t i = 0; ok && i < axes[side].labels.node_count; i++) {
            ec_text label = ec_builder_node_id(&axes[side].labels, i);
            reader->scratch.size = 0;
            if (has_prefixes) {
                ec_buffer_puts(&reader->scratch, side == EC_SOURCE ? "source:" : "target:");
            }
            ec_buffer_append(&reader->scratch, label.data, label.size);
            ec_node_attribute(reader, ec_text_of("label"), ec_buffer_text(&reader->scratch));
            ok = ec_name_node(reader, axes[side].first_node + i, error);
        }
    }
    return ok && ec_buffer_ok(&reader->scratch, error);
}

static bool read_dl(ec_reader *reader, ec_error *error) {
    parser state = {
        .reader = reader, .rest = reader->text, .has_data_colon = has_data_colon(reader->text)};
    state.axes[0].labels.reservation = reader->builder->reservation;
    state.axes[1].labels.reservation = reader->builder->reservation;
    reader->has_edge_list = true;
    reader->weights.default_is_stated = true;
    bool ok = read_header(&state, error) && decide_modes(&state, error) &&
              read_data(&state, error) &&
              ec_add_matrix_nodes(reader, state.axes[0].count, state.axes[1].count, 1, error) &&
              name_nodes(&state, error);
    ec_builder_free(&state.axes[0].labels);
    ec_builder_free(&state.axes[1].labels);
    return ok;
}

static bool is_dl(ec_reader *reader) {
    ec_text head = ec_opening_of(reader->text).rest;
    ec_text rest = head;
    return ec_text_is_any_case(take_word(&rest, true), "dl") &&
           ec_name_is_one_of(take_word(&rest, true), " n nr nc nm format ") &&
           (ec_matches(rest, "_=") || ec_text_contains(head, ":"));
}

const ec_format ec_dl_format = {.recognises = is_dl, .read = read_dl};
