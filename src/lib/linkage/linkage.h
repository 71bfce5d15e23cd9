/* Agglomerative clustering of the embedded nodes, restricted to the graph's edges: of the clusters
 * that an edge connects, the closest two merge first. The linkage rule defines the distance between
 * clusters. There are three algorithms:
 *
 *   linkage_sorted.c  complete and single linkage over linked pairs
 *   linkage_queued.c  every other rule
 *   linkage_rounds.c  a faster, approximate complete linkage for large graphs */
#ifndef EC_LINKAGE_LINKAGE_H
#define EC_LINKAGE_LINKAGE_H

#include "linkage/distance.h"
#include "linkage/linkage_rounds.h"

#include "base/sort.h"

/* The distance between two clusters. */
typedef enum {
    EC_COMPLETE, /* the largest distance among their pairs of nodes */
    EC_SINGLE,   /* the smallest such distance */
    EC_AVERAGE,  /* the mean of those distances */
    EC_CENTROID  /* the distance between their mean points */
} ec_linkage_kind;

/* Which pairs of nodes, one from each cluster, count towards that distance. */
typedef enum {
    EC_PAIRS_LINKED, /* only those that an edge connects */
    EC_PAIRS_ALL
} ec_pairs;

/* The most nodes in a component with EC_PAIRS_ALL, which stores a distance for each pair. */
enum {
    EC_ALL_PAIRS_LIMIT = 4000
};

typedef struct {
    ec_linkage_kind kind;
    ec_pairs pairs;
    bool in_rounds; /* uses linkage_rounds.h; only for complete linkage over linked pairs */
} ec_linkage_rule;

/* One thread's workspace for clustering, reused from one dimension to the next. */
typedef struct {
    ec_linkage_rule rule;
    ec_rounds rounds; /* used if rule.in_rounds; otherwise the next four fields are */
    ec_distances distances;
    ec_links graph;
    uint64_t *order; /* the links' ranks, sorted or as a heap */
    uint64_t *spare; /* scratch space for sorting them */
    ec_join *joins;  /* the result: s - 1 joins for each component of s nodes */
    uint32_t join_count;
    ec_arena arena;
} ec_linkage;

/* Allocates the workspace for a rule. The caller frees *linkage even if this fails for lack of
 * memory. */
bool ec_linkage_init(ec_linkage *linkage, const ec_embedding *embedding, ec_linkage_rule rule,
                     ec_error *error);
void ec_linkage_free(ec_linkage *linkage);

/* Estimates the memory of one ec_linkage on a graph of this size, with a basis of so many
 * columns. */
double ec_linkage_bytes(ec_linkage_rule rule, const ec_graph_summary *size, double columns);

/* Clusters the nodes by their first `dimension` coordinates until each component is one cluster,
 * and fills linkage->joins. Fails if memory runs out or the task is stopped.
 *
 * Some rules leave separations (distance.h) as the heights of the joins, since most joins are never
 * shown. Call ec_heights_to_distances on those that are. */
bool ec_linkage_run(ec_linkage *linkage, uint32_t dimension, ec_task *task, ec_error *error);

/* Converts the heights of `count` joins from separations to distances, in place. Does nothing if
 * the rule already gives distances. */
void ec_heights_to_distances(ec_linkage_rule rule, ec_metric metric, ec_join *joins,
                             uint32_t count);

/* For ec_linkage_run, once it has set the distances and reset the links: appends the joins of
 * complete or single linkage over linked pairs. Fails if the task is stopped. */
bool ec_linkage_run_sorted(ec_linkage *linkage, ec_task *task, ec_error *error);

/* For ec_linkage_run, once it has set the distances and reset the links: appends the joins of
 * average or centroid linkage, or of any linkage over all pairs. Fails if memory runs out or the
 * task is stopped. */
bool ec_linkage_run_queued(ec_linkage *linkage, ec_task *task, ec_error *error);

/* Returns about the most distances that one run of centroid linkage measures on a graph of this
 * size. */
double ec_centroid_measurements(const ec_graph_summary *size);

#endif
