#include "read/edges.h"

#include "base/random.h"
#include "read/advice.h"
#include "read/checks/diagonal.h"
#include "read/checks/doubts.h"
#include "read/distances.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* A matrix that was computed, such as one of correlations, is symmetric only up to rounding. */
#define MIRROR_TOLERANCE 1e-8

enum {
    MAX_PAIRS_OF_LIST = 5000000 /* the most edges that one cell or statement may expand to */
};

/* An edge whose weight, such as 1,234, was read as 1.234 but may mean 1234. */
typedef struct {
    uint32_t edge;
    ec_notation notation;
    double weight; /* as it was read; the entry is void if the edge has since got another */
} ambiguous_weight;

ec_weight_rank ec_weight_rank_of(const ec_reader *reader, ec_text name) {
    const char *wanted = reader->options->weight;
    if (!wanted[0] && ec_text_is_any_case(name, "value")) {
        return EC_VALUE_WEIGHT;
    }
    if (ec_text_is_any_case(name, wanted[0] ? wanted : "weight") &&
        !ec_ignores_weights(reader->options)) {
        return EC_CHOSEN_WEIGHT;
    }
    return EC_NO_WEIGHT;
}

/* Switches to a better attribute for the weights, and forgets those from the previous one. */
static void raise_rank(ec_reader *reader, ec_weight_rank rank) {
    ec_weights *weights = &reader->weights;
    for (uint32_t i = 0; i < reader->builder->edge_count; i++) {
        ec_builder_edges(reader->builder)[i].weight = 1;
    }
    ec_buffer_free(&weights->ambiguous);
    *weights = (ec_weights){.rank = rank,
                            .default_is_stated = weights->default_is_stated,
                            .is_guessed = weights->is_guessed};
}

static bool is_infinity(ec_text text) {
    return ec_text_is_any_case(text, "inf") || ec_text_is_any_case(text, "infinity");
}

static bool allows_negative(const ec_options *options) {
    return options->negative != EC_NEGATIVE_REFUSE || options->weight_type == EC_DISTANCE;
}

/* Returns a sentence to append to the error about an invalid weight, or an empty string. */
static const char *weight_advice(const ec_reader *reader, ec_text text, bool is_negative) {
    double number = 0;
    if (is_infinity(text) || (ec_parse_decimal(text, &number) && number == -1)) {
        return " If it stands for no route, use weight_type=distance.";
    }
    if (reader->weights.is_guessed && !is_negative) {
        return " If the ends are in other columns, number them with source= and target=. If a row "
               "lists a node's neighbours, use input_format=adjacency; if its second word is a "
               "kind of link, input_format=sif.";
    }
    return "";
}

/* Sets the error for a weight that is negative or is not a finite number, and returns false. */
static bool refuse_weight(const ec_reader *reader, ec_text text, bool is_negative,
                          ec_error *error) {
    double number = 0;
    const char *unit = reader->is_json ? "Edge" : "Line";
    size_t number_of_unit =
        reader->is_json ? reader->builder->edge_count : ec_line_of(reader, reader->place);
    const char *choices = is_negative ? EC_NEGATIVE_CHOICES " weight=none" : "weight=none";
    const char *advice = weight_advice(reader, text, is_negative);
    if (!is_negative && reader->options->decimal != EC_DECIMAL_AUTO &&
        ec_parse_local_number(text, &number) != EC_NOT_A_NUMBER) {
        choices = "decimal=auto weight=none";
        advice = " Its marks may not fit the option decimal; see decimal=auto.";
    } else if (!is_negative && reader->has_cells) {
        /* A matrix has no other column to take the weights from, and needs them to have edges. */
        return EC_FAIL(error, EC_INVALID, "invalid-weight",
                       "%s %zu has the weight \"%.*s\", which is not a finite number. Mend it.%s",
                       unit, number_of_unit, EC_QUOTE(text), advice);
    }
    return EC_FAIL_OFFERING(
        choices, error, EC_INVALID, "invalid-weight",
        "%s %zu has the weight \"%.*s\", which is %s, name another with weight=, or "
        "ignore them all with weight=none.%s",
        unit, number_of_unit, EC_QUOTE(text),
        is_negative ? "negative. Choose negative=keep, negative=drop or negative=absolute"
                    : "not a finite number. Mend it",
        advice);
}

/* Returns text from the reader's current place as a cell. In JSON, a value that starts right there
 * has no opening quote, and so is a number if it is anything. */
