#include "read/table/roles.h"

#include "read/advice.h"
#include "read/edges.h"
#include "read/table/cells.h"

#include <stdio.h>
#include <string.h>

enum {
    MAX_CANDIDATES = 8, /* only this many columns are compared with each other by their values */
    MAX_RATINGS = 10,   /* the most steps that a scale of ratings usually has */
    MANY_IDS = 50,      /* weights seldom share this many values with an end */
    MIN_EVIDENCE = 5    /* fewer rows or ids than this may form a pattern by accident */
};

/* Two columns whose Jaccard similarity reaches this are taken to draw on one set of ids. */
#define SAME_IDS 0.4

/* A table of edges, with the evidence about its first columns. */
typedef struct {
    ec_reader *reader;
    ec_table *table;
    ec_profile columns[EC_MAX_CELLS];
    size_t width; /* the number of profiles */
    size_t first; /* the first column after any row numbers */
} evidence;

static ec_text name_of(const ec_table *table, size_t column) {
    return ec_cell_at(&table->header, column).text;
}

/* Whether the column holds the row names that pandas and R write first. */
static bool is_index(const ec_table *table, size_t column) {
    ec_text name = name_of(table, column);
    return table->header.count > 0 &&
           (name.size == 0 || ec_name_is_one_of(name, " unnamed0 unnamed01 "));
}

static bool is_time(const evidence *seen, size_t column) {
    return ec_holds_times(&seen->columns[column]) || ec_is_time_name(name_of(seen->table, column));
}

static bool is_text(const evidence *seen, size_t column) {
    return seen->columns[column].words > seen->columns[column].numbers;
}

static bool could_be_end(const evidence *seen, size_t column) {
    const ec_profile *values = &seen->columns[column];
    ec_text name = name_of(seen->table, column);
    return column < seen->width && values->words + values->numbers > values->dates &&
           (values->fractions == 0 || is_text(seen, column)) && !ec_is_time_name(name) &&
           !ec_is_layer_name(name) && !ec_is_weight_like_name(name);
}

static ec_named_ends ends_at(size_t source, size_t target) {
    return (ec_named_ends){.certainty = EC_NAMES_UNKNOWN, .source = source, .target = target};
}

/* Whether a column only says when or where an edge occurs, or numbers the rows. */
static bool is_context(const evidence *seen, size_t column) {
    ec_text name = name_of(seen->table, column);
    return seen->columns[column].dates > 0 || ec_is_time_name(name) || ec_is_layer_name(name) ||
           (seen->table->header.count > 0 && ec_is_row_number_name(name));
}

/* Whether the header's short names, such as u and v, are the first columns but for any context. */
static bool has_leading_names(const evidence *seen) {
    ec_named_ends ends = seen->table->ends;
    for (size_t column = seen->first; column < EC_MAX(ends.source, ends.target); column++) {
        if (column != ends.source && column != ends.target && !is_context(seen, column)) {
            return false;
        }
    }
    return ends.certainty == EC_NAMES_POSSIBLE;
}

/* Whether two columns may replace the first two as the ends, whose overlap is `usual`. Columns that
 * come after both, and have fewer values, more likely describe them, as genre1 and genre2 describe
 * a film. That is no reason if the first two cannot be ends, or would only give separate edges. */
static bool may_replace(const evidence *seen, ec_overlap usual, ec_named_ends ends) {
    size_t usual_ids = EC_MIN(usual.distinct[0], usual.distinct[1]);
    for (size_t column = seen->first; column <= seen->first + 1; column++) {
        if (column == ends.source || column == ends.target || is_context(seen, column) ||
            ec_is_weight_like_name(name_of(seen->table, column))) {
            return true;
        }
    }
    ec_overlap both = ec_overlap_of(seen->table->data, ends.source, ends.target);
    return is_text(seen, ends.source) &&
           (usual_ids == usual.rows || EC_MAX(both.distinct[0], both.distinct[1]) >= usual_ids);
}

