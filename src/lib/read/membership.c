#include "read/membership.h"

#include "detect/start.h"
#include "read/advice.h"
#include "read/json/fields.h"
#include "read/table/cell_values.h"
#include "read/table/columns.h"

#define NODE_NAMES " node id name nodeid vertex "
#define LABEL_NAMES                                                                                \
    " community cluster group class membership partition module modularityclass category "

uint32_t ec_label_of(const ec_membership *membership, ec_text id) {
    uint32_t place = ec_builder_find(&membership->ids, id);
    return place == EC_NONE ? EC_NONE
                            : ((const uint32_t *)(const void *)membership->labels.data)[place];
}

bool ec_membership_add(ec_membership *membership, ec_text id, ec_text name, ec_error *error) {
    uint32_t known = membership->ids.node_count;
    uint32_t place = 0;
    uint32_t label = 0;
    if (!ec_builder_node(&membership->names, name, &label, error) ||
        !ec_builder_node(&membership->ids, id, &place, error)) {
        return false;
    }
    if (place < known) {
        return ec_label_of(membership, id) == label ||
               EC_FAIL(error, EC_INVALID, "invalid-membership",
                       "Node \"%.*s\" has two labels. Keep one.", EC_QUOTE(id));
    }
    ec_buffer_append(&membership->labels, &label, sizeof label);
    return ec_buffer_ok(&membership->labels, error);
}

void ec_membership_free(ec_membership *membership) {
    ec_builder_free(&membership->ids);
    ec_builder_free(&membership->names);
    ec_buffer_free(&membership->labels);
}

bool ec_read_json_membership(ec_text text, ec_text object, ec_membership *membership,
                             ec_error *error) {
    ec_buffer scratch[2] = {{0}};
    const char *place = object.data;
    bool ok = ec_json_is_object(object) ||
              EC_FAIL(error, EC_INVALID, "invalid-membership",
                      "A membership is an object of node and label, such as {\"a\": 0, \"b\": 1}.");
    for (ec_json_cursor member = ec_json_enter(object); ok && ec_json_next(&member);) {
        ec_text name = member.value;
        place = name.data;
        bool is_truth = ec_text_is(name, "true") || ec_text_is(name, "false");
        ok =
            (!ec_json_is_container(name) ||
             EC_FAIL(error, EC_INVALID, "invalid-membership",
                     "A node's label is a number or a string, not %.*s.", EC_QUOTE(name))) &&
            (!ec_json_has_value(name) ||
             ((is_truth || ec_json_id(name, &scratch[1], &name, error)) &&
              ec_membership_add(membership, ec_json_string(member.key, &scratch[0]), name, error)));
    }
    if (!ok && error->kind == EC_INVALID) {
        ec_json_locate(text, place, error);
    }
    ok = ok && ec_buffer_ok(&scratch[0], error);
    ec_buffer_free(&scratch[0]);
    ec_buffer_free(&scratch[1]);
    return ok;
}

bool ec_read_json_ids(ec_text text, ec_text list, ec_builder *ids, ec_error *error) {
    ec_buffer scratch = {0};
    bool ok = true;
    for (ec_json_cursor item = ec_json_enter(list); ok && ec_json_next(&item);) {
        ec_text id;
        uint32_t place = 0;
        ok =
            ec_json_id(item.value, &scratch, &id, error) && ec_builder_node(ids, id, &place, error);
        if (!ok && error->kind == EC_INVALID) {
            ec_json_locate(text, item.value.data, error);
        }
    }
    ok = ok && ec_buffer_ok(&scratch, error);
    ec_buffer_free(&scratch);
    return ok;
}

/* Says whether the row is a header. One in other words names no node, and so does no harm. */
static bool find_columns(const ec_row *row, size_t columns[2]) {
    size_t node = ec_find_column(row, NODE_NAMES);
    size_t label = ec_find_column(row, LABEL_NAMES);
    label = label == EC_NO_COLUMN ? ec_find_column(row, " label ") : label;
    bool has_index = row->cells[0].text.size == 0 && row->count > 2;
    columns[0] = node != EC_NO_COLUMN ? node : label == has_index ? has_index + 1U : has_index;
    columns[1] = label != EC_NO_COLUMN     ? label
                 : columns[0] == has_index ? has_index + 1U
                                           : has_index;
    return node != EC_NO_COLUMN || label != EC_NO_COLUMN || row->cells[0].text.size == 0;
}

