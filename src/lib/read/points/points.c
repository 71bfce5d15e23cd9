/* The format "points": links each point to its nearest neighbours, with weights from their
 * distances. */
#include "read/points/points.h"

#include "read/distances.h"
#include "read/edges.h"
#include "read/format.h"
#include "read/formats/arrays.h"
#include "read/json/document.h"
#include "read/nodes.h"
#include "read/points/from_json.h"
#include "read/points/from_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    DEFAULT_NEIGHBORS = 15, /* the default, unless a third of the points is fewer */
    COST_OF_PAIR = 50       /* the fixed cost of comparing two points, counted in features */
};

/* The limit on points^2 * (features + COST_OF_PAIR), which is about a minute on one core. */
#define MAX_WORK 4e12

/* Adds an array's cell to the cloud, with its row as the point and its column as the feature. */
static bool set_feature(void *context, ec_edge cell, ec_error *error) {
    ec_cloud *cloud = context;
    if (cell.source < cloud->count) {
        ec_point_at(cloud, cell.source)[cell.target] += cell.weight;
    }
    if (fabs(cell.weight) <= EC_MAX_FEATURE_MAGNITUDE) {
        return true;
    }
    return EC_FAIL(error, EC_INVALID, "invalid-feature",
                   "Feature %u of point %u is %g. Fill it in, or remove its row or its column.",
                   cell.target, cell.source, cell.weight);
}

static bool read_array_points(ec_reader *reader, ec_cloud *cloud, ec_error *error) {
    ec_stored_matrix matrix = {0};
    bool ok = ec_open_stored_matrix(reader, &matrix, error);
    cloud->features = matrix.columns;
    ok = ok && ec_add_points(reader, cloud, EC_MIN(matrix.rows, cloud->max_points), error) &&
         ec_visit_cells(&matrix, set_feature, cloud, error);
    ec_stored_matrix_free(&matrix);
    return ok;
}

bool ec_read_cloud(ec_reader *reader, ec_cloud *cloud, ec_error *error) {
    if (ec_is_numpy(reader->text)) {
        return read_array_points(reader, cloud, error);
    }
    if (ec_is_json(reader->text)) {
        return ec_read_json_points(reader, cloud, error);
    }
    return ec_read_table_points(reader, cloud, error);
}

typedef struct {
    ec_text id;
    size_t point;
} named_point;

/* Orders ids by length and then by bytes, so that whole numbers are in numeric order. */
static int by_id(const void *left, const void *right) {
    ec_text first = ((const named_point *)left)->id;
    ec_text second = ((const named_point *)right)->id;
    if (first.size != second.size) {
        return first.size < second.size ? -1 : 1;
    }
    return memcmp(first.data, second.data, first.size);
}

/* Sorts the points by id and adds a node for each. Ties between neighbours go to the lower
 * number, so sorting makes the graph independent of the order of the rows. */
static bool add_named_nodes(ec_reader *reader, ec_cloud *cloud, ec_error *error) {
    ec_arena arena = {0};
    ec_buffer sorted = {0};
    named_point *order = EC_ARRAY(&arena, named_point, cloud->count);
    bool ok = ec_arena_ok(&arena, error) &&
              ec_reservation_grow(reader->builder->reservation, cloud->values.size, error);
    for (uint32_t point = 0; ok && point < cloud->count; point++) {
        order[point] = (named_point){.id = ec_builder_node_id(&cloud->ids, point), .point = point};
    }
    if (ok) {
        qsort(order, cloud->count, sizeof *order, by_id);
        ec_buffer_reserve(&sorted, cloud->values.size);
    }
    for (uint32_t i = 0, node = 0; ok && i < cloud->count; i++) {
        ec_buffer_append(&sorted, ec_point_at(cloud, order[i].point),
                         cloud->features * sizeof(double));
        ok = ec_builder_node(reader->builder, order[i].id, &node, error);
    }
    ec_buffer_free(&cloud->values);
    cloud->values = sorted;
    ec_arena_free(&arena);
    return ok && ec_buffer_ok(&sorted, error);
}

/* Adds an arc from each point to each of its neighbours. In an undirected graph, two points that
 * are each other's neighbours so get twice the weight. `scale` is workspace, with an entry for
 * each point. */
