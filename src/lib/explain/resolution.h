/* Fits the resolution to the graph: searches at many resolutions, and keeps the partition with the
 * shortest description length. */
#ifndef EC_EXPLAIN_RESOLUTION_H
#define EC_EXPLAIN_RESOLUTION_H

#include "explain/description.h"
#include "search/leiden/iteration.h"
#include "search/restarts/parallel_searches.h"

enum {
    EC_FIT_STARTS = 2 /* the number of spectral partitions that searches can start from */
};

typedef struct {
    ec_partition partition; /* the caller allocates its labels */
    double resolution;
    double length; /* the description length */
    bool is_mixed; /* its communities have several scales, so it is optimal at no one resolution */
} ec_fit;

/* Runs the searches in parallel, with `iteration` as the plan of each Leiden iteration, and fills
 * *fit with the winner. `spectral` holds the sweep's best cut and then the k-means grouping.
 * Returns false if memory runs out, or the task is cancelled or times out. */
bool ec_fit_resolution(ec_parallel_searches *parallel, const ec_leiden_plan *iteration,
                       const ec_description *description,
                       const ec_partition spectral[EC_FIT_STARTS], ec_fit *fit, ec_error *error);

#endif
