/* Pajek's .net and .paj files, and Infomap's variant. After *Vertices come sections of edges,
 * arcs, lists of neighbours or a matrix. The graph may be one-mode or two-mode. Infomap adds
 * sections of links within and between layers. */
#include "read/edges.h"
#include "read/format.h"
#include "read/formats/layers.h"
#include "read/formats/numbered.h"
#include "read/nodes.h"
#include "read/opening.h"

typedef struct parser parser;
typedef bool line_reader(parser *state, ec_text line, ec_error *error);

struct parser {
    ec_reader *reader;
    line_reader *section; /* reads a line of the current section; NULL if it is skipped */
    bool in_other_data;   /* in a partition or a vector, which has its own *Vertices line */
    bool has_vertices;
    bool is_directed; /* the current section is *Arcs or *Arcslist */
    /* No count of nodes was given, as Infomap allows, so any word is an id. */
    bool has_free_ids;
    uint64_t node_count;
    uint64_t first_mode_count; /* the number of nodes of the first mode, or 0 in a one-mode graph */
    uint64_t cells;            /* the cells of the current matrix so far */
    uint32_t first_edge;       /* the number of the current section's first edge */
    ec_text first_layer;
};

#define INVALID(reader, at, error, ...)                                                            \
    EC_FAIL_AT(reader, at, error, EC_UNPARSABLE, "invalid-pajek", __VA_ARGS__)

static bool parse_node(const parser *state, ec_text word, uint32_t *node, ec_error *error) {
    if (state->has_free_ids && word.size > 0) {
        state->reader->place = word.data;
        return ec_mention_node(state->reader, word, node, error);
    }
    return ec_parse_node_number(state->reader, word, state->node_count, node, error);
}

static bool read_vertex(parser *state, ec_text line, ec_error *error) {
    ec_text number = ec_text_take_word(&line);
    uint32_t node = 0;
    if (!state->has_free_ids && !parse_node(state, number, &node, error)) {
        return false;
    }
    line = ec_text_trim(line);
    bool quoted = ec_text_starts_any_case(line, "\"");
    line = ec_text_after(line, quoted ? 1 : 0);
    ec_text label = quoted ? ec_text_take(&line, '"') : ec_text_take_word(&line);
    ec_node_attribute(state->reader, ec_text_of("label"), label);
    return state->has_free_ids ? ec_declare_node(state->reader, number, &node, error)
                               : ec_name_node(state->reader, node, error);
}

/* Removes and parses a line's first node. In a network with several relations, it may follow the
 * relation's number and a colon, which are skipped. */
static bool take_source(const parser *state, ec_text *line, uint32_t *source, ec_error *error) {
    ec_text word = ec_text_take_word(line);
    word = word.data[word.size - 1] == ':' ? ec_text_take_word(line) : word;
    return parse_node(state, word, source, error);
}

/* Adds an edge, whose weight starts the rest of its line. Drawing attributes, such as "c Blue",
 * may follow the weight or stand in its place, and are ignored. */
static bool add_edge(const parser *state, const uint32_t ends[2], ec_text line, ec_error *error) {
    ec_text weight = ec_text_take_word(&line);
    state->reader->place = weight.data;
    bool is_weight = weight.size > 0 && weight.data[0] != '[' &&
                     (ec_is_numeral(weight) || ec_text_trim(line).size == 0);
    if (is_weight && !ec_set_unnamed_weight(state->reader, weight, error)) {
        return false;
    }
    return ec_add_edge(state->reader, ends[0], ends[1], error);
}

/* Reads "source target weight". */
static bool read_edge(parser *state, ec_text line, ec_error *error) {
    uint32_t ends[2] = {0};
    return take_source(state, &line, &ends[0], error) &&
           parse_node(state, ec_text_take_word(&line), &ends[1], error) &&
           add_edge(state, ends, line, error);
}

/* Reads "layer source target weight". */
static bool read_intra(parser *state, ec_text line, ec_error *error) {
    uint32_t ends[2] = {0};
    ec_text layer = ec_text_take_word(&line);
    return parse_node(state, ec_text_take_word(&line), &ends[0], error) &&
           parse_node(state, ec_text_take_word(&line), &ends[1], error) &&
           ec_set_next_layer(state->reader, layer, &state->first_layer, error) &&
           add_edge(state, ends, line, error);
}

/* Reads "layer node layer weight", which joins a node to itself and so is no edge. */
static bool read_inter(parser *state, ec_text line, ec_error *error) {
    uint32_t node = 0;
    ec_text_take_word(&line);
    return parse_node(state, ec_text_take_word(&line), &node, error);
}

