#include "read/points/from_table.h"

#include "read/advice.h"
#include "read/edges.h"
#include "read/table/cells.h"
#include "read/table/header.h"
#include "read/table/roles.h"

#include <math.h>
#include <string.h>

/* A table of points. Its rows may be wider than an ec_row, so they are read cell by cell. */
typedef struct {
    ec_reader *reader;
    ec_table table;
    ec_text *names;   /* of each column */
    bool *is_feature; /* for each column */
    ec_decimal decimal;
    const char *notation_at[EC_NOTATION_COUNT]; /* where each notation was first seen */
} point_table;

static void name_columns(point_table *points) {
    const ec_table *table = &points->table;
    ec_row_cursor header = table->header_at;
    ec_row stated;
    ec_cell cell;
    if (table->header.count == 0 || !ec_next_row(&header, &stated, NULL)) {
        return;
    }
    header = table->header_at;
    ec_enter_row(&header);
    /* R leaves its row names out of the header. */
    for (size_t i = table->header.count - stated.count;
         i < table->width && ec_next_cell(&header, &cell); i++) {
        points->names[i] = cell.text;
    }
}

static bool choose_id(point_table *points, size_t max_rows, ec_error *error) {
    ec_table *table = &points->table;
    const char *wanted = points->reader->options->node_id;
    bool is_free = !wanted[0] || strcmp(wanted, "auto") == 0;
    size_t count = 0;
    for (size_t i = 0; i < table->width; i++) {
        if (ec_text_is_any_case(points->names[i], is_free ? "id" : wanted)) {
            table->id = i;
            return true;
        }
    }
    if (!ec_choose_id(points->reader, table, max_rows, &count, error)) {
        return false;
    }
    if (is_free) {
        return true;
    }
    ec_error_set(error, EC_INVALID, "unknown-attribute",
                 "The table has no column \"%s\". Check node_id, or use", wanted);
    if (table->id != EC_NO_COLUMN && points->names[table->id].size > 0) {
        ec_advise_choice(error, "node_id", points->names[table->id]);
    }
    ec_advise_choice(error, "node_id", ec_text_of("auto"));
    return false;
}

