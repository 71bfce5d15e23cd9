#include "read/points/from_table.h"

#include "read/table/cell_values.h"
#include "read/table/columns.h"

#include <math.h>
#include <string.h>

/* Rows may be wider than an ec_row. */
typedef struct {
    ec_text name;
    uint32_t numbers; /* among the first rows, like the next */
    uint32_t words;
    bool is_feature;
} column;

typedef struct {
    ec_reader *reader;
    ec_row_cursor data;
    column *columns;
    size_t width;
    size_t id;
} layout;

static bool is_number(ec_text text) {
    double value = 0;
    return ec_parse_local_number(text, &value) != EC_NOT_A_NUMBER;
}

static bool is_missing(ec_text text) {
    return text.size == 0 || ec_text_is(text, "?") ||
           ec_name_is_one_of(text, " na nan null none inf ");
}

/* pandas numbers the columns that have no names. */
static bool counts_columns(const ec_row *row) {
    for (uint64_t i = 0, number = 0; i < EC_MIN(row->count, EC_MAX_CELLS); i++) {
        if (!ec_parse_unsigned(row->cells[i].text, UINT32_MAX, &number) || number != i) {
            return false;
        }
    }
    return row->count > 2 || row->count == 0;
}

static bool is_header(const ec_row *row, const ec_row *next) {
    bool counts = counts_columns(row) && !counts_columns(next);
    bool has_values = false;
    for (size_t i = 0; i < EC_MIN(row->count, EC_MAX_CELLS); i++) {
        ec_text text = row->cells[i].text;
        if (!is_number(text) && (i == 0 || !is_missing(text)) &&
            is_number(ec_cell_at(next, i).text)) {
            return true;
        }
        has_values |= is_number(text) || (text.size > 0 && is_missing(text));
    }
    return counts || !has_values || row->count + 1 == next->count;
}

/* Moves past any title, and the header. */
static void find_header(layout *table, ec_cloud *cloud, ec_row_cursor *header) {
    const ec_options *options = table->reader->options;
    ec_row row = {0};
    ec_row next = {0};
    ec_row_cursor after = table->data;
    for (size_t titles = 0; ec_next_row(&after, &row, NULL); titles++) {
        bool is_title = row.count + 1 < table->width ||
                        (row.count == 1 && !is_number(row.cells[0].text) && table->width > 1);
        if (!is_title || titles == EC_MAX_TITLE_ROWS || options->header == EC_FALSE) {
            break;
        }
        ec_warn_of_title(table->reader, row.line);
        table->data = after;
    }
    *header = table->data;
    ec_row_cursor ahead = after;
    cloud->has_header =
        options->header == EC_TRUE ||
        (options->header == EC_AUTO && ec_next_row(&ahead, &next, NULL) && is_header(&row, &next));
    if (cloud->has_header) {
        ec_named_ends ends = ec_ends_in_header(options, &row);
        cloud->names_ends = ends.certainty != EC_NAMES_UNKNOWN &&
                            !ec_name_is_one_of(ec_cell_at(&row, ends.source).text, " x1 v1 ");
        table->data = after;
        table->width = EC_MAX(table->width, row.count);
    }
}

/* R leaves its row names out of the header. */
static void name_columns(layout *table, ec_row_cursor header) {
    ec_row_cursor counter = header;
    ec_row row;
    ec_cell cell;
    ec_next_row(&counter, &row, NULL);
    ec_enter_row(&header);
    for (size_t i = row.count + 1 == table->width ? 1 : 0;
         i < table->width && ec_next_cell(&header, &cell); i++) {
        table->columns[i].name = cell.text;
    }
}

static void sample_columns(layout *table) {
    ec_row_cursor cursor = table->data;
    for (size_t row = 0; row < EC_SAMPLE_ROWS && ec_enter_row(&cursor);
         row++, ec_leave_row(&cursor)) {
        ec_cell cell;
        for (column *own = table->columns;
             own < table->columns + table->width && ec_next_cell(&cursor, &cell); own++) {
            if (is_number(cell.text)) {
                own->numbers++;
            } else if (!is_missing(cell.text)) {
                own->words++;
            }
        }
    }
}

/* It is the id if it has no repeats. */
static bool try_as_id(layout *table, size_t place, size_t max_rows, ec_error *error) {
    ec_builder seen = {.reservation = table->reader->builder->reservation};
    ec_row_cursor cursor = table->data;
    bool ok = true;
    bool is_new = true;
    for (size_t row = 0; ok && is_new && row < max_rows && ec_enter_row(&cursor);
         row++, ec_leave_row(&cursor)) {
        ec_cell cell = {0};
        for (size_t i = 0; i <= place; i++) {
            cell = ec_next_cell(&cursor, &cell) ? cell : (ec_cell){0};
        }
        ok = ec_is_new_id(&seen, cell.text, &is_new, error);
    }
    ec_builder_free(&seen);
    table->id = is_new ? place : table->id;
    return ok;
}

static bool is_index(const layout *table, const ec_cloud *cloud, size_t place) {
    ec_text name = table->columns[place].name;
    return cloud->has_header && place == 0 &&
           (name.size == 0 || ec_name_is_one_of(name, " unnamed0 index "));
}

