#include "read/table/columns.h"

#include "read/advice.h"
#include "read/edges.h"

#include <string.h>

#define INTERACTION_NAMES " interaction sharedinteraction "

size_t ec_find_column(const ec_row *header, const char *names) {
    for (size_t column = 0; column < EC_MIN(header->count, EC_MAX_CELLS); column++) {
        if (ec_name_is_one_of(header->cells[column].text, names)) {
            return column;
        }
    }
    return EC_NO_COLUMN;
}

static size_t column_named(const ec_row *header, ec_text name) {
    size_t found = EC_NO_COLUMN;
    char wanted[EC_NAME_SIZE];
    ec_set_name(wanted, name);
    for (size_t column = 0; wanted[0] && column < EC_MIN(header->count, EC_MAX_CELLS); column++) {
        if (ec_text_equal(header->cells[column].text, name)) {
            return column;
        }
        found = found == EC_NO_COLUMN && ec_text_is_any_case(header->cells[column].text, wanted)
                    ? column
                    : found;
    }
    return found;
}

/* A name wins over a number, since a column may be named 2020. */
size_t ec_column_given(const ec_table *table, const char *option) {
    uint64_t number = 0;
    size_t named = column_named(&table->header, ec_text_of(option));
    return named == EC_NO_COLUMN &&
                   ec_parse_unsigned(ec_text_of(option), EC_MIN(table->width, EC_MAX_CELLS),
                                     &number) &&
                   number > 0
               ? number - 1
               : named;
}

static ec_named_ends ends_by_vocabulary(const ec_row *header) {
    ec_text names[EC_MAX_CELLS];
    size_t count = EC_MIN(header->count, EC_MAX_CELLS);
    for (size_t column = 0; column < count; column++) {
        names[column] = header->cells[column].text;
    }
    ec_named_ends ends = count < 2 ? (ec_named_ends){0} : ec_find_ends(names, count);
    size_t joined = ec_find_column(header, " name sharedname ");
    if (ends.certainty < EC_NAMES_LIKELY && joined != EC_NO_COLUMN &&
        ec_find_column(header, INTERACTION_NAMES) != EC_NO_COLUMN) {
        return (ec_named_ends){.certainty = EC_NAMES_CERTAIN, .source = joined, .target = joined};
    }
    return ends;
}

ec_named_ends ec_ends_in_header(const ec_options *options, const ec_row *header) {
    ec_text source = ec_text_of(options->source);
    ec_text target = ec_text_of(options->target);
    ec_named_ends given = {EC_NAMES_CERTAIN, column_named(header, source),
                           column_named(header, target)};
    bool has_names = given.source != EC_NO_COLUMN && given.target != EC_NO_COLUMN &&
                     !ec_is_numeral(source) && !ec_is_numeral(target);
    return has_names ? given : ends_by_vocabulary(header);
}

ec_text ec_column_name(const ec_row *header, size_t column, char digits[EC_DIGITS_SIZE]) {
    ec_text name = ec_cell_at(header, column).text;
    return column_named(header, name) == column ? name : ec_format_unsigned(column + 1, digits);
}

void ec_advise_columns(ec_error *error, const char *option, const ec_row *header) {
    for (size_t column = 0; column < EC_MIN(header->count, EC_MAX_ATTRIBUTES); column++) {
        if (header->cells[column].text.size > 0) {
            ec_advise_choice(error, option, header->cells[column].text);
        }
    }
}

/* pandas and R write the row numbers first. A column "id" before one other is an end. */
static size_t first_data_column(const ec_row *header) {
    size_t first = 0;
    while (first + 2 < EC_MIN(header->count, EC_MAX_CELLS) &&
           (header->cells[first].text.size == 0 ||
            ec_name_is_one_of(header->cells[first].text, " unnamed0 unnamed01 "))) {
        first++;
    }
    return first;
}

static bool place_unnamed_ends(ec_reader *reader, ec_table *table, ec_error *error) {
    const ec_row *header = &table->header;
    size_t first = first_data_column(header);
    bool has_row_ids =
        header->count > first + 2 && ec_is_row_number_name(ec_cell_at(header, first).text);
    ec_named_ends possible = table->ends;
    if (possible.certainty == EC_NAMES_POSSIBLE &&
        EC_MIN(possible.source, possible.target) <= first + has_row_ids &&
        EC_MAX(possible.source, possible.target) <= first + has_row_ids + 1) {
        return true;
    }
    table->ends = (ec_named_ends){EC_NAMES_UNKNOWN, first, first + 1};
    reader->ends_are_guessed = true;
    if (header->count == 0) {
        return true;
    }
    if (ec_find_column(header, " weight value id label type ") <= first + 1) {
        return EC_FAIL_AT(reader, header->start, error, EC_INVALID, "missing-column",
                          "Line %zu is a header that does not name the ends of the edges. Name "
                          "them with source= and target=.",
                          header->line);
    }
    bool has_choice =
        header->count > first + 2 + (ec_find_column(header, " weight value ") != EC_NO_COLUMN);
    if (reader->options->header == EC_AUTO || has_choice) {
        ec_warn(reader->warnings, "assumed-header",
                "The columns \"%.*s\" and \"%.*s\" of the header were taken for the ends of the "
                "edges. Choose with source= and target=, header=false or input_format=matrix. If "
                "they are two kinds of node, add bipartite=true.",
                EC_QUOTE(ec_cell_at(header, first).text),
                EC_QUOTE(ec_cell_at(header, first + 1).text));
    }
    return true;
}

