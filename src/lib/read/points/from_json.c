#include "read/points/from_json.h"

#include "read/json/document.h"
#include "read/json/fields.h"
#include "read/json/options.h"
#include "read/vocabulary.h"

#include <string.h>

typedef struct {
    ec_reader *reader;
    ec_cloud *cloud;
    ec_json list; /* an array, or an object keyed by id */
    ec_json ids;  /* in a list of their own */
    ec_json first;
    ec_json id_key;
} layout;

static bool is_vector(ec_json value) {
    return ec_json_is_array(value) && ec_json_is_number(ec_json_first(value));
}

/* By the first point's value. */
static bool is_feature(const layout *points, const ec_json_cursor *field) {
    if (is_vector(field->value)) {
        return true;
    }
    return ec_json_is_number(field->value) && !ec_text_equal(field->key, points->id_key) &&
           !ec_name_is_one_of(field->key, " id ") &&
           !ec_is_class_column(points->reader, ec_json_raw(field->key));
}

/* Objects mostly have their keys in one order, so the search goes on from the last. */
static ec_json find_field(ec_json object, ec_json_cursor *last, ec_json key) {
    for (int round = 0; round < 2; round++) {
        while (last->has_keys && ec_json_next(last)) {
            if (ec_text_equal(last->key, key)) {
                return last->value;
            }
        }
        *last = ec_json_enter(object);
    }
    return (ec_json){0};
}

/* It is the id if it has no repeats. */
static bool try_as_id(layout *points, ec_json key, ec_error *error) {
    ec_builder seen = {.reservation = points->reader->builder->reservation};
    ec_json_cursor item = ec_json_enter(points->list);
    bool ok = true;
    bool is_new = true;
    while (ok && is_new && seen.node_count < points->cloud->max_points && ec_json_next(&item)) {
        ec_json_cursor field = ec_json_enter(item.value);
        ok = ec_is_new_id(&seen, find_field(item.value, &field, key), &is_new, error);
    }
    ec_builder_free(&seen);
    points->id_key = is_new ? key : points->id_key;
    return ok;
}

static bool choose_id(layout *points, ec_error *error) {
    const char *wanted = points->reader->options->node_id;
    wanted = wanted[0] && strcmp(wanted, "auto") != 0 ? wanted : "id";
    for (ec_json_cursor field = ec_json_enter(points->first);
         field.has_keys && ec_json_next(&field);) {
        if (ec_text_is_any_case(ec_json_raw(field.key), wanted)) {
            points->id_key = field.key;
        }
    }
    size_t tries = 0;
    for (ec_json_cursor field = ec_json_enter(points->first);
         !points->id_key.data && field.has_keys && tries < EC_MAX_ATTRIBUTES &&
         ec_json_next(&field);) {
        if (ec_json_is_string(field.value)) {
            tries++;
            if (!try_as_id(points, field.key, error)) {
                return false;
            }
        }
    }
    if (points->id_key.data) {
        ec_set_name(points->reader->reading->settled.node_id, ec_json_raw(points->id_key));
    }
    return true;
}

static size_t count_features(const layout *points) {
    if (!ec_json_is_object(points->first)) {
        return ec_json_count(points->first, SIZE_MAX);
    }
    size_t count = 0;
    for (ec_json_cursor field = ec_json_enter(points->first); ec_json_next(&field);) {
        if (is_feature(points, &field)) {
            count += is_vector(field.value) ? ec_json_count(field.value, SIZE_MAX) : 1;
        }
    }
    return count;
}

/* A number, or an array of as many as the first point has there. */
static bool read_values(ec_reader *reader, ec_json value, ec_json model, double **feature,
                        ec_error *error) {
    if (!ec_json_is_array(model)) {
        return ec_parse_feature(reader, value, (*feature)++, error);
    }
    size_t wanted = ec_json_count(model, SIZE_MAX);
    if (!ec_json_is_array(value) || ec_json_count(value, wanted + 1) != wanted) {
        return EC_FAIL(error, EC_INVALID, "invalid-feature",
                       "This point does not have %zu numbers, as the first does.", wanted);
    }
    bool ok = true;
    for (ec_json_cursor item = ec_json_enter(value); ok && ec_json_next(&item);) {
        ok = ec_parse_feature(reader, item.value, (*feature)++, error);
    }
    return ok;
}

static bool read_point(const layout *points, ec_json point, ec_json id, ec_error *error) {
    ec_reader *reader = points->reader;
    double *feature = ec_add_points(reader, points->cloud, 1, error);
    bool has_fields = ec_json_is_object(points->first);
    reader->place = point.data;
    bool ok = feature && (has_fields || read_values(reader, point, points->first, &feature, error));
    ec_json_cursor own = ec_json_enter(point);
    for (ec_json_cursor field = ec_json_enter(points->first);
         ok && has_fields && ec_json_next(&field);) {
        if (ec_text_equal(field.key, points->id_key)) {
            id = find_field(point, &own, field.key);
        } else if (is_feature(points, &field)) {
            ok = read_values(reader, find_field(point, &own, field.key), field.value, &feature,
                             error);
        }
    }
    ec_text name = {0};
    if (ok && (id.data || points->id_key.data || points->ids.data)) {
        ok = (!id.data || ec_json_id(id, &reader->scratch, &name, error)) &&
             ec_name_point(reader, points->cloud, name, error);
    }
    return ok;
}

static bool find_list(layout *points, ec_json root, ec_error *error) {
    ec_reader *reader = points->reader;
    points->list = root;
    ec_json options = {0};
    for (ec_json_cursor member = ec_json_enter(root); member.has_keys && ec_json_next(&member);) {
        if (ec_json_is_container(ec_json_first(member.value)) &&
            ec_name_is_one_of(member.key,
                              " points vectors embeddings features data x rows items nodes ")) {
            points->list = member.value;
        } else if (ec_json_is_array(member.value) &&
                   ec_name_is_one_of(member.key, " ids index names ")) {
            points->ids = member.value;
        } else if (ec_text_is(member.key, "\"options\"")) {
            options = member.value;
        }
    }
    if (points->list.data == root.data) {
        points->ids = (ec_json){0};
        return true;
    }
    return !options.data || ec_read_json_options(reader->text, options, reader->options,
                                                 reader->option_context, error);
}

bool ec_read_json_points(ec_reader *reader, ec_cloud *cloud, ec_error *error) {
    layout points = {.reader = reader, .cloud = cloud};
    ec_json root;
    if (!ec_open_json(reader, &root, error) || !find_list(&points, root, error)) {
        return false;
    }
    points.first = ec_json_first(points.list);
    cloud->has_header = ec_json_is_object(points.first);
    bool ok = choose_id(&points, error);
    cloud->features = count_features(&points);
    ec_json_cursor ids = ec_json_enter(points.ids);
    for (ec_json_cursor item = ec_json_enter(points.list);
         ok && cloud->count < cloud->max_points && ec_json_next(&item);) {
        ec_json id = item.has_keys ? item.key : (ec_json){0};
        ok = read_point(&points, item.value, ec_json_next(&ids) ? ids.value : id, error);
    }
    return ok;
}