/* Undoes the ' that our own CSV puts before what a spreadsheet would run. */
static ec_text unguarded(ec_cell cell, ec_text id) {
    return cell.quoted && id.size > 1 && id.data[0] == '\'' &&
                   ec_text_contains(ec_text_of("=+-@"), (char[]){id.data[1], 0})
               ? ec_text_after(id, 1)
               : id;
}

static bool place_given(const ec_row *header, const char *option, const char *value, size_t *column,
                        ec_error *error) {
    ec_table table = {.header = *header, .width = header->count};
    *column = value[0] ? ec_column_given(&table, value) : *column;
    if (*column != EC_NO_COLUMN) {
        return true;
    }
    ec_error_set(error, EC_INVALID, "missing-column",
                 "The table has no column \"%s\". It has:", value);
    ec_advise_columns(error, option, header);
    return false;
}

/* A table of nodes has many columns that could be meant, and its "Label" mostly holds names. */
static bool doubt_column(const ec_row *header, const size_t columns[2],
                         const ec_membership *membership, ec_warnings *warnings, ec_error *error) {
    char choices[sizeof warnings->items->detail / 2] = "";
    size_t count = 0;
    for (size_t i = 0; i < EC_MIN(header->count, EC_MAX_ATTRIBUTES); i++) {
        if (i != columns[0] && header->cells[i].text.size > 0) {
            ec_spell_option(choices, sizeof choices, "column", header->cells[i].text);
            count++;
        }
    }
    ec_text name = ec_cell_at(header, columns[1]).text;
    if (count < 2 || ec_name_is_one_of(name, LABEL_NAMES)) {
        return true;
    }
    if (membership->names.node_count == membership->ids.node_count &&
        membership->ids.node_count > 2) {
        return EC_FAIL(error, EC_INVALID, "invalid-membership",
                       "No two nodes have the same \"%.*s\". Say which column holds the groups:%s",
                       EC_QUOTE(name), choices);
    }
    ec_warn(warnings, "assumed-column",
            "The labels were taken from \"%.*s\". Say which with one of:%s", EC_QUOTE(name),
            choices);
    return true;
}

bool ec_read_table_membership(ec_text text, ec_label_columns given, ec_membership *membership,
                              ec_warnings *warnings, ec_error *error) {
    ec_options options = {0};
    ec_reader readers[2] = {{text, .options = &options, .warnings = warnings},
                            {text, .warnings = warnings}};
    ec_row_cursor cursor = ec_first_row(readers);
    size_t columns[2] = {0, 1};
    bool ok = true;
    ec_row header = {0};
    ec_row_cursor after = cursor;
    for (size_t titles = 0;
         ec_next_row(&after, &header, NULL) && header.count == 1 && titles < EC_MAX_TITLE_ROWS;
         titles++) {
        cursor = after;
    }
    size_t width = EC_MAX(header.count, 2);
    bool has_header =
        header.count > 1 && (find_columns(&header, columns) ||
                             (given.label[0] && !ec_is_numeral(ec_text_of(given.label))));
    cursor = has_header ? after : cursor;
    ok = place_given(&header, "node_id", given.node, &columns[0], error) &&
         place_given(&header, "column", given.label, &columns[1], error);
    for (ec_row row; ok && ec_next_row(&cursor, &row, NULL);) {
        ec_cell node = ec_cell_at(&row, columns[0]);
        ec_cell label = ec_cell_at(&row, columns[1]);
        ok = (!row.bad_quote && row.count <= width && node.text.size > 0) ||
             EC_FAIL(error, EC_UNPARSABLE, "invalid-membership",
                     "Line %zu is not a node and its label. Quote any that holds the separator.",
                     row.line);
        ok = ok && (label.text.size == 0 || (!label.quoted && ec_text_is(label.text, "NA")) ||
                    ec_membership_add(membership, unguarded(node, ec_cell_id(&readers[0], node)),
                                      ec_cell_id(&readers[1], label), error));
        if (!ok) {
            error->line = row.line;
            error->column = 1;
        }
    }
    ok = ok && (!has_header || given.label[0] ||
                doubt_column(&header, columns, membership, warnings, error));
    for (size_t i = 0; i < EC_COUNT(readers); i++) {
        ok = ok && ec_buffer_ok(&readers[i].scratch, error);
        ec_reader_free(&readers[i]);
    }
    return ok;
}

bool ec_parse_community_number(ec_text label, uint32_t *number) {
    uint64_t value = 0;
    bool is_number = ec_parse_unsigned(label, EC_MAX_NUMBER - 1, &value) &&
                     (label.data[0] != '0' || label.size == 1);
    *number = (uint32_t)value;
    return is_number;
}
