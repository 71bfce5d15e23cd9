/* The lowest eigenpairs of every component's Laplacian.
 *
 * Column j holds eigenvector j, from 0, of each component that has more than j nodes. Those
 * components come first in the network, so a column is a prefix of the nodes. Columns are computed
 * in fixed stages, each deflated against the earlier ones, so a column's bits do not depend on how
 * many follow it: a basis can be cut or extended. */
#ifndef EC_SPECTRAL_BASIS_H
#define EC_SPECTRAL_BASIS_H

#include "spectral/solver.h"

/* Part of the cache key. Raise it with any change that alters a basis's bits or its layout. */
enum {
    EC_NUMERICS_VERSION = 1,
    EC_APPROXIMATE_NUMERICS_VERSION = 1002
};

enum {
    EC_MAX_DIMENSION = 4096,
    EC_MAX_COLUMNS = EC_MAX_DIMENSION + 1
};

typedef struct {
    uint32_t component_count;
    uint32_t row_count;
    ec_solver solver; /* the one that found the largest component's vector */
    double *values;   /* one for each component */
    float *entries;
} ec_column;

typedef struct {
    const ec_network *network;
    const ec_objective *model; /* of that network, if it has an operator of its own */
    ec_laplacian_kind kind;
    ec_solver solver;
    bool is_approximate;   /* large components get the columns of rough.h, and no more */
    uint32_t column_count; /* finished */
    ec_column *columns;
    ec_arena arena;
} ec_basis;

/* Starts with no columns. The caller frees *basis, whatever the outcome. */
bool ec_basis_init(ec_basis *basis, const ec_network *network, ec_laplacian_kind kind,
                   ec_solver solver, ec_error *error);
void ec_basis_free(ec_basis *basis);

/* The columns in the fewest whole stages that give `dimension` coordinates, or all there are. */
uint32_t ec_columns_for(uint32_t dimension, uint32_t largest_component);

/* Computes the missing columns up to `column_count`, which comes from ec_columns_for. */
bool ec_basis_extend(ec_basis *basis, uint32_t column_count, ec_task *task, ec_error *error);

/* Gives a column its shape and its memory, unless it has them. */
bool ec_basis_prepare_column(ec_basis *basis, uint32_t position, ec_error *error);

/* Drops the columns after the last whole stage. */
void ec_basis_trim(ec_basis *basis);

bool ec_basis_encode_column(const ec_basis *basis, uint32_t position, ec_buffer *blob,
                            ec_error *error);

/* Appends the next column. Fails with EC_DAMAGED unless the blob is that column, intact. */
bool ec_basis_decode_column(ec_basis *basis, ec_text blob, ec_error *error);

/* The factor that turns the basis's eigenvalues into those of the graph as it was weighted. */
static inline double ec_basis_value_unit(const ec_basis *basis) {
    return basis->kind == EC_COMBINATORIAL ? basis->network->weight_unit : 1;
}

#endif
