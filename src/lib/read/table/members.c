#include "read/table/members.h"

#include "read/edges.h"
#include "read/table/cells.h"
#include "read/table/header.h"
#include "read/table/names.h"

#include <ctype.h>
#include <string.h>

typedef struct {
    ec_reader *reader;
    ec_table table;
    size_t column;
    char mark;          /* between members */
    ec_buffer members;  /* uint32_t: those of the row at hand */
    ec_buffer last_row; /* size_t: for each node, the line that last listed it */
} lists;

/* Returns what separates the members: a semicolon if any cell has one, else a bar, else a comma. */
static char choose_mark(const lists *state) {
    char mark = ',';
    ec_row_cursor cursor = state->table.data;
    for (ec_row row; mark != ';' && ec_next_row(&cursor, &row, NULL);) {
        ec_text cell = ec_cell_at(&row, state->column).text;
        if (ec_text_contains(cell, ";")) {
            mark = ';';
        } else if (ec_text_contains(cell, "|")) {
            mark = '|';
        }
    }
    return mark;
}

/* Whether the text is like "A.B." or "Jr.", which belong to the name before the comma. */
static bool is_initials(ec_text text) {
    text = ec_text_trim(text);
    for (size_t i = 0; i < text.size; i++) {
        if (islower((unsigned char)text.data[i]) || ec_is_digit(text.data[i]) ||
            (i > 0 && isalpha((unsigned char)text.data[i]) &&
             isalpha((unsigned char)text.data[i - 1]))) {
            return ec_text_is(text, "Jr.");
        }
    }
    return ec_text_contains(text, ".");
}

static ec_text take_member(ec_text *rest, char mark) {
    ec_text member = ec_text_take(rest, mark);
    for (ec_text ahead = *rest, next;
         mark == ',' && is_initials(next = ec_text_take(&ahead, mark));) {
        member.size = (size_t)(next.data + next.size - member.data);
        *rest = ahead;
    }
    return ec_text_trim(member);
}

static bool list_members(lists *state, const ec_row *row, ec_error *error) {
    ec_reader *reader = state->reader;
    state->members.size = 0;
    ec_cell cell = ec_cell_at(row, state->column);
    if (cell.type == EC_CELL_MISSING) {
        return true;
    }
    for (ec_text rest = ec_cell_value(cell, &reader->scratch); rest.size > 0;) {
        ec_text id = take_member(&rest, state->mark);
        uint32_t node = 0;
        if (ec_cell_is_missing((ec_cell){.text = id}, false) ||
            ec_text_starts_any_case(id, "[No author")) {
            continue;
        }
        if (!ec_builder_node(reader->builder, id, &node, error)) {
            return false;
        }
        ec_buffer_append(&state->last_row, &(size_t){0},
                         node * sizeof(size_t) == state->last_row.size ? sizeof(size_t) : 0);
        if (!ec_buffer_ok(&state->last_row, error)) {
            return false;
        }
        size_t *line = (size_t *)(void *)state->last_row.data + node;
        ec_buffer_append(&state->members, &node, *line == row->line ? 0 : sizeof node);
        *line = row->line;
    }
    return ec_buffer_ok(&state->members, error) && ec_buffer_ok(&reader->scratch, error);
}

static bool link_members(const lists *state, const ec_row *row, ec_error *error) {
    ec_reader *reader = state->reader;
    const uint32_t *members = (const void *)state->members.data;
    size_t count = state->members.size / sizeof *members;
    ec_cell weight = ec_cell_at(row, state->table.weight);
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        for (size_t j = i + 1; ok && j < count; j++) {
            ok = ec_set_next_weight_from(reader, EC_CHOSEN_WEIGHT, weight, error) &&
                 ec_add_edge(reader, members[i], members[j], error);
        }
    }
    return ok;
}

/* Whether the row is the last, and has the word Total in place of a list, beside other columns. */
static bool is_total_row(const lists *state, const ec_row *row, ec_row_cursor after) {
    return !ec_enter_row(&after) && row->count > 1 &&
           ec_text_is_any_case(ec_cell_at(row, state->column).text, "total");
}

/* The first pass only counts the pairs, so that too many are refused before any is made. */
static bool pass_rows(lists *state, bool links, ec_error *error) {
    ec_row_cursor cursor = state->table.data;
    if (state->last_row.size > 0) {
        memset(state->last_row.data, 0, state->last_row.size);
    }
    bool ok = true;
    for (ec_row row; ok && ec_next_row(&cursor, &row, NULL);) {
        state->reader->place = ec_cell_at(&row, state->column).text.data;
        if (is_total_row(state, &row, cursor)) {
            ec_warn(state->reader->warnings, "skipped-margins",
                    "The last row holds totals, so it lists no members.");
            break;
        }
        ok = ec_check_row(state->reader, &state->table, &row, error) &&
             list_members(state, &row, error);
        uint64_t count = state->members.size / sizeof(uint32_t);
        if (ok && count > 1) {
            ok = links ? link_members(state, &row, error)
                       : ec_charge_pairs(state->reader, count * (count - 1) / 2, error);
        }
    }
    return ok;
}

bool ec_read_member_lists(ec_reader *reader, ec_error *error) {
    ec_options *settled = &reader->reading->settled;
    lists state = {.reader = reader};
    if (reader->options->source[0] || reader->options->target[0]) {
        return EC_FAIL(error, EC_INVALID, "conflicting-options",
                       "With members, there is no source or target. Leave them out.");
    }
    ec_find_header(reader, EC_ROWS_OF_MEMBERS, &state.table);
    state.column = ec_column_given(&state.table, reader->options->members);
    if (state.column == EC_NO_COLUMN) {
        ec_row_cursor top = state.table.header_at;
        ec_next_row(&top, &state.table.header, NULL);
        state.table.width = state.table.header.count;
        return ec_refuse_column(&state.table, "members", reader->options->members, EC_NO_COLUMN,
                                error);
    }
    state.mark = choose_mark(&state);
    if (!reader->options->weight[0]) {
        state.table.weight = ec_find_column(&state.table.header, " weight ");
    } else if (!ec_ignores_weights(reader->options)) {
        state.table.weight = ec_column_given(&state.table, reader->options->weight);
    }
    bool ok = pass_rows(&state, false, error) && pass_rows(&state, true, error);
    ec_mark_all_undirected(reader);
    reader->has_edge_list = true;
    reader->repeats_edges = true;
    memcpy(settled->members, reader->options->members, sizeof settled->members);
    if (!reader->is_json) {
        settled->header = state.table.header.count > 0 ? EC_TRUE : EC_FALSE;
        settled->separator = state.table.data.separator;
    }
    ec_buffer_free(&state.members);
    ec_buffer_free(&state.last_row);
    return ok;
}
