#include "read/checks/doubts.h"

#include "read/advice.h"
#include "read/distances.h"
#include "read/vocabulary.h"

#include <math.h>

enum {
    MIN_FOR_A_PATTERN = 5,   /* fewer rising numbers than this may rise by accident */
    MANY_ROWS = 1000,        /* a shorter file never gets the warning few-edges */
    FEW_EDGES = 30,          /* a graph of about this many edges or fewer counts as tiny */
    MANY_ROWS_PER_EDGE = 200 /* this many rows for each distinct edge is suspicious */
};

/* A summary of a sequence of numbers. */
typedef struct {
    double count;
    double min;
    double max;
    double last;
    bool has_fraction;
    bool ever_falls;        /* some number is not above the one before it */
    bool has_unround_value; /* some number is not a multiple of a million */
} number_summary;

/* Adds the next number to the summary. */
static void observe(number_summary *seen, double value) {
    seen->min = seen->count == 0 || value < seen->min ? value : seen->min;
    seen->max = seen->count == 0 || value > seen->max ? value : seen->max;
    seen->has_fraction |= value != floor(value);
    seen->ever_falls |= seen->count > 0 && value <= seen->last;
    seen->has_unround_value = seen->has_unround_value || fmod(value, 1e6) != 0;
    seen->last = value;
    seen->count++;
}

/* Whether the numbers look like timestamps, which are large and lie close together. Amounts
 * seldom do. */
static bool looks_like_times(const number_summary *seen) {
    return seen->min >= 1e8 && seen->max < 3 * seen->min && seen->has_unround_value &&
           (seen->min < seen->max || seen->count == 1);
}

/* Whether the numbers identify something and do not measure it. They may be timestamps; whole
 * numbers that lie close together, like years, dates and database ids; or row numbers, which
 * keep rising. */
static bool looks_like_labels(const number_summary *seen) {
    bool close = seen->min >= 1000 && seen->max < 1.2 * seen->min && seen->min < seen->max &&
                 seen->has_unround_value;
    bool rising = !seen->ever_falls && seen->count >= MIN_FOR_A_PATTERN &&
                  (seen->count > 20 || seen->max - seen->min == seen->count - 1);
    return looks_like_times(seen) || (!seen->has_fraction && (close || rising));
}

/* Warns if the weights look like times or ids. If the file calls them weights, only times count. */
static void check_weights_for_labels(const ec_reader *reader) {
    const ec_builder *builder = reader->builder;
    number_summary seen = {0};
    for (uint32_t i = 0; i < builder->edge_count; i++) {
        observe(&seen, ec_builder_edges(builder)[i].weight);
    }
    bool is_named = !reader->weights.is_guessed && reader->weights.rank == EC_CHOSEN_WEIGHT;
    if (is_named ? looks_like_times(&seen) : looks_like_labels(&seen)) {
        ec_choices *choices =
            ec_warn(reader->warnings, "doubtful-weights",
                    "The weights run from %.15g to %.15g, like times or ids. If they are, use "
                    "weight=none, or name another column with weight=.%s",
                    seen.min, seen.max,
                    reader->ends_are_guessed
                        ? " If they are nodes, number the ends with source= and target=."
                        : "");
        ec_offer(choices, "weight=none");
        ec_offer_value(choices, "weight", ec_text_of(reader->reading->settled.weight));
    }
}

enum {
    TOP_MERIT = 15
};

/* Returns how likely an attribute is to be the weight, from 1 to TOP_MERIT, or 0 if it cannot be.
 * Being seldom 0 counts most, then a name such as score, then values that vary and are not large
 * codes. */
static int merit_as_weight(const ec_attribute *attribute) {
    ec_text name = ec_text_of(attribute->name);
    number_summary seen = {0};
    size_t zeros = 0;
    for (size_t i = 0; i < attribute->value_count; i++) {
        observe(&seen, attribute->values[i]);
        zeros += attribute->values[i] == 0;
    }
    bool is_named = ec_is_weight_like_name(name);
    if (attribute->has_text || seen.count == 0 || (looks_like_labels(&seen) && !is_named) ||
        ec_is_non_weight_name(name)) {
        return 0;
    }
    int merit = 2 * zeros <= attribute->value_count ? 8 : 1;
    merit += is_named ? 4 : 0;
    merit += seen.min < seen.max && (seen.has_fraction || seen.max > 2 * seen.min) ? 2 : 0;
    return merit + (zeros == 0 ? 1 : 0);
}

