#include "read/points/cloud.h"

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

void ec_cloud_free(ec_cloud *cloud) {
    ec_buffer_free(&cloud->values);
    ec_builder_free(&cloud->ids);
}