/* Looks for ends whose names form a pair, such as gene_A and gene_B. */
static bool find_paired_ends(const evidence *seen, ec_overlap usual, ec_named_ends *ends) {
    for (*ends = ends_at(seen->first, 0); ec_find_paired_names(&seen->table->header, ends);
         ends->source++) {
        if (could_be_end(seen, ends->source) && could_be_end(seen, ends->target) &&
            may_replace(seen, usual, *ends)) {
            return true;
        }
    }
    return false;
}

/* Looks for the two columns that share the most ids, and more than `usual` do. Numbers share values
 * by accident, so they count only where a leading column cannot be an end. */
static bool find_sharing_ends(const evidence *seen, ec_overlap usual, ec_named_ends *ends) {
    bool is_open = is_context(seen, seen->first) || is_context(seen, seen->first + 1);
    size_t last = EC_MIN(seen->width, seen->first + MAX_CANDIDATES);
    size_t most = usual.shared;
    for (size_t left = seen->first; left < last; left++) {
        for (size_t right = left + 1; could_be_end(seen, left) && right < last; right++) {
            if (!could_be_end(seen, right) || is_text(seen, left) != is_text(seen, right) ||
                !(is_open || is_text(seen, left))) {
                continue;
            }
            ec_overlap both = ec_overlap_of(seen->table->data, left, right);
            size_t fewer = EC_MIN(both.distinct[0], both.distinct[1]);
            if (both.shared > most && 4 * both.shared >= fewer && 2 * both.loops < both.rows &&
                may_replace(seen, usual, ends_at(left, right)) &&
                (is_text(seen, left) || both.similarity >= SAME_IDS)) {
                most = both.shared;
                *ends = ends_at(left, right);
            }
        }
    }
    return most > usual.shared;
}

typedef enum {
    UNLIKELY,
    POSSIBLE,
    LIKELY
} likelihood;

/* Judges whether a first column of numbers holds times or layers, with the ends after it. The first
 * column of a sorted edge list rises too, but it shares ids with the second. A third column of
 * small weights shares values with the second too, but then often equals it within a row. */
static likelihood leads_the_ends(const evidence *seen, ec_overlap usual) {
    const ec_profile *lead = &seen->columns[seen->first];
    const ec_profile *next = lead + 1;
    if (!could_be_end(seen, seen->first + 1) || !could_be_end(seen, seen->first + 2) ||
        10 * lead->words > lead->numbers ||
        is_text(seen, seen->first + 1) != is_text(seen, seen->first + 2) ||
        (lead->ever_falls && !ec_holds_times(lead) &&
         !ec_is_layer_name(name_of(seen->table, seen->first)))) {
        return UNLIKELY;
    }
    if (ec_is_layer_name(name_of(seen->table, seen->first))) {
        return LIKELY;
    }
    ec_overlap after = ec_overlap_of(seen->table->data, seen->first + 1, seen->first + 2);
    size_t fewer = EC_MIN(after.distinct[0], after.distinct[1]);
    if (ec_holds_times(lead) && usual.shared == 0 && next->max < lead->min / 2) {
        bool are_alike = after.shared > 0 || (!lead->ever_falls && next[1].max > next->min);
        /* Ten-digit users may be followed by items and a short scale of ratings. */
        bool is_scale =
            fewer <= MAX_RATINGS && 2 * fewer < EC_MAX(after.distinct[0], after.distinct[1]);
        return are_alike && !is_scale && 10 * after.loops <= after.rows && fewer > 1 ? LIKELY
                                                                                     : POSSIBLE;
    }
    if (lead->ever_falls || 50 * after.loops > after.rows || fewer < MIN_EVIDENCE) {
        return UNLIKELY;
    }
    bool has_more_columns = seen->width > seen->first + 3;
    /* With few rows for each id, the lack of equal values within a row proves little. */
    bool has_many_rows =
        after.rows >= 3 * fewer || (fewer >= MANY_IDS && 4 * usual.shared < usual.distinct[0]);
    /* The first rows of a large multiplex show few layers, and only some of the ids. */
    bool is_layered = has_more_columns && 20 * usual.distinct[0] <= after.rows &&
                      2 * after.distinct[0] <= after.rows && 4 * after.shared >= fewer;
    if (after.similarity < SAME_IDS && !is_layered) {
        return UNLIKELY;
    }
    if (after.similarity >= 2 * usual.similarity && (has_more_columns || has_many_rows)) {
        return LIKELY;
    }
    return after.similarity > usual.similarity || has_many_rows ? POSSIBLE : UNLIKELY;
}