const ec_attribute *ec_offer_weights(const ec_reader *reader, ec_choices *choices, char *message,
                                     size_t capacity) {
    const ec_attributes *attributes = &reader->reading->edge_attributes;
    const ec_attribute *likeliest = NULL;
    for (int merit = TOP_MERIT; merit > 0; merit--) {
        for (const ec_attribute *own = attributes->items;
             own < attributes->items + attributes->count; own++) {
            if (merit_as_weight(own) != merit) {
                continue;
            }
            ec_choice choice = {0};
            ec_add_setting(&choice, "weight", ec_text_of(own->name));
            if (ec_is_distance_name(ec_text_of(own->name))) {
                ec_add_setting(&choice, "weight_type", ec_text_of("distance"));
            }
            ec_offer_choice(choices, &choice);
            if (!likeliest) {
                likeliest = own;
                ec_spell_option(message, capacity, "weight", ec_text_of(own->name));
            }
        }
    }
    return likeliest;
}

/* In a graph without weights, warns if an edge attribute's numbers could serve as weights. */
static void suggest_weight(const ec_reader *reader) {
    ec_choices choices = {0};
    char advice[2 * EC_NAME_SIZE] = "";
    const ec_attribute *likeliest = ec_offer_weights(reader, &choices, advice, sizeof advice);
    if (likeliest) {
        ec_offer(&choices, "weight=none");
        ec_set_choices(
            ec_warn(reader->warnings, "unused-column",
                    "Nothing is named weight or value, so every edge weighs 1. To use the numbers "
                    "in \"%.80s\", add%s%s; if not, weight=none.",
                    likeliest->name, advice,
                    ec_is_distance_name(ec_text_of(likeliest->name)) ? "&weight_type=distance"
                                                                     : ""),
            &choices);
    }
}

static uint32_t end_of(const ec_builder *builder, uint32_t edge, int side) {
    return side ? ec_builder_edges(builder)[edge].target : ec_builder_edges(builder)[edge].source;
}

/* Parses a node's id as a whole number. Returns false if it is not one. */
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

/* Warns if just one end rises from row to row, and so may be a row number or a time. A path, a
 * star or a tree may well be listed in that way. So a graph with no more nodes than a tree gets
 * the warning only if its source rises and its third column, of whole numbers, could be an end. */
static void check_counting_end(const ec_reader *reader) {
    const ec_builder *builder = reader->builder;
    bool rises[] = {counts_up(builder, 0), counts_up(builder, 1)};
    if (builder->edge_count < (reader->width > 2 ? MIN_FOR_A_PATTERN : FEW_EDGES) ||
        rises[0] == rises[1]) {
        return;
    }
    int other_side = rises[0] ? 1 : 0;
    bool other_varies = false;
    bool whole_weights = reader->width > 2;
    for (uint32_t i = 0; i < builder->edge_count; i++) {
        other_varies |= end_of(builder, i, other_side) != end_of(builder, 0, other_side);
        whole_weights &=
            ec_builder_edges(builder)[i].weight == floor(ec_builder_edges(builder)[i].weight);
    }
    bool is_tree = builder->node_count <= builder->edge_count + 1;
    if (other_varies && (!is_tree || (whole_weights && rises[0]))) {
        ec_offer(
            ec_warn(reader->warnings, "counting-end",
                    "The %s only counts up, like a row number or a time. If the ends are in other "
                    "columns, number them from 1 with source= and target=.",
                    rises[0] ? "source" : "target"),
            reader->width > 2 && rises[0] ? "source=2&target=3 source=1&target=2"
                                          : "source=1&target=2");
    }
}

/* Warns if the first row, which was read as an edge, may be a line of counts. That would be
 * "nodes edges", or "rows columns entries" for a matrix. */
