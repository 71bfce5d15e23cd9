#include "read/table/names.h"

#include "read/advice.h"

enum {
    MAX_PAIRED_COLUMNS = 64 /* later columns are not searched for paired names */
};

size_t ec_find_column(const ec_row *header, const char *names) {
    for (size_t column = 0; column < ec_stored_cells(header); column++) {
        if (ec_name_is_one_of(header->cells[column].text, names)) {
            return column;
        }
    }
    return EC_NO_COLUMN;
}

/* Whether the cell shows this name, apart from letter case and the doubling of its quotes. */
static bool shows_name(ec_cell cell, ec_text name) {
    char shown[EC_NAME_SIZE];
    size_t size = 0;
    for (size_t i = 0; i < cell.text.size; i++) {
        if (size + 1 == sizeof shown) {
            return false;
        }
        shown[size++] = cell.text.data[i];
        i += ec_cell_is_quoted(cell) && cell.text.data[i] == '"';
    }
    shown[size] = '\0';
    return ec_text_is_any_case(name, shown);
}

/* An exact match wins over one in another case. */
static size_t column_named(const ec_row *header, ec_text name) {
    size_t found = EC_NO_COLUMN;
    for (size_t column = 0; name.size > 0 && column < ec_stored_cells(header); column++) {
        if (ec_text_equal(header->cells[column].text, name)) {
            return column;
        }
        if (found == EC_NO_COLUMN && shows_name(header->cells[column], name)) {
            found = column;
        }
    }
    /* A header that is a comment shows its mark as part of the first name. */
    if (found == EC_NO_COLUMN && name.size > 1 && name.data[0] == '#' && header->count > 0 &&
        shows_name(header->cells[0], ec_text_trim(ec_text_after(name, 1)))) {
        return 0;
    }
    return found;
}

size_t ec_column_given(const ec_table *table, const char *value) {
    uint64_t number = 0;
    size_t named = column_named(&table->header, ec_text_of(value));
    if (named == EC_NO_COLUMN &&
        ec_parse_unsigned(ec_text_of(value), EC_MIN(table->width, EC_MAX_CELLS), &number) &&
        number > 0) {
        return number - 1;
    }
    return named;
}

ec_text ec_column_name(const ec_row *header, size_t column, char digits[EC_DIGITS_SIZE]) {
    ec_text name = ec_cell_at(header, column).text;
    if (name.size < EC_NAME_SIZE && column_named(header, name) == column) {
        return name;
    }
    return ec_format_unsigned(column + 1, digits);
}

ec_named_ends ec_ends_in_header(const ec_options *options, const ec_row *header) {
    ec_text source = ec_text_of(options->source);
    ec_text target = ec_text_of(options->target);
    ec_named_ends ends = {.certainty = EC_NAMES_CERTAIN,
                          .source = column_named(header, source),
                          .target = column_named(header, target)};
    if (ends.source != EC_NO_COLUMN && ends.target != EC_NO_COLUMN && !ec_is_numeral(source) &&
        !ec_is_numeral(target)) {
        return ends;
    }
    ec_text names[EC_MAX_CELLS];
    for (size_t column = 0; column < ec_stored_cells(header); column++) {
        names[column] = header->cells[column].text;
    }
    ends = header->count < 2 ? (ec_named_ends){0} : ec_find_ends(names, ec_stored_cells(header));
    size_t joined = ec_find_column(header, " name sharedname ");
    if (ends.certainty < EC_NAMES_LIKELY && joined != EC_NO_COLUMN &&
        ec_find_column(header, EC_INTERACTION_NAMES) != EC_NO_COLUMN) {
        return (ec_named_ends){.certainty = EC_NAMES_CERTAIN, .source = joined, .target = joined};
    }
    return ends;
}

bool ec_find_paired_names(const ec_row *header, ec_named_ends *pair) {
    size_t count = EC_MIN(header->count, MAX_PAIRED_COLUMNS);
    for (; pair->source < count; pair->source++) {
        ec_text name = header->cells[pair->source].text;
        for (pair->target = 0; pair->target < count; pair->target++) {
            ec_text other = header->cells[pair->target].text;
            /* A third name, as in friend1, friend2 and friend3, makes a series and not a pair. */
            if (ec_are_paired_names(name, other) &&
                !ec_continues_series(other, ec_cell_at(header, pair->target + 1).text)) {
                return true;
            }
        }
    }
    return false;
}

bool ec_refuse_column(const ec_table *table, const char *option, const char *value, size_t taken,
                      ec_error *error) {
    ec_error_set(error, EC_INVALID, "missing-column",
                 "The table has no column \"%s\". Give a name from the header, or a number from 1 "
                 "to %zu:",
                 value, table->width);
    for (size_t column = 0; column < EC_MIN(table->width, EC_MAX_ATTRIBUTES); column++) {
        char digits[EC_DIGITS_SIZE];
        if (column != taken) {
            ec_advise_choice(error, option, ec_column_name(&table->header, column, digits));
        }
    }
    return false;
}

void ec_offer_ends(const ec_table *table, ec_named_ends ends, size_t weight, ec_choices *choices,
                   char *message, size_t capacity) {
    static const char *const options[] = {"source", "target", "weight"};
    size_t columns[] = {ends.source, ends.target, weight};
    char digits[EC_COUNT(options)][EC_DIGITS_SIZE];
    ec_choice choice = {0};
    for (size_t i = 0; i < EC_COUNT(options) && columns[i] != EC_NO_COLUMN; i++) {
        ec_text name = ec_column_name(&table->header, columns[i], digits[i]);
        ec_add_setting(&choice, options[i], name);
        ec_spell_option(message, capacity, options[i], name);
    }
    ec_offer_choice(choices, &choice);
}
