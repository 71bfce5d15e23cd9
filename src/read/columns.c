#include "read/columns.h"

#include <ctype.h>
#include <string.h>

enum {
    LONGEST_NAME = 24
};

/* In order of preference. A pair is taken whole, so that no id is matched with a name. */
static const char *const end_names[][2] = {
    {" source ", " target "},
    {" from ", " to "},
    {" sourceid ", " targetid "},
    {" sourcenode ", " targetnode "},
    {" fromnodeid fromnode fromid ", " tonodeid tonode toid "},
    {" src source origin from ", " dst dest destination tgt trg target to "},
};

static bool is_one_of(ec_text cell, const char *names) {
    char word[LONGEST_NAME + 3] = " ";
    size_t size = 1;
    for (size_t i = 0; i < cell.size && size <= LONGEST_NAME; i++) {
        if (isalnum((unsigned char)cell.data[i])) {
            word[size++] = (char)tolower((unsigned char)cell.data[i]);
        }
    }
    word[size] = ' ';
    return strstr(names, word) != NULL;
}

size_t ec_find_column(const ec_row *header, const char *names) {
    for (size_t column = 0; column < EC_MIN(header->count, EC_MAX_CELLS); column++) {
        if (is_one_of(header->cells[column].text, names)) {
            return column;
        }
    }
    return EC_NO_COLUMN;
}

bool ec_cell_is_numeric(ec_cell cell) {
    bool has_digit = false;
    for (size_t i = 0; i < cell.text.size; i++) {
        has_digit |= ec_is_digit(cell.text.data[i]);
        if (!strchr("0123456789.,+-eE", cell.text.data[i])) {
            return false;
        }
    }
    return has_digit && (cell.text.data[0] | 0x20) != 'e';
}

bool ec_name_ends(ec_table *table) {
    for (size_t i = 0; i < EC_COUNT(end_names); i++) {
        table->source = ec_find_column(&table->header, end_names[i][0]);
        table->target = ec_find_column(&table->header, end_names[i][1]);
        if (table->source != EC_NO_COLUMN && table->target != EC_NO_COLUMN) {
            return true;
        }
    }
    return false;
}

static void warn_of_unused_numbers(const ec_reader *reader, const ec_table *table,
                                   const ec_row *first_row) {
    for (size_t column = 0; column < EC_MIN(table->header.count, EC_MAX_CELLS); column++) {
        ec_text name = table->header.cells[column].text;
        if (column != table->source && column != table->target && name.size > 0 &&
            !is_one_of(name, " id index key ") &&
            ec_cell_is_numeric(ec_cell_at(first_row, column))) {
            ec_warn(
                reader->warnings, "unused-column",
                "No column is named weight or value, so every edge weighs 1. To use \"%.*s\", name "
                "it in the weight option.",
                EC_QUOTE(name));
        }
    }
}

void ec_name_weight(ec_reader *reader, ec_table *table, const ec_row *first_row) {
    const ec_row *header = &table->header;
    const char *name = reader->options->weight;
    if (name[0]) {
        for (size_t column = EC_MIN(header->count, EC_MAX_CELLS); column-- > 0;) {
            table->weight =
                ec_text_is_any_case(header->cells[column].text, name) ? column : table->weight;
        }
        return;
    }
    table->weight = ec_find_column(header, " weight ");
    if (table->weight == EC_NO_COLUMN) {
        table->weight = ec_find_column(header, " value ");
        reader->weight_used = "value";
    }
    if (table->weight == EC_NO_COLUMN) {
        warn_of_unused_numbers(reader, table, first_row);
    }
}
