/* The Laplacian, and Chebyshev polynomials of it, applied to a block of vectors. */
#ifndef EC_SPECTRAL_FILTER_H
#define EC_SPECTRAL_FILTER_H

#include "spectral/laplacian.h"
#include "spectral/tall_matrix.h"

/* A run of the recurrence T(k+1) = 2 x T(k) - T(k-1), where x maps the damped part of the
 * spectrum, from `cutoff` up, onto [-1, 1]. */
typedef struct {
    double cutoff;
    size_t steps;
    bool single;    /* in floats, which halves the time */
    bool resumes;   /* `previous` holds T(k-1) on entry */
    bool continues; /* and is to hold it on return */
} ec_filter_run;

typedef struct {
    const ec_laplacian *laplacian;
    ec_task *task;
    char *panels[EC_MAX_THREADS]; /* two for each slot, allocated when first used */
    ec_arena arenas[EC_MAX_THREADS];
} ec_filter;

bool ec_filter_apply(ec_filter *filter, ec_filter_run run, const ec_tall_matrix *current,
                     const ec_tall_matrix *previous, ec_error *error);

/* image = L * block */
bool ec_filter_multiply(const ec_filter *filter, const ec_tall_matrix *block,
                        const ec_tall_matrix *image, ec_error *error);
void ec_filter_free(ec_filter *filter);

#endif
