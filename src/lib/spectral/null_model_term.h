/* The low-rank term that an objective with direction, sides or signs adds to the Laplacian of one
 * component.
 *
 * Let B be the objective's modularity matrix: the edge weights minus those that the null model
 * expects, with the component taken as the whole graph, so that each row sums to 0. Let d be the
 * degrees, D their diagonal matrix, and S the scaling of the kind of Laplacian (I or D^-1/2). With
 * ' for the transpose, the operator is
 *
 *     S (D - B - d d' / sum(d)) S
 *
 * For plain modularity that is the usual Laplacian. The null model's part of B and the d d' are
 * dense but of low rank, so they are kept here as vectors, apart from the sparse matrix. */
#ifndef EC_SPECTRAL_NULL_MODEL_TERM_H
#define EC_SPECTRAL_NULL_MODEL_TERM_H

#include "objective/objective.h"

enum {
    EC_MAX_HUBS = 8, /* the most vectors that hubs.h adds to a term */
    EC_MAX_RANK = EC_MAX_NODE_WEIGHTS + 1 + EC_MAX_HUBS
};

/* The matrix  sum over k of factor[k] * v_k v_k'.  There is a vector v_k for each of the null
 * model's node weights, and a last one for d. A zeroed struct is a term that adds nothing. */
typedef struct {
    uint32_t size; /* the number of nodes */
    size_t rank;   /* the number of vectors */
    double factor[EC_MAX_RANK];
    double *vectors;     /* entry i of v_k is vectors[i * rank + k] */
    double *loop;        /* B's diagonal before the null model is subtracted */
    double *degree;      /* d */
    double radius_bound; /* no eigenvalue of D^-1 B is further from 0 than this */
} ec_null_model_term;

/* Fills `degree` with d for a component: each node's strength, ignoring signs, plus the mean
 * strength if `is_regularized`. A node with no edge always gets the mean, or it would have an
 * eigenvector to itself. */
void ec_model_degrees(const ec_network *network, uint32_t component, bool is_regularized,
                      double *degree);

/* Builds a component's term in the arena, without the scaling S. The d d' part is multiplied by
 * radius_bound, which puts the trivial eigenvector at the very bottom of the spectrum and no lower.
 * Fails if memory runs out. */
bool ec_null_model_term_init(ec_null_model_term *term, const ec_objective *model,
                             uint32_t component, bool is_regularized, ec_arena *arena,
                             ec_error *error);

/* The operands of ec_add_null_model_term: two row-major matrices with a row for each node. */
typedef struct {
    const void *input;
    void *output;
    size_t stride;  /* bytes from row to row */
    size_t columns; /* 1; or 16 floats, or 8 doubles */
    bool is_single; /* the entries are floats, and not doubles */
    double scale;
    const float *row_scale; /* a further factor for each row that is added, or NULL */
} ec_term_product;

/* Computes output += scale * term * input. The pool may be NULL; the result has the same bits with
 * any number of threads. */
void ec_add_null_model_term(const ec_null_model_term *term, ec_term_product product,
                            ec_thread_pool *pool);

#endif
