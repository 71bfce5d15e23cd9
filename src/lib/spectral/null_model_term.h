/* What an objective of direction, sides or signs adds to one component's Laplacian.
 *
 * B is the objective's own matrix, the weights less what chance would give, with the component
 * taken as the whole graph, so that its rows add up to 0. With d the degrees, D their diagonal
 * matrix and S the scales of the Laplacian's kind, the operator is S (D - B - d d' / sum d) S. For
 * plain modularity that would be the usual Laplacian. It is a sparse matrix and this term, which
 * has a low rank. */
#ifndef EC_SPECTRAL_NULL_MODEL_TERM_H
#define EC_SPECTRAL_NULL_MODEL_TERM_H

#include "objective/objective.h"

enum {
    EC_MAX_RANK = EC_MAX_NODE_WEIGHTS + 1
};

/* The sum over k of factor[k] times the square of vector k. Zeroed, it adds nothing. */
typedef struct {
    uint32_t size;
    size_t rank;
    double factor[EC_MAX_RANK];
    double *vectors; /* `rank` entries for each node */
    double *loop;    /* B's diagonal, but for chance */
    double *degree;  /* d */
    double reach;    /* no eigenvalue of B, relative to D, is further from 0 */
} ec_null_model_term;

/* Whatever the signs. A node with no edge gets the mean, or it would have an eigenvector to itself.
 */
void ec_model_degrees(const ec_network *network, uint32_t component, bool is_regularized,
                      double *degree);

/* Without the scales. The last term is weakened by `reach`, which puts its eigenvector at the very
 * bottom of the spectrum and no lower. */
bool ec_null_model_term_init(ec_null_model_term *term, const ec_objective *model,
                             uint32_t component, bool is_regularized, ec_arena *arena,
                             ec_error *error);

/* Columns side by side, of floats or of doubles. */
typedef struct {
    const void *input;
    void *output;
    size_t stride;  /* bytes from row to row */
    size_t columns; /* 1; or 16 floats, or 8 doubles */
    bool is_single;
    double scale;
    const float *row_scale; /* of the output, or NULL */
} ec_term_product;

/* Adds scale times the term times the input to the output. The pool may be NULL, and has no say in
 * the bits. */
void ec_add_null_model_term(const ec_null_model_term *term, ec_term_product product,
                            ec_thread_pool *pool);

#endif
