/* Rows of features, from whichever kind of file. */
#ifndef EC_READ_POINTS_CLOUD_H
#define EC_READ_POINTS_CLOUD_H

#include "read/reader.h"

enum {
    EC_MAX_FEATURE_VALUES = 64000000
};

/* Beyond this, a square overflows. */
#define EC_LARGEST_FEATURE 1e150

/* Starts zeroed but for `max_points`. */
typedef struct {
    size_t max_points; /* that are wanted */
    size_t count;
    size_t features;
    ec_buffer values; /* doubles, point after point */
    ec_builder ids;   /* one for each point, or none */
    bool has_header;
    bool names_ends; /* its header is that of a list of edges */
} ec_cloud;

typedef bool ec_cloud_reader(ec_reader *reader, ec_cloud *cloud, ec_error *error);

/* Adds so many points, all at 0, and returns the first one's features; or NULL. */
double *ec_add_points(ec_reader *reader, ec_cloud *cloud, uint64_t count, ec_error *error);

/* Whether it could be an id, and is none of those seen so far, to which it is added. */
bool ec_is_new_id(ec_builder *seen, ec_text id, bool *is_new, ec_error *error);

/* Of the last point. */
bool ec_name_point(ec_reader *reader, ec_cloud *cloud, ec_text id, ec_error *error);
bool ec_parse_feature(ec_reader *reader, ec_text text, double *value, ec_error *error);

/* Whether a column is one of known classes, which it then warns of. */
bool ec_is_class_column(const ec_reader *reader, ec_text name);
void ec_cloud_free(ec_cloud *cloud);

static inline double *ec_point_at(const ec_cloud *cloud, size_t point) {
    return (double *)(void *)cloud->values.data + point * cloud->features;
}

#endif