static bool place_given_ends(ec_reader *reader, ec_table *table, ec_error *error) {
    const char *names[] = {reader->options->source, reader->options->target};
    size_t first = first_data_column(&table->header);
    bool named = table->ends.certainty >= EC_NAMES_LIKELY;
    size_t usual[] = {named ? table->ends.source : first, named ? table->ends.target : first + 1};
    size_t ends[] = {ec_column_given(table, names[0]), ec_column_given(table, names[1])};
    for (size_t side = 0; side < 2; side++) {
        if (!names[side][0]) {
            ends[side] = usual[side] == ends[!side] ? usual[!side] : usual[side];
        } else if (ends[side] == EC_NO_COLUMN) {
            return EC_FAIL(error, EC_INVALID, "missing-column",
                           "The table has no column \"%s\". Give %s= a name from the header, or a "
                           "number from 1 to %zu.",
                           names[side], side ? "target" : "source", table->width);
        }
    }
    table->ends = (ec_named_ends){EC_NAMES_CERTAIN, ends[0], ends[1]};
    return ends[0] != ends[1] || EC_FAIL(error, EC_INVALID, "invalid-option",
                                         "source and target are the same column. Choose two.");
}

/* A comment that names columns in words of its own leaves the third what it is without one. */
static bool third_is_weight(const ec_table *table, const ec_row *first_row) {
    bool is_free = table->ends.source < 2 && table->ends.target < 2;
    return is_free && (table->header.count == 0 ||
                       (table->header_is_comment &&
                        ends_by_vocabulary(&table->header).certainty != EC_NAMES_CERTAIN &&
                        ec_cell_is_numeric(ec_cell_at(first_row, 2)) &&
                        !ec_is_non_weight_name(ec_cell_at(&table->header, 2).text)));
}

static void place_weight(ec_reader *reader, ec_table *table, const ec_row *first_row) {
    const char *given = reader->options->weight;
    table->weight_rank = EC_CHOSEN_WEIGHT;
    table->weight = given[0] && !ec_ignores_weights(reader->options) ? ec_column_given(table, given)
                                                                     : EC_NO_COLUMN;
    if (table->weight == EC_NO_COLUMN && (!given[0] || strcmp(given, "weight") == 0)) {
        table->weight = ec_find_column(&table->header, " weight ");
    }
    if (table->weight == EC_NO_COLUMN && (!given[0] || strcmp(given, "value") == 0)) {
        table->weight = ec_find_column(&table->header, " value ");
        table->weight_rank =
            given[0] || table->weight == EC_NO_COLUMN ? EC_CHOSEN_WEIGHT : EC_VALUE_WEIGHT;
    }
    if (table->weight == EC_NO_COLUMN && (!given[0] || strcmp(given, "weight") == 0) &&
        third_is_weight(table, first_row)) {
        table->weight = 2;
        reader->weights.is_guessed = !ec_text_starts_any_case(ec_cell_at(first_row, 2).text, "{");
    }
}

bool ec_choose_columns(ec_reader *reader, ec_table *table, const ec_row *first_row,
                       ec_error *error) {
    const ec_options *options = reader->options;
    ec_options *settled = &reader->reading->settled;
    table->ends = ec_ends_in_header(options, &table->header);
    table->type = ec_find_column(&table->header, " type ");
    if (options->source[0] || options->target[0] ? !place_given_ends(reader, table, error)
                                                 : table->ends.certainty < EC_NAMES_LIKELY &&
                                                       !place_unnamed_ends(reader, table, error)) {
        return false;
    }
    place_weight(reader, table, first_row);
    char digits[EC_DIGITS_SIZE];
    table->has_joined_ends = table->ends.source == table->ends.target;
    table->interaction = ec_find_column(&table->header, INTERACTION_NAMES);
    if (!table->has_joined_ends) {
        ec_set_name(settled->source, ec_column_name(&table->header, table->ends.source, digits));
        ec_set_name(settled->target, ec_column_name(&table->header, table->ends.target, digits));
    }
    settled->header = table->skips_rows ? EC_TRUE : EC_FALSE;
    settled->separator = table->data.separator;
    return true;
}

bool ec_check_row(ec_reader *reader, const ec_table *table, const ec_row *row, ec_error *error) {
    if (row->bad_quote) {
        return EC_FAIL_AT(reader, row->bad_quote, error, EC_UNPARSABLE, "invalid-quote",
                          "Line %zu has a quote that is not closed where its cell ends. Write a "
                          "quote within quotes twice.",
                          row->line);
    }
    return row->count <= table->width ||
           EC_FAIL_AT(reader, ec_cell_at(row, table->width).text.data, error, EC_UNPARSABLE,
                      "too-many-columns",
                      "Line %zu has %zu cells, but the table has %zu columns. List one edge a row, "
                      "and quote any id or decimal number that holds the separator. If a row lists "
                      "a node's neighbours, use input_format=adjacency.",
                      row->line, row->count, table->width);
}
