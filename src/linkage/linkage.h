/* Hierarchical clustering along edges: the closest two clusters that an edge joins merge first. */
#ifndef EC_LINKAGE_LINKAGE_H
#define EC_LINKAGE_LINKAGE_H

#include "linkage/distance.h"
#include "linkage/links.h"

typedef enum {
    EC_COMPLETE,
    EC_SINGLE,
    EC_AVERAGE,
    EC_CENTROID
} ec_linkage_kind;
typedef enum {
    EC_PAIRS_LINKED,
    EC_PAIRS_ALL
} ec_pairs;

/* The largest component that EC_PAIRS_ALL takes, since it holds a distance for each pair. */
enum {
    EC_ALL_PAIRS_LIMIT = 4000
};

typedef struct {
    ec_linkage_kind kind;
    ec_pairs pairs;
} ec_linkage_rule;

/* One thread's room for clustering, reused from dimension to dimension. */
typedef struct {
    ec_linkage_rule rule;
    ec_distances distances;
    ec_links graph;
    uint64_t *order;
    uint64_t *spare;
    const uint32_t *groups;
    ec_join *joins; /* the outcome: one for each node that is not the last of its component */
    uint32_t join_count;
    ec_arena arena;
} ec_linkage;

/* The caller frees *linkage, whatever the outcome. */
bool ec_linkage_init(ec_linkage *linkage, const ec_embedding *embedding, ec_linkage_rule rule,
                     ec_error *error);
void ec_linkage_free(ec_linkage *linkage);

/* With `groups`, which label connected sets of nodes, all merges within groups precede those
 * between them. */
bool ec_linkage_run(ec_linkage *linkage, uint32_t dimension, const uint32_t *groups, ec_task *task,
                    ec_error *error);

/* The distance at which a join took place. */
double ec_join_distance(ec_linkage_rule rule, ec_metric metric, const ec_join *join);

/* For the linkage files alone. A key is a float's bits, with the sign marking a link between
 * groups. */
uint32_t ec_linkage_key(const ec_linkage *linkage, const ec_link *link, float measure);
bool ec_linkage_run_queued(ec_linkage *linkage, ec_task *task, ec_error *error);

#endif
