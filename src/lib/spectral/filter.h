/* Applies the Laplacian L, or a Chebyshev polynomial of it, to a block of vectors.
 *
 * The polynomial is a filter: it stays within [-1, 1] for eigenvalues from a cutoff up and grows
 * steeply below the cutoff, so it amplifies the lowest eigenvectors in each vector of the block. */
#ifndef EC_SPECTRAL_FILTER_H
#define EC_SPECTRAL_FILTER_H

#include "spectral/laplacian.h"
#include "spectral/tall_matrix.h"

/* Some steps of the Chebyshev recurrence T(k+1) = 2 x T(k) - T(k-1). Here x is L, shifted and
 * scaled so that its spectrum from `cutoff` up maps onto [-1, 1]. A polynomial may be split into
 * several runs, so that the caller can deflate between them. */
typedef struct {
    double cutoff;
    size_t steps;   /* each raises the degree by one */
    bool single;    /* computes in floats, which halves the time */
    bool resumes;   /* this run follows another: `previous` holds T(k-1) on entry */
    bool continues; /* another run follows: `previous` must hold T(k-1) on return */
} ec_filter_run;

/* Set `laplacian` and `task`, and zero the rest. */
typedef struct {
    const ec_laplacian *laplacian;
    ec_task *task;
    /* Two panels (see kernel.h) for each thread, allocated when first used. */
    char *panels[EC_MAX_THREADS];
    ec_arena arenas[EC_MAX_THREADS];
} ec_filter;

/* Advances the recurrence by run.steps, replacing the block `current` with the result. Fails if
 * memory runs out or the task is stopped. */
bool ec_filter_apply(ec_filter *filter, ec_filter_run run, const ec_tall_matrix *current,
                     const ec_tall_matrix *previous, ec_error *error);

/* Sets image = L * block, in double precision. Fails if the task is stopped. */
bool ec_filter_multiply(const ec_filter *filter, const ec_tall_matrix *block,
                        const ec_tall_matrix *image, ec_error *error);

/* Frees the panels. */
void ec_filter_free(ec_filter *filter);

#endif
