/* The eigenbasis: the lowest eigenpairs of every component's Laplacian.
 *
 * Column j holds eigenvector j, counting from 0, of each component that has more than j nodes. The
 * network lists its components largest first, so a column covers a prefix of the nodes. Column 0 is
 * the trivial eigenvector, and columns 1 to D are the coordinates in D dimensions.
 *
 * Columns are computed in fixed stages, which end at dimensions 8, 32, 64, 128 and 256, and then at
 * every multiple of 256. Each stage is deflated against the earlier ones. So a column's bits do not
 * depend on how many columns follow it, and a cached basis can be shortened or extended without
 * changing any result. */
#ifndef EC_SPECTRAL_BASIS_H
#define EC_SPECTRAL_BASIS_H

#include "spectral/solver.h"

/* Part of the cache key, for each kind of basis. Any change that alters the bits or the layout of
 * a kind needs a version that no kind has had. */
enum {
    EC_NUMERICS_VERSION = 1,
    EC_DEFLATED_NUMERICS_VERSION = 2001, /* an exact basis for which hubs may be deflated */
    EC_APPROXIMATE_NUMERICS_VERSION = 1002
};

enum {
    EC_MAX_DIMENSION = 4096,
    EC_MAX_COLUMNS = EC_MAX_DIMENSION + 1
};

/* One eigenpair of each component that is large enough to have it. */
typedef struct {
    uint32_t component_count; /* how many components it covers */
    uint32_t row_count;       /* how many nodes those have */
    ec_solver solver;         /* the one that found the largest component's vector */
    double *values;           /* the eigenvalue of each component */
    float *entries;           /* the eigenvectors, end to end: an entry for each node */
} ec_column;

typedef struct {
    const ec_network *network;
    const ec_objective *model; /* of that network, or NULL; see laplacian.h */
    ec_laplacian_kind kind;
    ec_solver solver;
    /* Large components use ec_solve_approximately for the first stage. Such a basis has no later
     * stages. */
    bool is_approximate;
    uint32_t column_count; /* how many columns are finished */
    ec_column *columns;
    ec_arena arena;
} ec_basis;

/* Returns the numerics version under which the basis is cached. */
int ec_basis_numerics_version(const ec_basis *basis);

/* Makes a basis with no columns. The caller may then set `model` and `is_approximate`, and frees
 * *basis even if this fails for lack of memory. */
bool ec_basis_init(ec_basis *basis, const ec_network *network, ec_laplacian_kind kind,
                   ec_solver solver, ec_error *error);
void ec_basis_free(ec_basis *basis);

/* Returns the number of columns at the end of the first stage that provides `dimension`
 * coordinates: 9 for dimensions up to 8, 33 up to 32, and so on. The result is at most
 * `largest_component`, the number of nodes in the largest component. */
uint32_t ec_columns_for(uint32_t dimension, uint32_t largest_component);

/* Computes the missing columns up to `column_count`, which must come from ec_columns_for. Fails if
 * no solver converges (EC_STALLED), memory runs out or the task is stopped; the basis then keeps
 * the columns that it had. */
bool ec_basis_extend(ec_basis *basis, uint32_t column_count, ec_task *task, ec_error *error);

/* Sets the sizes of the column at `position` and allocates its arrays, unless that has been done.
 * Fails if memory runs out. */
bool ec_basis_prepare_column(ec_basis *basis, uint32_t position, ec_error *error);

/* Drops the columns after the last whole stage, so that a partly loaded basis can be extended. */
void ec_basis_trim(ec_basis *basis);

/* Writes the column at `position` as a blob for the cache. Fails if memory runs out. */
bool ec_basis_encode_column(const ec_basis *basis, uint32_t position, ec_buffer *blob,
                            ec_error *error);

/* Appends the next column to the basis from a blob. Fails with EC_DAMAGED unless the blob is that
 * very column, intact. */
bool ec_basis_decode_column(ec_basis *basis, ec_text blob, ec_error *error);

/* Returns the factor that converts the basis's eigenvalues to the graph's original unit of weight.
 * Only the combinatorial Laplacian depends on that unit. */
static inline double ec_basis_value_unit(const ec_basis *basis) {
    return basis->kind == EC_COMBINATORIAL ? basis->network->weight_unit : 1;
}

#endif