static bool add_arcs(ec_reader *reader, const ec_neighbors *found, size_t count, double *scale,
                     ec_error *error) {
    for (size_t point = 0; point < count; point++) {
        scale[point] = ec_local_scale(found->distance + point * found->per_point, found->per_point,
                                      found->per_point);
    }
    bool ok = true;
    for (size_t i = 0; ok && i < count * found->per_point; i++) {
        ec_edge arc = {.source = (uint32_t)(i / found->per_point), .target = found->point[i]};
        arc.weight =
            ec_distance_to_weight(found->distance[i], scale[arc.source], scale[arc.target]);
        ok = ec_add_number(reader, arc, error);
    }
    return ok;
}

/* Finds `per_point` nearest neighbours for each point, and adds the edges to them. */
static bool link_neighbors(ec_reader *reader, const ec_cloud *cloud, size_t per_point,
                           ec_error *error) {
    ec_thread_pool *pool = reader->builder->thread_pool;
    size_t entries = cloud->count * per_point;
    size_t bytes = entries * (sizeof(uint32_t) + sizeof(double)) +
                   ec_neighbor_search_bytes(cloud, ec_thread_pool_size(pool));
    if (!ec_reservation_grow(reader->builder->reservation, bytes, error)) {
        return false;
    }
    ec_arena arena = {0};
    ec_neighbors found = {.per_point = per_point,
                          .point = EC_ARRAY(&arena, uint32_t, entries),
                          .distance = EC_ARRAY(&arena, double, entries)};
    double *scale = EC_ARRAY(&arena, double, cloud->count);
    bool ok = ec_arena_ok(&arena, error) &&
              ec_find_neighbors(cloud, pool, reader->builder->reservation, &found, error) &&
              add_arcs(reader, &found, cloud->count, scale, error);
    ec_arena_free(&arena);
    return ok;
}

static bool check_size(const ec_cloud *cloud, ec_error *error) {
    double points = (double)cloud->count;
    if (cloud->count < 2) {
        return EC_FAIL(error, EC_INVALID, "empty-graph",
                       "A graph of neighbours needs two points or more.");
    }
    if (points * points * (double)(cloud->features + COST_OF_PAIR) <= MAX_WORK) {
        return true;
    }
    return EC_FAIL(
        error, EC_TOO_LARGE, "too-many-points",
        "The limit for points of %zu features is %.0f. Send a sample, or fewer features.",
        cloud->features, floor(sqrt(MAX_WORK / (double)(cloud->features + COST_OF_PAIR))));
}

/* Chooses the options for points and records them in `read_as`, then adds the nodes and the
 * edges. */
static bool build_graph(ec_reader *reader, ec_cloud *cloud, ec_error *error) {
    ec_options *options = reader->options;
    ec_options *settled = &reader->reading->settled;
    bool rescales = options->rescale == EC_AUTO ? options->distance != EC_POINTS_COSINE
                                                : options->rescale == EC_TRUE;
    size_t by_default = EC_MIN(DEFAULT_NEIGHBORS, ec_divide_up(cloud->count, 3));
    settled->input_format = EC_INPUT_POINTS;
    settled->neighbors =
        (uint32_t)EC_MIN(options->neighbors ? options->neighbors : by_default, cloud->count - 1);
    settled->distance = options->distance;
    settled->rescale = rescales ? EC_TRUE : EC_FALSE;
    /* The ids are chosen already, and distances become weights here, so later steps must do
     * neither. */
    options->node_id[0] = '\0';
    options->weight_type = EC_STRENGTH;
    reader->has_edge_list = true;
    reader->repeats_edges = true;
    bool ok = cloud->ids.node_count > 0
                  ? add_named_nodes(reader, cloud, error)
                  : ec_add_numbered_nodes(reader, EC_SOURCE, cloud->count, 0, error);
    return ok &&
           ec_normalize_points(cloud, options->distance, rescales, reader->builder->reservation,
                               error) &&
           link_neighbors(reader, cloud, settled->neighbors, error);
}

static bool read_points(ec_reader *reader, ec_error *error) {
    ec_cloud cloud = {.max_points = SIZE_MAX};
    bool ok = ec_read_cloud(reader, &cloud, error);
    if (ok) {
        reader->place = NULL;
        ok = check_size(&cloud, error) && build_graph(reader, &cloud, error);
    }
    ec_cloud_free(&cloud);
    return ok;
}

const ec_format ec_points_format = {
    .read = read_points, .takes = EC_TAKES_HEADER | EC_TAKES_SEPARATOR | EC_TAKES_NEIGHBORS};