static bool choose_id(layout *table, const ec_cloud *cloud, ec_error *error) {
    const char *wanted = table->reader->options->node_id;
    bool is_free = !wanted[0] || strcmp(wanted, "auto") == 0;
    for (size_t i = 0; i < table->width; i++) {
        if (ec_text_is_any_case(table->columns[i].name, is_free ? "id" : wanted)) {
            table->id = i;
            return true;
        }
    }
    bool ok = is_free ||
              EC_FAIL(error, EC_INVALID, "unknown-attribute",
                      "The table has no column \"%s\". Check node_id, or leave it out.", wanted);
    for (size_t i = 0; ok && table->id == EC_NO_COLUMN && i < EC_MIN(table->width, EC_MAX_CELLS);
         i++) {
        ok = table->columns[i].words <= table->columns[i].numbers ||
             try_as_id(table, i, cloud->max_points, error);
    }
    if (ok && table->id == EC_NO_COLUMN && is_index(table, cloud, 0)) {
        return try_as_id(table, 0, cloud->max_points, error);
    }
    return ok;
}

static void choose_features(layout *table, ec_cloud *cloud) {
    for (size_t i = 0; i < table->width; i++) {
        column *own = &table->columns[i];
        own->is_feature = own->numbers > own->words && i != table->id &&
                          !is_index(table, cloud, i) && !ec_text_is_any_case(own->name, "id") &&
                          !ec_is_class_column(table->reader, own->name);
        cloud->features += own->is_feature ? 1 : 0;
        if (!own->is_feature) {
            ec_note_attribute(&table->reader->reading->node_attributes, own->name, own->name);
        }
    }
    if (table->id != EC_NO_COLUMN) {
        ec_set_name(table->reader->reading->settled.node_id, table->columns[table->id].name);
    }
}

static bool last_sums_the_rest(const ec_cloud *cloud) {
    size_t last = cloud->count - 1;
    for (size_t feature = 0; feature < cloud->features; feature++) {
        double sum = 0;
        for (size_t point = 0; point < last; point++) {
            sum += ec_point_at(cloud, point)[feature];
        }
        if (fabs(sum - ec_point_at(cloud, last)[feature]) > EC_TOTAL_TOLERANCE * fabs(sum)) {
            return false;
        }
    }
    return last > 1;
}

static bool is_last_row(ec_row_cursor cursor) {
    ec_leave_row(&cursor);
    return !ec_enter_row(&cursor);
}

static void drop_totals(const ec_reader *reader, ec_cloud *cloud) {
    cloud->count--;
    cloud->values.size -= cloud->features * sizeof(double);
    ec_warn(reader->warnings, "skipped-margins", "The last row holds sums, so it is no point.");
}

static bool read_point(const layout *table, ec_row_cursor *cursor, ec_cloud *cloud,
                       ec_error *error) {
    ec_reader *reader = table->reader;
    double *feature = ec_add_points(reader, cloud, 1, error);
    bool ok = feature != NULL;
    bool says_total = false;
    ec_cell id = {0};
    ec_cell cell;
    for (size_t i = 0; ok && i < table->width; i++) {
        if (!ec_next_cell(cursor, &cell)) {
            cell = (ec_cell){.text = {cursor->text.data + cursor->offset, 0}};
        }
        reader->place = cell.text.data;
        if (table->columns[i].is_feature) {
            ok = ec_parse_feature(reader, cell.text, feature++, error);
        } else {
            says_total |= ec_is_total_name(cell.text);
            id = i == table->id ? cell : id;
        }
    }
    if (ok && says_total && is_last_row(*cursor) && last_sums_the_rest(cloud)) {
        drop_totals(reader, cloud);
    } else if (ok && table->id != EC_NO_COLUMN) {
        reader->place = id.text.data;
        ok = ec_name_point(reader, cloud, ec_cell_id(reader, id), error);
    }
    while (ok && ec_next_cell(cursor, &cell)) {
        ok = cell.text.size == 0 ||
             EC_FAIL_AT(reader, cell.text.data, error, EC_UNPARSABLE, "too-many-columns",
                        "Line %zu has more cells than the table's %zu columns.", cursor->lines + 1,
                        table->width);
    }
    return ok;
}

bool ec_read_table_points(ec_reader *reader, ec_cloud *cloud, ec_error *error) {
    layout table = {.reader = reader, .data = ec_first_row(reader), .id = EC_NO_COLUMN};
    ec_row_cursor header;
    ec_arena arena = {0};
    table.width = EC_MAX(ec_sample_table(table.data).usual_width, 1);
    find_header(&table, cloud, &header);
    table.columns = EC_ARRAY(&arena, column, table.width);
    bool ok = ec_arena_ok(&arena, error);
    if (ok && cloud->has_header) {
        name_columns(&table, header);
    }
    if (ok) {
        sample_columns(&table);
        ok = choose_id(&table, cloud, error);
        choose_features(&table, cloud);
    }
    for (ec_row_cursor cursor = table.data;
         ok && cloud->count < cloud->max_points && ec_enter_row(&cursor); ec_leave_row(&cursor)) {
        ok = read_point(&table, &cursor, cloud, error);
    }
    reader->reading->settled.header = cloud->has_header ? EC_TRUE : EC_FALSE;
    reader->reading->settled.separator = table.data.separator;
    ec_arena_free(&arena);
    return ok;
}