/* Returns the column after the ends if it is the last and could hold weights, as in "layer u v w".
 */
static size_t trailing_weight(const evidence *seen, ec_named_ends ends) {
    size_t last = seen->width - 1;
    bool fits = seen->table->header.count == 0 && ends.target + 1 == last &&
                ends.source + 1 == ends.target && seen->columns[last].numbers > 0 &&
                seen->columns[last].words == 0 && !is_time(seen, last);
    return fits ? last : EC_NO_COLUMN;
}

/* Warns that the ends were guessed, and offers them and then `other`. If that is the same pair,
 * the second choice reads the ends as two kinds of node. */
static void warn_of_ends(const evidence *seen, const char *code, const char *reason,
                         ec_named_ends other) {
    const ec_table *table = seen->table;
    bool offers_weight = !seen->reader->options->weight[0];
    char digits[2][EC_DIGITS_SIZE];
    char advice[200] = "";
    ec_choices choices = {0};
    ec_offer_ends(table, table->ends,
                  offers_weight ? trailing_weight(seen, table->ends) : EC_NO_COLUMN, &choices,
                  advice, sizeof advice - sizeof " or");
    if (other.source != table->ends.source || other.target != table->ends.target) {
        memcpy(advice + strlen(advice), " or", sizeof " or");
        ec_offer_ends(table, other, offers_weight ? trailing_weight(seen, other) : EC_NO_COLUMN,
                      &choices, advice, sizeof advice);
    } else if (seen->reader->options->bipartite == EC_AUTO) {
        ec_choice two_mode = {0};
        ec_next_choice(&choices, &(size_t){0}, &two_mode);
        ec_add_setting(&two_mode, "bipartite", ec_text_of("true"));
        ec_offer_choice(&choices, &two_mode);
    }
    ec_text source = ec_column_name(&table->header, table->ends.source, digits[0]);
    ec_text target = ec_column_name(&table->header, table->ends.target, digits[1]);
    ec_set_choices(ec_warn(seen->reader->warnings, code,
                           "The columns \"%.*s\" and \"%.*s\" were taken for the ends of the "
                           "edges. %s Choose with%s.",
                           EC_QUOTE(source), EC_QUOTE(target), reason, advice),
                   &choices);
}

/* Moves the ends to the columns after the first, which holds layers if it counts from 0 or 1 and a
 * weight follows, and otherwise times. */
static void skip_leading_column(const evidence *seen, ec_overlap usual) {
    ec_table *table = seen->table;
    const ec_profile *lead = &seen->columns[seen->first];
    table->ends = ends_at(seen->first + 1, seen->first + 2);
    if (ec_is_layer_name(name_of(table, seen->first)) ||
        (lead->max <= (double)usual.distinct[0] && 2 * usual.distinct[0] <= usual.rows &&
         !is_time(seen, seen->first) && seen->width == seen->first + 4)) {
        table->layer = seen->first;
    } else {
        table->time = seen->first;
    }
}

