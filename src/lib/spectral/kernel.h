/* The block solver's inner loop: the sparse part of the Laplacian L times a panel. A panel is a
 * group of columns whose rows are one cache line wide: 16 floats or 8 doubles. */
#ifndef EC_SPECTRAL_KERNEL_H
#define EC_SPECTRAL_KERNEL_H

#include "spectral/laplacian.h"

enum {
    EC_PANEL_BYTES = 64
};

/* The operation  output = scale * (L - shift) * input - keep * output. */
typedef struct {
    const ec_laplacian *laplacian;
    const void *input; /* aligned to a cache line, like `output` */
    void *output;
    size_t stride; /* bytes from row to row */
    double scale;
    double shift;
    double keep;
} ec_panel_step;

/* Computes the output's rows from first_row up to but not including end_row. It leaves out the
 * Laplacian's low-rank term, which the caller adds. */
typedef void ec_kernel(const ec_panel_step *step, uint32_t first_row, uint32_t end_row);

typedef enum {
    EC_PORTABLE,
    EC_AVX2,
    EC_AVX512
} ec_instruction_set;

/* Returns the instruction set with the widest vectors that this processor supports. */
ec_instruction_set ec_best_instruction_set(void);

/* Returns the kernel for an instruction set: for panels of floats if `single`, else of doubles. */
ec_kernel *ec_panel_kernel(ec_instruction_set instructions, bool single);

#endif
