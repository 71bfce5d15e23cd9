#include "read/points/cloud.h"

#include "read/vocabulary.h"

#include <math.h>
#include <string.h>

double *ec_add_points(ec_reader *reader, ec_cloud *cloud, uint64_t count, ec_error *error) {
    if (cloud->features == 0) {
        ec_error_set(
            error, EC_INVALID, "no-features",
            "No column holds numbers, so there are no points. See separator= and header=.");
        return NULL;
    }
    if (ec_saturating_product(cloud->count + count, cloud->features) > EC_MAX_FEATURE_VALUES) {
        ec_error_set(error, EC_TOO_LARGE, "too-many-points",
                     "The limit for points times features is %d. Send fewer of either.",
                     EC_MAX_FEATURE_VALUES);
        return NULL;
    }
    size_t size = count * cloud->features * sizeof(double);
    if (!ec_reservation_grow(reader->builder->reservation, size, error)) {
        return NULL;
    }
    char *added = ec_buffer_reserve(&cloud->values, size);
    if (!ec_buffer_ok(&cloud->values, error)) {
        return NULL;
    }
    memset(added, 0, size);
    cloud->values.size += size;
    cloud->count += count;
    return ec_point_at(cloud, cloud->count - count);
}

bool ec_is_new_id(ec_builder *seen, ec_text id, bool *is_new, ec_error *error) {
    uint32_t known = seen->node_count;
    uint32_t place = 0;
    bool ok = id.size == 0 || id.size > EC_MAX_ID_SIZE || ec_builder_node(seen, id, &place, error);
    *is_new = seen->node_count > known;
    return ok;
}

bool ec_name_point(ec_reader *reader, ec_cloud *cloud, ec_text id, ec_error *error) {
    uint32_t place = 0;
    cloud->ids.reservation = reader->builder->reservation;
    if (id.size == 0) {
        return EC_FAIL(error, EC_INVALID, "missing-id", "A point has no id. Give every point one.");
    }
    if (!ec_builder_node(&cloud->ids, id, &place, error)) {
        return false;
    }
    if (place + 1 != cloud->count) {
        return EC_FAIL(error, EC_INVALID, "duplicate-name",
                       "Two points have the id \"%.*s\". Mend one, or "
                       "choose another column with node_id=.",
                       EC_QUOTE(id));
    }
    return true;
}

bool ec_parse_feature(ec_reader *reader, ec_text text, double *value, ec_error *error) {
    bool is_number =
        ec_parse_decimal(text, value) || ec_parse_local_number(text, value) != EC_NOT_A_NUMBER;
    if (is_number && fabs(*value) <= EC_MAX_FEATURE_MAGNITUDE) {
        return true;
    }
    return EC_FAIL_AT(
        reader, text.data ? text.data : reader->place, error, EC_INVALID, "invalid-feature",
        "A feature is \"%.*s\", which is missing or no number up to %g. Fill it in, or "
        "remove its row or its column.",
        EC_QUOTE(text), EC_MAX_FEATURE_MAGNITUDE);
}

bool ec_is_class_column(const ec_reader *reader, ec_text name) {
    if (!ec_name_is_one_of(name, " class label target cluster community ")) {
        return false;
    }
    ec_warn(reader->warnings, "ignored-column",
            "The column \"%.*s\" seems to hold known classes, so it is no feature. Rename it if it "
            "is one.",
            EC_QUOTE(name));
    return true;
}

void ec_cloud_free(ec_cloud *cloud) {
    ec_buffer_free(&cloud->values);
    ec_builder_free(&cloud->ids);
}
