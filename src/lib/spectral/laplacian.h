/* The Laplacian L of one component, as the symmetric operator that the eigensolvers work on.
 *
 * Throughout this folder, a `model` is an objective with direction, sides or signs, whose own
 * operator (null_model_term.h) takes the place of the Laplacian. It is NULL for any other. */
#ifndef EC_SPECTRAL_LAPLACIAN_H
#define EC_SPECTRAL_LAPLACIAN_H

#include "spectral/null_model_term.h"

/* A is the adjacency matrix without self-loops, and D is the diagonal matrix of its row sums. */
typedef enum {
    EC_REGULARIZED,  /* as normalized, with the mean degree tau added to each entry of D */
    EC_NORMALIZED,   /* I - D^-1/2 A D^-1/2 */
    EC_COMBINATORIAL /* D - A */
} ec_laplacian_kind;

/* L is the sum of a diagonal, a sparse matrix and perhaps a low-rank term. */
typedef struct {
    uint32_t size;       /* the component's nodes, numbered from 0 */
    uint32_t *row_start; /* compressed rows of the entries off the diagonal */
    uint32_t *column;
    double *value;
    float *single_value; /* `value` rounded to floats */
    double *diagonal;
    double *degree;          /* weighted; with a model, from ec_model_degrees */
    ec_null_model_term term; /* of rank 0 without a model or deflated hubs */
    double lower_bound;      /* every eigenvalue is sure to lie between these two */
    double upper_bound;
    bool has_deflated_hubs; /* see hubs.h */
    ec_arena arena;
} ec_laplacian;

/* Builds the Laplacian of a component, which must have at least two nodes. The caller frees
 * *laplacian even if this fails for lack of memory. */
bool ec_laplacian_build(const ec_network *network, const ec_objective *model, uint32_t component,
                        ec_laplacian_kind kind, ec_laplacian *laplacian, ec_error *error);
void ec_laplacian_free(ec_laplacian *laplacian);

/* Sets product = L * vector. */
void ec_laplacian_apply(const ec_laplacian *laplacian, const double *vector, double *product);

/* Writes the unit eigenvector of the lowest eigenvalue, which then equals lower_bound. Returns
 * false and writes nothing for the regularized Laplacian without a model, where it has no closed
 * form. */
bool ec_laplacian_trivial_vector(const ec_laplacian *laplacian, ec_laplacian_kind kind,
                                 float *vector);

/* Fills `scale` with the factor that turns each node's eigenvector entries into Euclidean
 * coordinates: 1 for the combinatorial Laplacian, else 1 / sqrt(degree), with tau added to the
 * degree if it is regularized. */
void ec_laplacian_row_scales(const ec_network *network, const ec_objective *model,
                             ec_laplacian_kind kind, double *scale);

#endif
