#include "read/checks/doubts.h"

#include "read/distances.h"
#include "read/vocabulary.h"

#include <math.h>

enum {
    MIN_FOR_A_PATTERN = 5,
    MANY_ROWS = 1000,
    FEW_EDGES = 30,
    MANY_ROWS_AN_EDGE = 200
};

/* What a run of numbers looks like. */
typedef struct {
    double count;
    double lowest;
    double highest;
    double last;
    bool has_fraction;
    bool ever_falls; /* or stays */
    bool has_detail; /* not all are round millions */
} pattern;

static void observe(pattern *seen, double value) {
    seen->lowest = seen->count == 0 || value < seen->lowest ? value : seen->lowest;
    seen->highest = seen->count == 0 || value > seen->highest ? value : seen->highest;
    seen->has_fraction |= value != floor(value);
    seen->ever_falls |= seen->count > 0 && value <= seen->last;
    seen->has_detail = seen->has_detail || fmod(value, 1e6) != 0;
    seen->last = value;
    seen->count++;
}

/* Times are large numbers that lie close together, which amounts seldom do. */
static bool looks_like_times(const pattern *seen) {
    return seen->lowest >= 1e8 && seen->highest < 3 * seen->lowest && seen->has_detail &&
           (seen->lowest < seen->highest || seen->count == 1);
}

/* Years, dates and a database's ids are so too, on a smaller scale; row numbers keep rising. */
static bool looks_like_labels(const pattern *seen) {
    bool close = seen->lowest >= 1000 && seen->highest < 1.2 * seen->lowest &&
                 seen->lowest < seen->highest && seen->has_detail;
    bool rising = !seen->ever_falls && seen->count >= MIN_FOR_A_PATTERN &&
                  (seen->count > 20 || seen->highest - seen->lowest == seen->count - 1);
    return looks_like_times(seen) || (!seen->has_fraction && (close || rising));
}

static void doubt_weights(const ec_reader *reader) {
    const ec_builder *builder = reader->builder;
    pattern seen = {0};
    for (uint32_t i = 0; i < builder->edge_count; i++) {
        observe(&seen, ec_builder_edges(builder)[i].weight);
    }
    bool is_named = !reader->weights.is_guessed && reader->weights.rank == EC_CHOSEN_WEIGHT;
    if (is_named ? looks_like_times(&seen) : looks_like_labels(&seen)) {
        ec_warn(reader->warnings, "doubtful-weights",
                "The weights run from %.15g to %.15g, like times or ids. If they are, use "
                "weight=none or weight=COLUMN.%s",
                seen.lowest, seen.highest,
                reader->ends_are_guessed
                    ? " If they are nodes, number the ends with source= and target=."
                    : "");
    }
}

static void suggest_weight(const ec_reader *reader) {
    const ec_attributes *attributes = &reader->reading->edge_attributes;
    for (const ec_attribute *unused = attributes->items;
         unused < attributes->items + attributes->count; unused++) {
        pattern seen = {0};
        for (size_t i = 0; i < unused->value_count; i++) {
            observe(&seen, unused->values[i]);
        }
        if (!unused->has_text && seen.count > 0 && !looks_like_labels(&seen) &&
            !ec_names_no_weight(ec_text_of(unused->name))) {
            ec_warn(reader->warnings, "unused-column",
                    "Nothing is named weight or value, so every edge weighs 1. To use the numbers "
                    "in \"%.80s\", add weight=%s%s; if not, weight=none.",
                    unused->name, unused->name,
                    ec_names_distance(ec_text_of(unused->name)) ? "&weight_type=distance" : "");
        }
    }
}

static uint32_t end_of(const ec_builder *builder, uint32_t edge, int side) {
    return side ? ec_builder_edges(builder)[edge].target : ec_builder_edges(builder)[edge].source;
}

static bool number_of(const ec_builder *builder, uint32_t node, uint64_t *number) {
    return ec_parse_unsigned(ec_builder_node_id(builder, node), INT64_MAX, number);
}

/* Whether one end's ids rise from row to row. */
static bool counts_up(const ec_builder *builder, int side) {
    for (uint64_t i = 0, last = 0, number = 0; i < builder->edge_count; i++, last = number) {
        if (!number_of(builder, end_of(builder, (uint32_t)i, side), &number) ||
            (i > 0 && number <= last)) {
            return false;
        }
    }
    return true;
}

/* A path, a star or a tree may be listed so too. Then the two ends share their nodes, and no other
 * column could be an end. */
static void doubt_counting_end(const ec_reader *reader) {
    const ec_builder *builder = reader->builder;
    bool rises[] = {counts_up(builder, 0), counts_up(builder, 1)};
    if (builder->edge_count < (reader->width > 2 ? MIN_FOR_A_PATTERN : FEW_EDGES) ||
        rises[0] == rises[1]) {
        return;
    }
    bool other_varies = false;
    bool whole_weights = reader->width > 2;
    for (uint32_t i = 0; i < builder->edge_count; i++) {
        other_varies |= end_of(builder, i, rises[0]) != end_of(builder, 0, rises[0]);
        whole_weights &=
            ec_builder_edges(builder)[i].weight == floor(ec_builder_edges(builder)[i].weight);
    }
    bool is_tree = builder->node_count <= builder->edge_count + 1;
    if (other_varies && (!is_tree || (whole_weights && rises[0]))) {
        ec_warn(reader->warnings, "counting-end",
                "The %s only counts up, like a row number or a time. If the ends are in other "
                "columns, number them from 1 with source= and target=.",
                rises[0] ? "source" : "target");
    }
}