static void choose_features(point_table *points, ec_profile *profiles, ec_cloud *cloud) {
    const ec_table *table = &points->table;
    ec_reading *reading = points->reader->reading;
    ec_profile_columns(table->data, EC_SAMPLE_ROWS, profiles, table->width);
    for (size_t i = 0; i < table->width; i++) {
        points->is_feature[i] =
            ec_is_feature(points->reader, table, i, points->names[i], &profiles[i]);
        if (points->is_feature[i]) {
            cloud->features++;
        } else {
            ec_note_attribute(&reading->node_attributes, points->names[i], points->names[i]);
        }
    }
    if (table->id != EC_NO_COLUMN) {
        ec_set_name(reading->settled.node_id, points->names[table->id]);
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

static bool parse_feature(point_table *points, ec_cell cell, double *value, ec_error *error) {
    ec_notation notation = ec_parse_cell(cell, points->decimal, value);
    if (notation == EC_NOT_A_NUMBER || !(fabs(*value) <= EC_MAX_FEATURE_MAGNITUDE)) {
        return EC_FAIL(error, EC_INVALID, "invalid-feature",
                       "A feature is \"%.*s\", which is missing or no number up to %g. Fill it in, "
                       "or remove its row or its column.",
                       EC_QUOTE(cell.text), EC_MAX_FEATURE_MAGNITUDE);
    }
    if (!points->notation_at[notation]) {
        points->notation_at[notation] = cell.text.data;
    }
    return true;
}

static bool read_point(point_table *points, ec_row_cursor *cursor, ec_cloud *cloud,
                       ec_error *error) {
    ec_reader *reader = points->reader;
    const ec_table *table = &points->table;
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
        if (points->is_feature[i]) {
            ok = parse_feature(points, cell, feature++, error);
        } else {
            says_total |= ec_is_total_name(cell.text);
            id = i == table->id ? cell : id;
        }
    }
    if (ok && says_total && is_last_row(*cursor) && last_sums_the_rest(cloud)) {
        cloud->count--;
        cloud->values.size -= cloud->features * sizeof(double);
        ec_warn(reader->warnings, "skipped-margins", "The last row holds sums, so it is no point.");
    } else if (ok && table->id != EC_NO_COLUMN) {
        reader->place = id.text.data;
        id.text.size = id.type == EC_CELL_MISSING ? 0 : id.text.size;
        ok = ec_name_point(reader, cloud, ec_cell_id(table, id, &reader->scratch, reader->warnings),
                           error);
    }
    while (ok && ec_next_cell(cursor, &cell)) {
        if (cell.text.size > 0) {
            return EC_FAIL_AT(reader, cell.text.data, error, EC_UNPARSABLE, "too-many-columns",
                              "Line %zu has more cells than the table's %zu columns.",
                              cursor->lines + 1, table->width);
        }
    }
    return ok;
}

static bool read_rows(point_table *points, ec_cloud *cloud, ec_error *error) {
    bool ok = true;
    for (ec_row_cursor cursor = points->table.data;
         ok && cloud->count < cloud->max_points && ec_enter_row(&cursor); ec_leave_row(&cursor)) {
        ok = read_point(points, &cursor, cloud, error);
    }
    return ok;
}

/* Reads the points, and reads them again if a later number shows that 1,234 meant 1234. */
static bool read_points(point_table *points, ec_cloud *cloud, ec_error *error) {
    if (!read_rows(points, cloud, error) ||
        !ec_check_notation(points->reader, points->notation_at, error)) {
        return false;
    }
    if (ec_proves_thousands(points->notation_at, EC_AMBIGUOUS_COMMA)) {
        points->decimal = EC_DECIMAL_IS_POINT;
    } else if (ec_proves_thousands(points->notation_at, EC_AMBIGUOUS_POINT)) {
        points->decimal = EC_DECIMAL_IS_COMMA;
    } else {
        return true;
    }
    ec_builder_free(&cloud->ids);
    cloud->ids = (ec_builder){0};
    cloud->count = cloud->values.size = 0;
    return read_rows(points, cloud, error);
}

bool ec_read_table_points(ec_reader *reader, ec_cloud *cloud, ec_error *error) {
    point_table points = {.reader = reader, .decimal = reader->options->decimal};
    ec_table *table = &points.table;
    ec_find_header(reader, EC_ROWS_OF_POINTS, table);
    ec_named_ends ends = ec_ends_in_header(reader->options, &table->header);
    cloud->has_header = table->header.count > 0;
    cloud->names_ends = ends.certainty != EC_NAMES_UNKNOWN &&
                        !ec_name_is_one_of(table->header.cells[ends.source].text, " x1 v1 ");
    if (!reader->is_json) {
        reader->reading->settled.header = cloud->has_header ? EC_TRUE : EC_FALSE;
        reader->reading->settled.separator = table->data.separator;
    }
    if (!ec_reservation_grow(reader->builder->reservation,
                             table->width * (sizeof(ec_profile) + sizeof(ec_text)), error)) {
        return false;
    }
    ec_arena arena = {0};
    points.names = EC_ARRAY(&arena, ec_text, table->width);
    points.is_feature = EC_ARRAY(&arena, bool, table->width);
    ec_profile *profiles = EC_ARRAY(&arena, ec_profile, table->width);
    bool ok = ec_arena_ok(&arena, error);
    if (ok) {
        name_columns(&points);
        ok = choose_id(&points, cloud->max_points, error);
    }
    if (ok) {
        choose_features(&points, profiles, cloud);
        ok = read_points(&points, cloud, error);
    }
    ec_arena_free(&arena);
    return ok;
}