/* Keeps the first two columns as the ends, unless the header shows that they are something else. */
static bool keep_first_columns(const evidence *seen, likelihood has_lead, ec_error *error) {
    ec_reader *reader = seen->reader;
    const ec_table *table = seen->table;
    const ec_row *header = &table->header;
    ec_named_ends next = ends_at(seen->first + 1, seen->first + 2);
    if (ec_find_column(header, " weight value id label type ") <= seen->first + 1) {
        ec_error_set(error, EC_INVALID, "missing-column",
                     "Line %zu is a header that does not name the ends of the edges. Name them, as "
                     "in",
                     header->line);
        ec_offer_ends(table, could_be_end(seen, next.target) ? next : table->ends, EC_NO_COLUMN,
                      &error->choices, error->detail, sizeof error->detail - 1);
        memcpy(error->detail + strlen(error->detail), ".", sizeof ".");
        reader->place = header->start;
        return false;
    }
    size_t known = seen->first + 2 + (ec_find_column(header, " weight value ") != EC_NO_COLUMN);
    if (has_lead == POSSIBLE) {
        warn_of_ends(seen, "assumed-columns", "The first may instead hold times or layers.", next);
    } else if (header->count > known || (header->count > 0 && reader->options->header == EC_AUTO)) {
        ec_named_ends paired = ends_at(seen->first, 0);
        warn_of_ends(seen, "assumed-header",
                     "If they are two kinds of node, add bipartite=true. See also header=false and "
                     "input_format=matrix.",
                     ec_find_paired_names(header, &paired) ? paired : table->ends);
    }
    return true;
}

/* Finds the ends where neither the options nor well-known names give them. They are the first two
 * columns, unless those share few ids and there is evidence for two others. */
static bool guess_ends(const evidence *seen, ec_error *error) {
    ec_table *table = seen->table;
    if (has_leading_names(seen)) {
        return true;
    }
    ec_named_ends first_two = ends_at(seen->first, seen->first + 1);
    ec_overlap usual = ec_overlap_of(table->data, first_two.source, first_two.target);
    likelihood has_lead = leads_the_ends(seen, usual);
    bool are_apart = usual.shared == 0 ||
                     10 * usual.shared < EC_MIN(usual.distinct[0], usual.distinct[1]) ||
                     is_context(seen, first_two.source) || is_context(seen, first_two.target);
    ec_named_ends found = first_two;
    ec_named_ends paired;
    if (find_paired_ends(seen, usual, &paired) &&
        (are_apart || EC_MAX(paired.source, paired.target) == first_two.target)) {
        found = paired;
        are_apart = true;
    } else if (has_lead == LIKELY) {
        skip_leading_column(seen, usual);
        found = table->ends;
        are_apart = true;
    } else if (are_apart && (table->header.count > 0 || ec_is_rectangular(table->data))) {
        are_apart = find_sharing_ends(seen, usual, &found);
    } else {
        are_apart = false;
    }
    table->ends = found;
    seen->reader->ends_lack_support =
        !are_apart && (usual.shared == 0 || 2 * usual.loops >= usual.rows);
    if (found.source == first_two.source && found.target == first_two.target) {
        seen->reader->ends_are_guessed = true;
        return keep_first_columns(seen, has_lead, error);
    }
    seen->reader->ends_are_inferred = true;
    const char *reason = "Their names or their ids match.";
    if (table->time != EC_NO_COLUMN) {
        reason = "The first column seems to hold times, and all times were read as one graph.";
    } else if (table->layer != EC_NO_COLUMN) {
        reason = "The first column seems to hold layers, and all layers were read as one graph.";
    } else if (table->header.count == 0 && seen->width == 3 && found.source == 0) {
        reason = "If a row may have several targets, use input_format=sif.";
    }
    warn_of_ends(seen, "assumed-columns", reason, first_two);
    return true;
}

/* Applies the options source and target. If only one is given, the other end stays where it would
 * be without it. */