/* The first row is then the number of nodes and of the rows that follow, or a matrix's two sides
 * and its entries. */
static void doubt_first_row(const ec_reader *reader) {
    const ec_builder *builder = reader->builder;
    const ec_edge *first = ec_builder_edges(builder);
    uint64_t nodes = 0;
    uint64_t second = 0;
    double rest = builder->edge_count - 1;
    if (rest < 2 || !number_of(builder, first->source, &nodes) ||
        !number_of(builder, first->target, &second)) {
        return;
    }
    /* A count that is a little off still shows, if the first is that of the other nodes. */
    bool is_close = fabs((double)second - rest) <= fmax(1, rest / 100) && second > nodes &&
                    nodes + 2 >= builder->node_count && nodes < builder->node_count;
    bool counts_rows = is_close || (double)second == rest || (double)(2 * second) == rest ||
                       (first->weight == rest && rest > 2);
    /* In a short file that may be chance, so no id may lie beyond the counts either. */
    for (uint64_t node = 2, id = 0; counts_rows && rest < FEW_EDGES && node < builder->node_count;
         node++) {
        counts_rows = number_of(builder, (uint32_t)node, &id) &&
                      id <= (first->weight == rest ? EC_MAX(nodes, second) : nodes);
    }
    if (counts_rows && 2 * nodes + 2 >= builder->node_count &&
        nodes + second + 2 >= builder->node_count && nodes > 2) {
        ec_warn(reader->warnings, "count-line",
                "The first row was read as an edge, but may count the nodes and edges. If it does, "
                "add header=true; if not, header=false.");
    }
}

/* Three rows of three numbers, that are symmetric or have zeros on the diagonal. */
static void doubt_square(const ec_reader *reader) {
    double cells[3][3] = {{0}};
    for (uint32_t row = 0; row < 3; row++) {
        for (int side = 0; side < 2; side++) {
            if (!ec_parse_decimal(
                    ec_builder_node_id(reader->builder, end_of(reader->builder, row, side)),
                    &cells[row][side])) {
                return;
            }
        }
        cells[row][2] = ec_builder_edges(reader->builder)[row].weight;
    }
    if ((cells[0][0] == 0 && cells[1][1] == 0 && cells[2][2] == 0) ||
        (cells[0][1] == cells[1][0] && cells[0][2] == cells[2][0] && cells[1][2] == cells[2][1])) {
        ec_warn(reader->warnings, "assumed-format",
                "The three rows were read as edges, but may be a matrix. Say which with "
                "input_format=matrix or input_format=%s.",
                reader->is_json ? "json" : "edges");
    }
}

bool ec_doubt_reading(const ec_reader *reader, ec_error *error) {
    const ec_options *options = reader->options;
    if (reader->builder->edge_count == 0 && !reader->has_edge_list) {
        ec_warn(reader->warnings, "no-edges", "The file has nodes, but no edge was found in it.%s",
                reader->is_json
                    ? " Name the fields that hold the ends with source= and target=, or the one "
                      "that lists a node's neighbours with target= and input_format=adjacency."
                    : " Check its input_format=.");
    }
    bool is_computed =
        options->weight_type == EC_DISTANCE || options->input_format == EC_INPUT_POINTS;
    if (!is_computed) {
        ec_doubt_strengths(reader);
    }
    if (!options->weight[0] && !is_computed && reader->builder->edge_count > 0) {
        (reader->weights.count > 0 ? doubt_weights : suggest_weight)(reader);
    }
    if (reader->ends_are_guessed && reader->builder->edge_count > 0) {
        doubt_counting_end(reader);
    }
    if (reader->builder->edge_count > 0 && options->header == EC_AUTO &&
        reader->reading->settled.header == EC_FALSE && reader->width > 0) {
        doubt_first_row(reader);
    }
    if (reader->width == 3 && reader->builder->edge_count == 3 && reader->ends_are_guessed &&
        options->input_format == EC_INPUT_AUTO) {
        doubt_square(reader);
    }
    if (reader->reading->settled.bipartite == EC_TRUE && !options->directed &&
        !ec_is_given(options, "objective")) {
        ec_warn(reader->warnings, "two-mode",
                "The graph has two kinds of node. For a modularity that expects no edges within a "
                "kind, give its jobs objective=bipartite.");
    }
    return ec_warn_of_similar_ids(reader, error);
}

void ec_doubt_folding(const ec_reader *reader, uint32_t listed, uint32_t distinct) {
    if (reader->repeats_edges) {
        ec_withdraw_warning(reader->warnings, "duplicate-edges");
    } else if (listed >= MANY_ROWS && !reader->options->source[0] &&
               (distinct <= FEW_EDGES || listed / distinct >= MANY_ROWS_AN_EDGE)) {
        ec_warn(reader->warnings, "few-edges",
                "%u rows made only %u different edges. If the ends are in other columns, name them "
                "with source= and target=; if the file is a matrix, use input_format=matrix.",
                listed, distinct);
    }
}