/* Reads "layer source layer target weight". A link from a node to itself in another layer is no
 * edge. */
static bool read_multilayer(parser *state, ec_text line, ec_error *error) {
    uint32_t ends[2] = {0};
    ec_text layers[2];
    for (size_t i = 0; i < 2; i++) {
        layers[i] = ec_text_take_word(&line);
        if (!parse_node(state, ec_text_take_word(&line), &ends[i], error)) {
            return false;
        }
    }
    if (ends[0] == ends[1] && !ec_text_equal(layers[0], layers[1])) {
        return true;
    }
    return ec_set_next_layer(state->reader, layers[0], &state->first_layer, error) &&
           add_edge(state, ends, line, error);
}

static bool read_list(parser *state, ec_text line, ec_error *error) {
    uint32_t ends[2] = {0};
    bool ok = take_source(state, &line, &ends[0], error);
    for (ec_text word; ok && (word = ec_text_take_word(&line)).size > 0;) {
        ok = parse_node(state, word, &ends[1], error) &&
             ec_add_edge(state->reader, ends[0], ends[1], error);
    }
    return ok;
}

/* Returns the number of cells that a *Matrix section must have. */
static uint64_t matrix_size(const parser *state) {
    return (state->first_mode_count ? state->first_mode_count : state->node_count) *
           (state->node_count - state->first_mode_count);
}

static bool read_cells(parser *state, ec_text line, ec_error *error) {
    uint64_t columns = state->node_count - state->first_mode_count;
    bool ok = true;
    for (ec_text word; ok && (word = ec_text_take_word(&line)).size > 0; state->cells++) {
        state->reader->place = word.data;
        if (state->cells >= matrix_size(state)) {
            return INVALID(state->reader, word.data, error,
                           "The matrix has more cells than *Vertices allows.");
        }
        ok = ec_add_cell(state->reader, (uint32_t)(state->cells / columns),
                         (uint32_t)(state->first_mode_count + state->cells % columns), word, error);
    }
    return ok;
}

/* A kind of section that holds edges. */
typedef struct {
    const char *keyword;
    line_reader *read;
    bool is_infomap; /* it needs no *Vertices */
} edge_section;

/* Returns the kind of section that the keyword starts, or NULL if that holds no edges. */
static const edge_section *section_of(ec_text keyword) {
    static const edge_section sections[] = {
        {"*edges", read_edge, false},           {"*arcs", read_edge, false},
        {"*edgeslist", read_list, false},       {"*arcslist", read_list, false},
        {"*matrix", read_cells, false},         {"*links", read_edge, true},
        {"*intra", read_intra, true},           {"*inter", read_inter, true},
        {"*multilayer", read_multilayer, true}, {"*multiplex", read_multilayer, true}};
    for (size_t i = 0; i < EC_COUNT(sections); i++) {
        if (ec_text_is_any_case(keyword, sections[i].keyword)) {
            return &sections[i];
        }
    }
    return NULL;
}

/* Whether the text is a list of `count` vertices whose ids are not 1 to `count`, before a section
 * of Infomap's, which allows that. */
static bool lists_free_ids(ec_text rest, uint64_t count) {
    uint64_t listed = 0;
    bool is_numbered = true;
    for (ec_text line; (line = ec_take_content_line(&rest, true)).data;) {
        ec_text word = ec_text_take_word(&line);
        uint64_t id = 0;
        if (word.data[0] == '*') {
            const edge_section *next = section_of(word);
            return next && next->is_infomap && listed == count && !is_numbered;
        }
        if (word.data[0] != '#') {
            is_numbered &= ec_parse_unsigned(word, count, &id) && id > 0;
            listed++;
        }
    }
    return false;
}

/* Applies the section's direction to its edges, and merges reverse pairs in a symmetric matrix
 * or list. Fails if a matrix is incomplete. */
static bool end_section(const parser *state, const char *place, ec_error *error) {
    if (state->section == read_cells && state->cells < matrix_size(state)) {
        return INVALID(state->reader, place, error,
                       "The matrix ends early. Was the file cut short?");
    }
    if (state->is_directed && state->reader->builder->edge_count > state->first_edge) {
        ec_warn_of_direction(state->reader);
    }
    if (state->section == read_cells || state->section == read_list) {
        ec_merge_reverse_edges(state->reader, state->first_edge);
    }
    if (!state->is_directed && (state->section == read_edge || state->section == read_list)) {
        ec_mark_edges(state->reader, state->first_edge, state->reader->builder->edge_count,
                      EC_BOTH_WAYS);
    }
    return true;
}