static ec_cell cell_at_place(const ec_reader *reader, ec_text text) {
    bool is_typed = reader->is_json && text.data == reader->place;
    return (ec_cell){.text = text, .type = is_typed ? EC_CELL_NUMBER : EC_CELL_BARE};
}

bool ec_set_next_weight(ec_reader *reader, ec_weight_rank rank, ec_text text, ec_error *error) {
    return ec_set_next_weight_from(reader, rank, cell_at_place(reader, text), error);
}

bool ec_set_next_weight_from(ec_reader *reader, ec_weight_rank rank, ec_cell cell,
                             ec_error *error) {
    ec_weights *weights = &reader->weights;
    ec_text text = cell.text;
    if (rank == EC_NO_WEIGHT || rank < weights->rank || ec_cell_is_missing(cell, true)) {
        return true;
    }
    if (rank > weights->rank) {
        raise_rank(reader, rank);
    }
    ec_notation notation = ec_parse_cell(cell, reader->options->decimal, &weights->weight);
    if (notation == EC_NOT_A_NUMBER && reader->options->weight_type == EC_DISTANCE &&
        is_infinity(text)) {
        notation = EC_PLAIN_NUMBER;
        weights->weight = EC_NO_ROUTE;
    }
    bool is_number = notation != EC_NOT_A_NUMBER && isfinite(weights->weight);
    weights->pending = is_number && (weights->weight >= 0 || allows_negative(reader->options));
    if (!weights->pending && rank == EC_CHOSEN_WEIGHT) {
        return refuse_weight(reader, text, is_number, error);
    }
    if (!weights->pending && !weights->deferred_error_at) {
        weights->deferred_error_at = reader->place;
        refuse_weight(reader, text, is_number, &weights->deferred_error);
    }
    if (!weights->notation_at[notation]) {
        weights->notation_at[notation] = reader->place;
    }
    weights->notation = notation;
    return true;
}

/* Ends the pending weight, which now belongs to this edge, and records it if it is ambiguous. */
static bool use_pending_weight(ec_weights *weights, uint32_t edge, ec_error *error) {
    bool is_ambiguous = weights->pending && (weights->notation == EC_AMBIGUOUS_COMMA ||
                                             weights->notation == EC_AMBIGUOUS_POINT);
    weights->pending = false;
    if (!is_ambiguous) {
        return true;
    }
    ambiguous_weight entry = {
        .edge = edge, .notation = weights->notation, .weight = weights->weight};
    ec_buffer_append(&weights->ambiguous, &entry, sizeof entry);
    return ec_buffer_ok(&weights->ambiguous, error);
}

bool ec_reweigh_edge(ec_reader *reader, uint32_t edge, ec_error *error) {
    ec_weights *weights = &reader->weights;
    if (weights->pending) {
        ec_builder_edges(reader->builder)[edge].weight = weights->weight;
        weights->count = EC_MAX(weights->count, 1);
    }
    return use_pending_weight(weights, edge, error);
}

bool ec_edge_attribute(ec_reader *reader, ec_text name, ec_text value, ec_error *error) {
    if (ec_is_sampled(reader->builder->edge_count)) {
        ec_note_attribute(&reader->reading->edge_attributes, name, value);
    }
    return ec_set_next_weight(reader, ec_weight_rank_of(reader, name), value, error);
}

static bool set_unnamed_weight(ec_reader *reader, ec_cell cell, ec_error *error) {
    const char *wanted = reader->options->weight;
    if (wanted[0] && strcmp(wanted, "weight") != 0) {
        return true;
    }
    return ec_set_next_weight_from(reader, EC_CHOSEN_WEIGHT, cell, error);
}

bool ec_set_unnamed_weight(ec_reader *reader, ec_text text, ec_error *error) {
    return set_unnamed_weight(reader, cell_at_place(reader, text), error);
}

bool ec_add_edge(ec_reader *reader, uint32_t source, uint32_t target, ec_error *error) {
    ec_weights *weights = &reader->weights;
    ec_edge edge = {.source = source, .target = target, .weight = 1};
    if (weights->pending) {
        edge.weight = weights->weight;
        weights->count++;
    }
    return use_pending_weight(weights, reader->builder->edge_count, error) &&
           ec_builder_edge(reader->builder, edge, error);
}

bool ec_cell_is_boolean(ec_text text) {
    return ec_text_is_any_case(text, "true") || ec_text_is_any_case(text, "false");
}

