/* The Laplacian of one component, as the symmetric operator that the solvers see. Throughout, a
 * `model` is the objective whose own operator takes its place, or NULL. */
#ifndef EC_SPECTRAL_LAPLACIAN_H
#define EC_SPECTRAL_LAPLACIAN_H

#include "spectral/null_model_term.h"

typedef enum {
    EC_REGULARIZED,
    EC_NORMALIZED,
    EC_COMBINATORIAL
} ec_laplacian_kind;

typedef struct {
    uint32_t size;
    uint32_t *row_start; /* the entries off the diagonal */
    uint32_t *column;
    double *value;
    float *single_value;
    double *diagonal;
    double *degree;
    ec_null_model_term term;
    double lower_bound; /* of the spectrum; both are rigorous */
    double upper_bound;
    ec_arena arena;
} ec_laplacian;

/* The component has at least two nodes. The caller frees *laplacian, whatever the outcome. */
bool ec_laplacian_build(const ec_network *network, const ec_objective *model, uint32_t component,
                        ec_laplacian_kind kind, ec_laplacian *laplacian, ec_error *error);
void ec_laplacian_free(ec_laplacian *laplacian);

void ec_laplacian_apply(const ec_laplacian *laplacian, const double *vector, double *product);

/* Writes the eigenvector of the lower bound, for the kinds that have one in closed form. */
bool ec_laplacian_trivial_vector(const ec_laplacian *laplacian, ec_laplacian_kind kind,
                                 float *vector);

/* Fills the factor by which each node's eigenvector entries become Euclidean coordinates. */
void ec_laplacian_row_scales(const ec_network *network, const ec_objective *model,
                             ec_laplacian_kind kind, double *scale);

#endif
