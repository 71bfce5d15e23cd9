#include "read/membership.h"

#include "detect/start.h"
#include "read/advice.h"
#include "read/json/fields.h"
#include "read/table/cells.h"
#include "read/table/header.h"
#include "read/table/roles.h"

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

/* Warns that the column of labels was guessed, if there are several and its name is not a usual
 * one. Fails if no two nodes share a label, since a node table's "Label" mostly holds names. */
static bool doubt_column(const ec_table *table, const ec_membership *membership,
                         ec_warnings *warnings, ec_error *error) {
    char advice[sizeof warnings->items->detail / 2] = "";
    ec_choices choices = {0};
    size_t count = 0;
    bool is_refused = membership->names.node_count == membership->ids.node_count &&
                      membership->ids.node_count > 2;
    ec_text name = ec_cell_at(&table->header, table->label).text;
    ec_offer_value(is_refused ? NULL : &choices, "column", name);
    for (size_t i = 0; i < EC_MIN(table->header.count, EC_MAX_ATTRIBUTES); i++) {
        ec_text other = table->header.cells[i].text;
        if (i != table->id && other.size > 0) {
            ec_spell_option(advice, sizeof advice, "column", other);
            ec_offer_value(i == table->label ? NULL : &choices, "column", other);
            count++;
        }
    }
    if (count < 2 || ec_name_is_one_of(name, EC_LABEL_NAMES)) {
        return true;
    }
    if (is_refused) {
        ec_error_set(error, EC_INVALID, "invalid-membership",
                     "No two nodes have the same \"%.*s\". Say which column holds the groups:%s",
                     EC_QUOTE(name), advice);
        error->choices = choices;
        return false;
    }
    ec_set_choices(ec_warn(warnings, "assumed-column",
                           "The labels were taken from \"%.*s\". Say which with one of:%s",
                           EC_QUOTE(name), advice),
                   &choices);
    return true;
}

/* Moves a role to the column that an option names, if it was given. */
static bool place_given(const ec_table *table, const char *option, const char *value, size_t other,
                        size_t *column, ec_error *error) {
    if (value[0]) {
        *column = ec_column_given(table, value);
    }
    return *column != EC_NO_COLUMN || ec_refuse_column(table, option, value, other, error);
}

/* A cover has a row for each community of a node. This moves past those rows, and leaves the one
 * with the largest share in *row. */
static void take_largest_share(const ec_table *table, ec_row_cursor *cursor, ec_row *row) {
    ec_row_cursor ahead = *cursor;
    for (ec_row next;
         ec_next_row(&ahead, &next, NULL) &&
         ec_text_equal(ec_cell_at(&next, table->id).text, ec_cell_at(row, table->id).text);
         *cursor = ahead) {
        double shares[2] = {0};
        if (ec_parse_decimal(ec_cell_at(row, table->weight).text, &shares[0]) &&
            ec_parse_decimal(ec_cell_at(&next, table->weight).text, &shares[1]) &&
            shares[1] > shares[0]) {
            *row = next;
        }
    }
}

static bool read_labels(const ec_table *table, ec_membership *membership, ec_warnings *warnings,
                        ec_error *error) {
    ec_buffer scratch[2] = {{0}};
    ec_row_cursor cursor = table->data;
    bool ok = true;
    for (ec_row row; ok && ec_next_row(&cursor, &row, NULL);) {
        if (table->weight != EC_NO_COLUMN) {
            take_largest_share(table, &cursor, &row);
        }
        ec_cell node = ec_cell_at(&row, table->id);
        ec_cell label = ec_cell_at(&row, table->label);
        if (row.bad_quote || row.count > table->width || node.text.size == 0) {
            ok =
                EC_FAIL(error, EC_UNPARSABLE, "invalid-membership",
                        "Line %zu is not a node and its label. Quote any that holds the separator.",
                        row.line);
        } else if (!ec_cell_is_missing(label, false)) {
            ok = ec_membership_add(membership, ec_cell_id(table, node, &scratch[0], warnings),
                                   ec_cell_id(NULL, label, &scratch[1], warnings), error);
        }
        if (!ok) {
            error->line = row.line;
            error->column = 1;
        }
    }
    ok = ok && ec_buffer_ok(&scratch[0], error) && ec_buffer_ok(&scratch[1], error);
    ec_buffer_free(&scratch[0]);
    ec_buffer_free(&scratch[1]);
    return ok;
}

bool ec_read_table_membership(ec_text text, ec_label_columns given, ec_membership *membership,
                              ec_warnings *warnings, ec_error *error) {
    /* A column that is given by name shows that there is a header. */
    bool has_name = (given.label[0] && !ec_is_numeral(ec_text_of(given.label))) ||
                    (given.node[0] && !ec_is_numeral(ec_text_of(given.node)));
    ec_options options = {.header = has_name ? EC_TRUE : EC_AUTO};
    ec_table table;
    ec_find_header(&(ec_reader){.text = text, .options = &options, .warnings = warnings},
                   EC_ROWS_OF_LABELS, &table);
    table.width = EC_MAX(table.width, 2);
    ec_choose_label_roles(&table);
    return place_given(&table, "node_id", given.node, table.label, &table.id, error) &&
           place_given(&table, "column", given.label, table.id, &table.label, error) &&
           read_labels(&table, membership, warnings, error) &&
           (given.label[0] || doubt_column(&table, membership, warnings, error));
}

bool ec_parse_community_number(ec_text label, uint32_t *number) {
    uint64_t value = 0;
    bool is_number = ec_parse_unsigned(label, EC_MAX_NUMBER - 1, &value) &&
                     (label.data[0] != '0' || label.size == 1);
    *number = (uint32_t)value;
    return is_number;
}