static bool place_given_ends(const evidence *seen, ec_error *error) {
    ec_table *table = seen->table;
    const char *values[] = {seen->reader->options->source, seen->reader->options->target};
    bool is_named = table->ends.certainty >= EC_NAMES_LIKELY;
    size_t usual[] = {is_named ? table->ends.source : seen->first,
                      is_named ? table->ends.target : seen->first + 1};
    size_t ends[] = {ec_column_given(table, values[0]), ec_column_given(table, values[1])};
    for (size_t side = 0; side < 2; side++) {
        if (!values[side][0]) {
            ends[side] = usual[side] == ends[!side] ? usual[!side] : usual[side];
        } else if (ends[side] == EC_NO_COLUMN) {
            return ec_refuse_column(table, side ? "target" : "source", values[side], ends[!side],
                                    error);
        }
    }
    table->ends =
        (ec_named_ends){.certainty = EC_NAMES_CERTAIN, .source = ends[0], .target = ends[1]};
    if (ends[0] == ends[1]) {
        return EC_FAIL(error, EC_INVALID, "invalid-option",
                       "source and target are the same column. Choose two.");
    }
    return true;
}

static void find_time_and_layer(const evidence *seen) {
    ec_table *table = seen->table;
    for (size_t column = 0; column < seen->width; column++) {
        if (column == table->ends.source || column == table->ends.target) {
            continue;
        }
        if (table->time == EC_NO_COLUMN && is_time(seen, column)) {
            table->time = column;
        } else if (table->layer == EC_NO_COLUMN && ec_is_layer_name(name_of(table, column))) {
            table->layer = column;
        }
    }
}

/* Whether a header that is only a comment leaves the third column as the weight, which it is
 * without a header. It does not if it gives that column another role, or names a likelier one. */
static bool comment_allows_third(const evidence *seen) {
    const ec_table *table = seen->table;
    const ec_profile *third = &seen->columns[2];
    ec_text name = name_of(table, 2);
    if (!table->header_is_comment || third->numbers <= third->words ||
        ec_ends_in_header(&(ec_options){0}, &table->header).certainty == EC_NAMES_CERTAIN ||
        ec_is_non_weight_name(name)) {
        return false;
    }
    bool has_rival = seen->width > 3 && 2 * third->zeros > third->numbers;
    for (size_t column = 3; column < seen->width; column++) {
        has_rival |= ec_is_weight_like_name(name_of(table, column));
    }
    return !has_rival || ec_is_weight_like_name(name);
}

/* Returns the column that is the weight by its position, or EC_NO_COLUMN. */
static size_t weight_by_position(const evidence *seen) {
    const ec_table *table = seen->table;
    const ec_profile *third = &seen->columns[2];
    if (table->ends.source >= 2 || table->ends.target >= 2) {
        bool is_guessed = table->ends.certainty == EC_NAMES_UNKNOWN;
        return is_guessed ? trailing_weight(seen, table->ends) : EC_NO_COLUMN;
    }
    if (table->header.count > 0 && !comment_allows_third(seen)) {
        return EC_NO_COLUMN;
    }
    if (seen->reader->options->weight[0] || !ec_holds_times(third) ||
        (third->dates == 0 && third->numbers < MIN_EVIDENCE)) {
        return 2;
    }
    ec_offer(ec_warn(seen->reader->warnings, "doubtful-weights",
                     "The third column holds times, so every row weighs 1, and all times were read "
                     "as one graph. If that is right, add weight=none.%s",
                     third->dates ? "" : " If they are weights, add weight=3."),
             third->dates ? "weight=none" : "weight=none weight=3");
    return EC_NO_COLUMN;
}