bool ec_cell_is_no_edge(ec_text text) {
    /* This runs for every cell, so it finds zeros such as 0.00 and 0e+05 without parsing them. */
    size_t zeros = 0;
    while (zeros < text.size && strchr("0.,-+eE", text.data[zeros])) {
        zeros++;
    }
    bool has_exponent =
        zeros > 1 && (memchr(text.data, 'e', zeros) || memchr(text.data, 'E', zeros));
    if (zeros == text.size || has_exponent) {
        return text.size <= 1 || (ec_is_numeral(text) && memchr(text.data, '0', zeros));
    }
    return !ec_is_digit(text.data[0]) && (ec_cell_is_missing((ec_cell){.text = text}, true) ||
                                          ec_text_is_any_case(text, "false"));
}

bool ec_add_cell(ec_reader *reader, uint32_t row, uint32_t column, ec_text text, ec_error *error) {
    return ec_add_typed_cell(reader, row, column, cell_at_place(reader, text), error);
}

bool ec_add_typed_cell(ec_reader *reader, uint32_t row, uint32_t column, ec_cell cell,
                       ec_error *error) {
    ec_text text = cell.text;
    reader->has_cells = true;
    if (cell.type == EC_CELL_MISSING ||
        (ec_cell_is_no_edge(text) &&
         !(reader->options->weight_type == EC_DISTANCE && ec_is_numeral(text)))) {
        return true;
    }
    double number = 0;
    if (!ec_is_digit(text.data[0]) && ec_cell_is_boolean(text)) {
        cell.text = ec_text_of("1");
    } else if (ec_ignores_weights(reader->options) &&
               ec_parse_local_number(text, &number) == EC_NOT_A_NUMBER) {
        return refuse_weight(reader, text, false, error);
    }
    return set_unnamed_weight(reader, cell, error) && ec_add_edge(reader, row, column, error);
}

bool ec_add_number(ec_reader *reader, ec_edge cell, ec_error *error) {
    const ec_options *options = reader->options;
    bool is_distance = options->weight_type == EC_DISTANCE;
    if (cell.weight == 0 && !is_distance) {
        return true;
    }
    if (cell.weight == INFINITY && is_distance) {
        cell.weight = EC_NO_ROUTE;
    }
    bool uses_weights = !ec_ignores_weights(options);
    if (!isfinite(cell.weight) || (uses_weights && cell.weight < 0 && !allows_negative(options))) {
        char digits[32];
        snprintf(digits, sizeof digits, "%g", cell.weight);
        return EC_FAIL_OFFERING(
            isfinite(cell.weight) ? EC_NEGATIVE_CHOICES : "", error, EC_INVALID, "invalid-weight",
            "The weight from \"%.*s\" to \"%.*s\" is %s. %s.%s",
            EC_QUOTE(ec_builder_node_id(reader->builder, cell.source)),
            EC_QUOTE(ec_builder_node_id(reader->builder, cell.target)), digits,
            isfinite(cell.weight) ? "Choose negative=keep, negative=drop or negative=absolute"
                                  : "Make it a finite number",
            weight_advice(reader, ec_text_of(digits), true));
    }
    reader->weights.rank = EC_CHOSEN_WEIGHT;
    reader->weights.weight = cell.weight;
    reader->weights.notation = EC_PLAIN_NUMBER;
    reader->weights.pending = uses_weights;
    return ec_add_edge(reader, cell.source, cell.target, error);
}

bool ec_charge_pairs(ec_reader *reader, uint64_t pairs, ec_error *error) {
    if (pairs > MAX_PAIRS_OF_LIST) {
        return EC_FAIL(error, EC_INVALID, "too-many-pairs",
                       "Line %zu makes %llu pairs. The limit for one cell or statement is %d.",
                       ec_line_of(reader, reader->place), (unsigned long long)pairs,
                       MAX_PAIRS_OF_LIST);
    }
    if (pairs > reader->pairs_left) {
        return EC_FAIL(error, EC_TOO_LARGE, "too-many-pairs",
                       "By line %zu the lists make more pairs than the limit, which is one for "
                       "each %zu bytes of --max-body.",
                       ec_line_of(reader, reader->place), sizeof(ec_edge));
    }
    reader->pairs_left -= pairs;
    return true;
}

uint64_t ec_antisymmetric_hash(uint64_t source, uint64_t target) {
    return ec_mix(source << 32 | target) - ec_mix(target << 32 | source);
}