static void check_count_line(const ec_reader *reader) {
    const ec_builder *builder = reader->builder;
    const ec_edge *first = ec_builder_edges(builder);
    uint64_t nodes = 0;
    uint64_t second = 0;
    double other_rows = builder->edge_count - 1;
    if (other_rows < 2 || !number_of(builder, first->source, &nodes) ||
        !number_of(builder, first->target, &second)) {
        return;
    }
    /* A count of edges may be slightly off, if the count of nodes matches the other rows. */
    bool is_close = fabs((double)second - other_rows) <= fmax(1, other_rows / 100) &&
                    second > nodes && nodes + 2 >= builder->node_count &&
                    nodes < builder->node_count;
    bool counts_rows = is_close || (double)second == other_rows ||
                       (double)(2 * second) == other_rows ||
                       (first->weight == other_rows && other_rows > 2);
    /* In a short file the match may be an accident, so every id must also lie within the counts. */
    for (uint64_t node = 2, id = 0;
         counts_rows && other_rows < FEW_EDGES && node < builder->node_count; node++) {
        counts_rows = number_of(builder, (uint32_t)node, &id) &&
                      id <= (first->weight == other_rows ? EC_MAX(nodes, second) : nodes);
    }
    if (counts_rows && 2 * nodes + 2 >= builder->node_count &&
        nodes + second + 2 >= builder->node_count && nodes > 2) {
        ec_offer(
            ec_warn(
                reader->warnings, "count-line",
                "The first row was read as an edge, but may count the nodes and edges. If it does, "
                "add header=true; if not, header=false."),
            "header=true header=false");
    }
}

/* Warns if three edges with three numbers each may be a 3 by 3 matrix, because they are
 * symmetric or have zeros on the diagonal. */
static void check_small_matrix(const ec_reader *reader) {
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
        ec_offer(ec_warn(reader->warnings, "assumed-format",
                         "The three rows were read as edges, but may be a matrix. Say which with "
                         "input_format=matrix or input_format=%s.",
                         reader->is_json ? "json" : "edges"),
                 reader->is_json ? "input_format=matrix input_format=json"
                                 : "input_format=matrix input_format=edges");
    }
}

bool ec_warn_of_misreading(const ec_reader *reader, ec_error *error) {
    const ec_options *options = reader->options;
    if (reader->builder->edge_count == 0 && !reader->has_edge_list) {
        ec_warn(reader->warnings, "no-edges", "The file has nodes, but no edge was found in it.%s",
                reader->is_json
                    ? " Name the fields that hold the ends with source= and target=, or the one "
                      "that lists a node's neighbours with target= and input_format=adjacency."
                    : " Check its input_format=.");
    }
    /* Weights that were computed from distances or points are not the file's own numbers. */
    bool is_computed =
        options->weight_type == EC_DISTANCE || options->input_format == EC_INPUT_POINTS;
    if (!is_computed) {
        ec_warn_if_like_distances(reader);
    }
    if (!options->weight[0] && !is_computed && reader->builder->edge_count > 0) {
        if (reader->weights.count > 0) {
            check_weights_for_labels(reader);
        } else {
            suggest_weight(reader);
        }
    }
    if (reader->ends_are_guessed && reader->builder->edge_count > 0) {
        check_counting_end(reader);
    }
    if (reader->builder->edge_count > 0 && options->header == EC_AUTO &&
        reader->reading->settled.header == EC_FALSE && reader->width > 0) {
        check_count_line(reader);
    }
    if (reader->width == 3 && reader->builder->edge_count == 3 && reader->ends_are_guessed &&
        options->input_format == EC_INPUT_AUTO) {
        check_small_matrix(reader);
    }
    if (reader->reading->settled.bipartite == EC_TRUE && !options->directed &&
        !ec_is_given(options, "objective")) {
        ec_offer(
            ec_warn(
                reader->warnings, "two-mode",
                "The graph has two kinds of node. For a modularity that expects no edges within a "
                "kind, give its jobs objective=bipartite."),
            reader->option_context & EC_FOR_JOB ? "objective=bipartite" : "");
    }
    return ec_warn_of_similar_ids(reader, error);
}

void ec_warn_of_few_edges(const ec_reader *reader, uint32_t listed, uint32_t distinct) {
    if (reader->repeats_edges) {
        ec_withdraw_warning(reader->warnings, "duplicate-edges");
    } else if (listed >= MANY_ROWS && !reader->options->source[0] &&
               (distinct <= FEW_EDGES || listed / distinct >= MANY_ROWS_PER_EDGE)) {
        ec_choice same_ends = {0};
        ec_choices *choices = ec_warn(
            reader->warnings, "few-edges",
            "%u rows made only %u different edges. If the ends are in other columns, name them "
            "with source= and target=; if the file is a matrix, use input_format=matrix.",
            listed, distinct);
        ec_add_setting(&same_ends, "source", ec_text_of(reader->reading->settled.source));
        ec_add_setting(&same_ends, "target", ec_text_of(reader->reading->settled.target));
        ec_offer_choice(choices, &same_ends);
    }
}