static void place_weight(const evidence *seen) {
    ec_reader *reader = seen->reader;
    ec_table *table = seen->table;
    const char *given = reader->options->weight;
    bool takes_default = !given[0] || strcmp(given, "weight") == 0;
    bool is_nodexl = ec_name_is_one_of(name_of(table, table->ends.source), " vertex1 ");
    table->weight_rank = EC_CHOSEN_WEIGHT;
    if (given[0] && !ec_ignores_weights(reader->options)) {
        table->weight = ec_column_given(table, given);
    }
    if (table->weight == EC_NO_COLUMN && takes_default) {
        table->weight = ec_find_column(&table->header, " weight ");
    }
    if (table->weight == EC_NO_COLUMN && takes_default && is_nodexl) {
        table->weight = ec_find_column(&table->header, " edgeweight ");
    }
    if (table->weight == EC_NO_COLUMN && (!given[0] || strcmp(given, "value") == 0)) {
        table->weight = ec_find_column(&table->header, " value ");
        if (!given[0] && table->weight != EC_NO_COLUMN) {
            table->weight_rank = EC_VALUE_WEIGHT;
        }
    }
    if (table->weight != EC_NO_COLUMN || !takes_default) {
        return;
    }
    table->weight = weight_by_position(seen);
    ec_row first;
    ec_row_cursor rows = table->data;
    reader->weights.is_guessed = table->weight != EC_NO_COLUMN &&
                                 ec_next_row(&rows, &first, NULL) &&
                                 !ec_text_starts_any_case(ec_cell_at(&first, 2).text, "{");
    if (table->weight != EC_NO_COLUMN && table->weight != 2) {
        char digits[EC_DIGITS_SIZE];
        ec_set_name(reader->reading->settled.weight, ec_format_unsigned(table->weight + 1, digits));
    }
}

/* Whether most ends are codes of two capitals, in a file that R did not write. R quotes its header,
 * and would have quoted the code NA. */
static bool has_country_codes(const ec_table *table) {
    ec_row_cursor rows = ec_shortened(table->data);
    size_t codes = 0;
    size_t count = 0;
    for (ec_row row; count < EC_SAMPLE_ROWS && ec_next_row(&rows, &row, NULL); count++) {
        ec_text source = ec_cell_at(&row, table->ends.source).text;
        ec_text target = ec_cell_at(&row, table->ends.target).text;
        ec_text id = ec_text_is(source, "NA") ? target : source;
        codes += id.size == 2 && id.data[1] >= 'A' && id.data[1] <= 'Z' && !ec_text_is(id, "NA");
    }
    return 2 * codes > count && !ec_cell_is_quoted(ec_cell_at(&table->header, table->ends.source));
}

bool ec_choose_edge_roles(ec_reader *reader, ec_table *table, ec_error *error) {
    const ec_options *options = reader->options;
    ec_options *settled = &reader->reading->settled;
    evidence seen = {.reader = reader, .table = table};
    seen.width = table->header.count > 0 ? table->header.count : reader->width;
    seen.width = EC_MIN(seen.width, EC_MAX_CELLS - 2);
    ec_profile_columns(table->data, EC_PROFILE_ROWS, seen.columns, seen.width);
    while (seen.first + 2 < seen.width && is_index(table, seen.first)) {
        seen.first++;
    }
    table->ends = ec_ends_in_header(options, &table->header);
    reader->ends_lack_support = false;
    table->direction = ec_find_column(&table->header, " type ");
    table->interaction = ec_find_column(&table->header, EC_INTERACTION_NAMES);
    if (options->source[0] || options->target[0]) {
        if (!place_given_ends(&seen, error)) {
            return false;
        }
    } else if (table->ends.certainty < EC_NAMES_LIKELY && !guess_ends(&seen, error)) {
        return false;
    }
    find_time_and_layer(&seen);
    place_weight(&seen);
    table->na_is_id = has_country_codes(table);
    if (table->ends.source != table->ends.target) {
        char digits[EC_DIGITS_SIZE];
        ec_set_name(settled->source, ec_column_name(&table->header, table->ends.source, digits));
        ec_set_name(settled->target, ec_column_name(&table->header, table->ends.target, digits));
    }
    return true;
}

/* Counts the different ids in a column. With a graph, it counts those that the graph has. Without
 * one, it stops at the first repeat or gap, and *count is then 0. */