/* Whether every edge has a reverse edge of nearly the same weight. It compares hashes, which
 * needs no sorting: each edge adds a term that its reverse cancels. `pairs` tests the ends and
 * whether the weight is positive, exactly. `weights` tests the logarithms of the magnitudes,
 * within a tolerance. */
static bool is_symmetric(const ec_edge *edges, uint32_t count) {
    uint64_t pairs = 0;
    long double weights = 0;
    for (const ec_edge *edge = edges; edge < edges + count; edge++) {
        uint64_t term = ec_antisymmetric_hash(edge->source, edge->target);
        pairs += term * (edge->weight > 0 ? 1 : 3);
        if (edge->weight != 1 && edge->weight != 0) {
            weights += (long double)(int64_t)term * 0x1p-63L * log(fabs(edge->weight));
        }
    }
    return pairs == 0 && fabsl(weights) <= MIRROR_TOLERANCE;
}

/* Resolves the ambiguous weights: 1,234 means 1234 if another weight, such as 1,234,567, shows
 * that commas separate thousands, and likewise for points. The entries refer to edges by number,
 * so this must run before any edge is moved. */
static void resolve_ambiguous_weights(ec_reader *reader) {
    ec_weights *weights = &reader->weights;
    const ambiguous_weight *entries = (const void *)weights->ambiguous.data;
    for (size_t i = 0; i < weights->ambiguous.size / sizeof *entries; i++) {
        ec_edge *edges = ec_builder_edges(reader->builder);
        uint32_t edge = entries[i].edge;
        if (ec_proves_thousands(weights->notation_at, entries[i].notation) &&
            edge < reader->builder->edge_count && edges[edge].weight == entries[i].weight) {
            edges[edge].weight = round(1000 * edges[edge].weight);
        }
    }
    weights->ambiguous.size = 0;
}

void ec_merge_reverse_edges(ec_reader *reader, uint32_t first) {
    ec_edge *edges = ec_builder_edges(reader->builder);
    uint32_t count = reader->builder->edge_count;
    resolve_ambiguous_weights(reader);
    if (first == count || !is_symmetric(edges + first, count - first)) {
        return;
    }
    /* Keeps the edges with source <= target, without a branch for speed. */
    uint32_t kept = first;
    for (uint32_t i = first; i < count; i++) {
        edges[kept] = edges[i];
        kept += edges[kept].source <= edges[kept].target;
    }
    /* Assumes that the share of edges without a weight stays the same. */
    uint32_t unweighted = (uint32_t)((uint64_t)(count - reader->weights.count) * kept / count);
    reader->weights.count = reader->weights.count ? kept - unweighted : 0;
    ec_builder_set_edge_count(reader->builder, kept);
    reader->directions.size = EC_MIN(reader->directions.size, first);
    ec_mark_edges(reader, first, kept, EC_BOTH_WAYS);
}

bool ec_check_notation(ec_reader *reader, const char *const seen[EC_NOTATION_COUNT],
                       ec_error *error) {
    bool proves_comma = seen[EC_DECIMAL_COMMA] || seen[EC_POINTS_GROUP];
    bool has_groups = seen[EC_COMMAS_GROUP] || seen[EC_POINTS_GROUP];
    bool commas_are_decimal = proves_comma || (seen[EC_AMBIGUOUS_COMMA] && !seen[EC_COMMAS_GROUP]);
    const char *clash = has_groups ? seen[EC_COMMAS_GROUP] : seen[EC_AMBIGUOUS_POINT];
    const char *choices = proves_comma ? "decimal=comma" : "decimal=point decimal=comma";
    if (!proves_comma && reader->reading->settled.separator == ';') {
        choices = "decimal=comma decimal=point";
    }
    if (commas_are_decimal && clash) {
        reader->place = clash;
        return EC_FAIL_OFFERING(
            has_groups ? "" : choices, error, EC_INVALID,
            seen == reader->weights.notation_at ? "invalid-weight" : "invalid-feature",
            "Some numbers have a decimal comma, and this one has a mark that may "
            "separate thousands. Use one decimal mark, and name it with decimal=point or "
            "decimal=comma.");
    }
    if (seen[EC_AMBIGUOUS_COMMA] && !has_groups) {
        ec_offer(
            ec_warn(
                reader->warnings, "decimal-comma",
                "Line %zu: the comma in a number such as 1,234 was read as a decimal mark. If it "
                "separates thousands, add decimal=point; if not, decimal=comma.",
                ec_line_of(reader, seen[EC_AMBIGUOUS_COMMA])),
            choices);
    }
    return true;
}