/* Reads the counts on a *Vertices line. A second such line starts another graph, and fails. */
static bool begin_vertices(parser *state, ec_text keyword, ec_text rest, ec_error *error) {
    ec_reader *reader = state->reader;
    uint64_t counts[2] = {0};
    if (state->has_vertices) {
        return EC_MULTIPLE_GRAPHS(reader, keyword.data, error);
    }
    rest = ec_text_take(&rest, '%');
    rest = ec_text_trim(ec_text_take(&rest, '#'));
    if (rest.size > 0 && (ec_parse_counts(rest, counts, 2) == 0 || counts[1] > counts[0])) {
        return INVALID(reader, keyword.data, error,
                       "*Vertices needs the number of nodes, and for two modes that of the first.");
    }
    ec_text below = ec_text_after(reader->text, (size_t)(keyword.data - reader->text.data));
    ec_text_take_line(&below);
    bool has_free_ids = rest.size == 0 || lists_free_ids(below, counts[0]);
    *state = (parser){.reader = reader,
                      .section = read_vertex,
                      .has_vertices = true,
                      .node_count = has_free_ids ? 0 : counts[0],
                      .first_mode_count = has_free_ids ? 0 : counts[1],
                      .has_free_ids = has_free_ids};
    reader->reading->settled.bipartite = counts[1] ? EC_TRUE : EC_FALSE;
    return ec_check_node_count(reader, counts[0], error);
}

/* Reads a line that starts with *, and chooses the reader for the lines that follow. */
static bool begin_section(parser *state, ec_text line, ec_error *error) {
    static const char *const other_data[] = {"*partition", "*vector", "*permutation", "*cluster",
                                             "*hierarchy"};
    ec_text keyword = ec_text_take_word(&line);
    state->section = NULL;
    state->cells = 0;
    state->first_edge = state->reader->builder->edge_count;
    if (ec_text_is_any_case(keyword, "*vertices")) {
        return state->in_other_data || begin_vertices(state, keyword, line, error);
    }
    state->in_other_data = false;
    const edge_section *kind = section_of(keyword);
    state->section = kind ? kind->read : NULL;
    for (size_t i = 0; i < EC_COUNT(other_data); i++) {
        state->in_other_data |= ec_text_is_any_case(keyword, other_data[i]);
    }
    state->is_directed = ec_text_starts_any_case(keyword, "*arcs");
    state->reader->has_edge_list |= state->section != NULL;
    if (kind && kind->is_infomap && !state->has_vertices) {
        state->has_vertices = state->has_free_ids = true;
    }
    if (state->section && !state->has_vertices) {
        return INVALID(state->reader, keyword.data, error, "%.*s comes before any *Vertices line.",
                       EC_QUOTE(keyword));
    }
    if (state->section || state->in_other_data || ec_text_is_any_case(keyword, "*network") ||
        ec_text_is_any_case(keyword, "*description")) {
        return true;
    }
    return INVALID(state->reader, keyword.data, error, "The section %.*s is not read.",
                   EC_QUOTE(keyword));
}

static bool read_pajek(ec_reader *reader, ec_error *error) {
    parser state = {.reader = reader};
    ec_text rest = reader->text;
    bool ok = true;
    reader->weights.default_is_stated = true;
    for (ec_text line; ok && (line = ec_take_content_line(&rest, true)).data;) {
        reader->place = line.data;
        if (line.data[0] == '*') {
            ok = end_section(&state, line.data, error) && begin_section(&state, line, error);
        } else if (state.section && line.data[0] != '#') {
            ok = state.section(&state, line, error);
        }
    }
    if (!ok || !end_section(&state, rest.data, error)) {
        return false;
    }
    if (!state.has_vertices) {
        return INVALID(reader, reader->text.data, error, "The file has no *Vertices line.");
    }
    return ec_add_numbered_nodes(reader, EC_SOURCE, state.node_count, 1, error);
}

static bool is_pajek(ec_reader *reader) {
    for (ec_opening opening = ec_opening_of(reader->text); ec_next_opening_line(&opening);) {
        ec_text line = opening.line;
        ec_text keyword = ec_text_take_word(&line);
        const edge_section *kind = section_of(keyword);
        if ((kind && kind->is_infomap) || ec_text_is_any_case(keyword, "*states")) {
            return true;
        }
    }
    return ec_opens_with(reader->text, "*vertices") || ec_opens_with(reader->text, "*network") ||
           ec_opens_with(reader->text, "*edges") || ec_opens_with(reader->text, "*arcs");
}

const ec_format ec_pajek_format = {.recognises = is_pajek, .read = read_pajek};