static bool count_ids(ec_reader *reader, const ec_table *table, size_t column, size_t max_rows,
                      size_t *count, ec_error *error) {
    ec_builder seen = {.reservation = reader->builder->reservation};
    bool has_graph = table->kind == EC_ROWS_OF_NODES;
    ec_row_cursor rows = table->data;
    ec_row row;
    bool ok = true;
    bool is_unique = true;
    for (size_t i = 0; ok && is_unique && i < max_rows && ec_next_row(&rows, &row, NULL); i++) {
        ec_text id = ec_cell_id(table, ec_cell_at(&row, column), &reader->scratch, NULL);
        uint32_t place = 0;
        if (id.size > 0 && id.size <= EC_MAX_ID_SIZE &&
            (!has_graph || ec_builder_find(reader->builder, id) != EC_NONE)) {
            ok = ec_builder_node(&seen, id, &place, error);
        }
        is_unique = has_graph || seen.node_count == i + 1;
    }
    *count = is_unique ? seen.node_count : 0;
    ec_builder_free(&seen);
    return ok;
}

/* Returns a column's claim to be the id, from 1 for the strongest to 4, or 0 for none. */
static int id_rank(const ec_table *table, size_t column, const ec_profile *values) {
    ec_text name = name_of(table, column);
    if (ec_text_is_any_case(name, "id")) {
        return 1;
    }
    if (table->kind == EC_ROWS_OF_NODES) {
        return column == 0 || ec_name_is_one_of(name, EC_ID_NAMES) ? 2 : 3;
    }
    if (values->words + values->dates > values->numbers) {
        return 2;
    }
    if (ec_name_is_one_of(name, " node nodeid vertex ")) {
        return 3;
    }
    return column == 0 && (is_index(table, 0) || ec_name_is_one_of(name, " index ")) ? 4 : 0;
}

bool ec_choose_id(ec_reader *reader, ec_table *table, size_t max_rows, size_t *matches,
                  ec_error *error) {
    bool has_graph = table->kind == EC_ROWS_OF_NODES;
    size_t width = EC_MIN(table->width, has_graph ? EC_MAX_ATTRIBUTES : EC_MAX_CELLS);
    size_t enough = has_graph ? reader->builder->node_count : 1;
    ec_profile columns[EC_MAX_CELLS] = {{0}};
    ec_profile_columns(table->data, EC_SAMPLE_ROWS, columns, width);
    *matches = 0;
    for (int rank = 1; rank <= 4; rank++) {
        for (size_t column = 0; column < width; column++) {
            /* Repeats in a column called id are an error, and no reason to choose another. */
            size_t count = 1;
            if (id_rank(table, column, &columns[column]) != rank) {
                continue;
            }
            if ((has_graph || rank > 1) &&
                !count_ids(reader, table, column, max_rows, &count, error)) {
                return false;
            }
            if (count > *matches || (has_graph && table->id == EC_NO_COLUMN)) {
                *matches = count;
                table->id = column;
            }
            if (*matches >= enough) {
                return true;
            }
        }
    }
    return true;
}

void ec_choose_label_roles(ec_table *table) {
    size_t first = is_index(table, 0) && table->header.count > 2 ? 1 : 0;
    table->id = ec_find_column(&table->header, EC_NODE_NAMES);
    table->label = ec_find_column(&table->header, EC_LABEL_NAMES);
    table->weight = table->is_download ? ec_find_column(&table->header, " share ") : EC_NO_COLUMN;
    if (table->label == EC_NO_COLUMN) {
        table->label = ec_find_column(&table->header, " label ");
    }
    if (table->id == EC_NO_COLUMN) {
        table->id = table->label == first ? first + 1 : first;
    }
    if (table->label == EC_NO_COLUMN) {
        table->label = table->id == first ? first + 1 : first;
    }
}

bool ec_is_feature(const ec_reader *reader, const ec_table *table, size_t column, ec_text name,
                   const ec_profile *values) {
    if (values->numbers <= values->words + values->dates || column == table->id ||
        ec_text_is_any_case(name, "id") ||
        (column == 0 && (is_index(table, 0) || ec_name_is_one_of(name, " index ")))) {
        return false;
    }
    if (!ec_name_is_one_of(name, " class label target cluster community ")) {
        return true;
    }
    ec_warn(reader->warnings, "ignored-column",
            "The column \"%.*s\" seems to hold known classes, so it is no feature. Rename it if it "
            "is one.",
            EC_QUOTE(name));
    return false;
}