/* Applies negative=drop or negative=absolute. The loop has no branch, for speed. */
static void apply_negative(ec_reader *reader) {
    ec_edge *edges = ec_builder_edges(reader->builder);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < reader->builder->edge_count; i++) {
        ec_edge edge = edges[i];
        edges[kept] =
            (ec_edge){.source = edge.source, .target = edge.target, .weight = fabs(edge.weight)};
        kept += edge.weight >= 0 || reader->options->negative == EC_NEGATIVE_ABSOLUTE;
    }
    if (kept < reader->builder->edge_count) {
        ec_offer(ec_warn(reader->warnings, "dropped-negative",
                         "%u of the %u edges have a negative weight, and were left out. To use "
                         "them, choose negative=keep or negative=absolute.",
                         reader->builder->edge_count - kept, reader->builder->edge_count),
                 "negative=keep negative=absolute");
    }
    ec_builder_set_edge_count(reader->builder, kept);
}

/* Returns the value of the option `weight` that selects the weights that were used. */
static const char *weight_name(const ec_reader *reader) {
    if (reader->options->weight[0]) {
        return reader->options->weight;
    }
    if (reader->weights.count == 0) {
        return "none";
    }
    return reader->weights.rank == EC_VALUE_WEIGHT ? "value" : "weight";
}

static void warn_of_missing_weights(const ec_reader *reader) {
    const ec_weights *weights = &reader->weights;
    uint32_t edges = reader->builder->edge_count;
    ec_choices *choices = ec_warn(
        reader->warnings, "missing-weight",
        "%u of the %u edges have no weight, and weigh 1. To give all that weight, add "
        "weight=none.%s",
        edges - weights->count, edges,
        weights->is_guessed ? " If a row lists a node's neighbours, use input_format=adjacency."
                            : "");
    const char *as_lists = weights->is_guessed ? "input_format=adjacency" : "";
    /* Lists of neighbours are the likelier reading only if most rows lack the third cell. */
    if (2 * weights->count < edges) {
        ec_offer(choices, as_lists);
    }
    if (reader->options->weight_type != EC_DISTANCE) {
        ec_offer(choices, "weight=none");
    }
    ec_offer(choices, as_lists);
}

bool ec_finish_edges(ec_reader *reader, ec_error *error) {
    const ec_weights *weights = &reader->weights;
    char *settled = reader->reading->settled.weight;
    uint32_t edges = reader->builder->edge_count;
    if (weights->deferred_error_at) {
        reader->place = weights->deferred_error_at;
        *error = weights->deferred_error;
        return false;
    }
    if (!ec_check_notation(reader, weights->notation_at, error)) {
        return false;
    }
    resolve_ambiguous_weights(reader);
    if (weights->count > 0 && weights->count < edges && !weights->default_is_stated) {
        warn_of_missing_weights(reader);
    }
    if (reader->options->weight_type == EC_DISTANCE && weights->count == 0 && edges > 0) {
        reader->place = NULL;
        ec_error_set(error, EC_INVALID, "unknown-weight",
                     "No edge has a weight, so there are no distances. Name their column, or use "
                     "weight_type=strength.");
        ec_offer_weights(reader, &error->choices, error->detail, sizeof error->detail);
        ec_offer(&error->choices, reader->options->weight[0] ? "" : "weight_type=strength");
        return false;
    }
    if (!ec_apply_self_loops(reader, error) || !ec_convert_distances(reader, error) ||
        !ec_add_reverse_arcs(reader, error)) {
        return false;
    }
    if (reader->options->negative == EC_NEGATIVE_DROP ||
        reader->options->negative == EC_NEGATIVE_ABSOLUTE) {
        apply_negative(reader);
    }
    const char *wanted = reader->options->weight;
    if (wanted[0] || weights->count == 0 || !settled[0]) {
        ec_set_name(settled, ec_text_of(weight_name(reader)));
    }
    if (weights->count == 0 && edges > 0 && strcmp(settled, "none") != 0) {
        reader->place = NULL;
        ec_error_set(error, EC_INVALID, "unknown-weight",
                     "No edge has an attribute or column \"%s\". Check the weight option, or use",
                     wanted);
        ec_offer_weights(reader, &error->choices, error->detail, sizeof error->detail);
        ec_advise_choice(error, "weight", ec_text_of("none"));
        return false;
    }
    return true;
}
