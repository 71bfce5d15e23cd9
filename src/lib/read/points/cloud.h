/* A point cloud: rows of numeric features, read from a table, from JSON or from a NumPy array. */
#ifndef EC_READ_POINTS_CLOUD_H
#define EC_READ_POINTS_CLOUD_H

#include "read/reader.h"

enum {
    EC_MAX_FEATURE_VALUES = 64000000 /* the limit on points times features */
};

/* The limit on a feature's magnitude, which keeps its square from overflowing. */
#define EC_MAX_FEATURE_MAGNITUDE 1e150

/* The caller zeroes this and sets `max_points`. */
typedef struct {
    size_t max_points; /* reading stops after this many points */
    size_t count;      /* the number of points */
    size_t features;   /* the number of features of each point */
    ec_buffer values;  /* doubles, point after point */
    ec_builder ids;    /* one for each point, or none */
    bool has_header;
    bool names_ends; /* the header names a source and a target, as an edge list's does */
} ec_cloud;

/* Reads reader->text into `cloud`. The caller frees the cloud, even after a failure. */
typedef bool ec_cloud_reader(ec_reader *reader, ec_cloud *cloud, ec_error *error);

/* Appends `count` points whose features are all 0, and returns the features of the first. Sets
 * the error and returns NULL if the cloud has no features or would be too large. */
double *ec_add_points(ec_reader *reader, ec_cloud *cloud, uint64_t count, ec_error *error);

/* Gives the last point its id. Fails if the id is empty or another point has it. */
bool ec_name_point(ec_reader *reader, ec_cloud *cloud, ec_text id, ec_error *error);

/* Frees the features and the ids. */
void ec_cloud_free(ec_cloud *cloud);

/* Returns the features of a point. */
static inline double *ec_point_at(const ec_cloud *cloud, size_t point) {
    return (double *)(void *)cloud->values.data + point * cloud->features;
}

#endif
