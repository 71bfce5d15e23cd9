/* Tries many resolutions, and keeps the partition with the shortest description.
 */
#ifndef EC_EXPLAIN_RESOLUTION_H
#define EC_EXPLAIN_RESOLUTION_H

#include "explain/description.h"
#include "search/leiden/iteration.h"
#include "search/restarts/parallel_searches.h"

enum {
    EC_FIT_STARTS = 2
};

typedef struct {
    ec_partition partition; /* the caller provides its labels */
    double resolution;
    double length;
    bool is_mixed; /* it has communities of several scales, so it is no resolution's optimum */
} ec_fit;

bool ec_fit_resolution(ec_parallel_searches *parallel, const ec_leiden_plan *iteration,
                       const ec_description *description,
                       const ec_partition spectral[EC_FIT_STARTS], ec_fit *fit, ec_error *error);

#endif
