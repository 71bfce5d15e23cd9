/* The block solver's inner loop: the Laplacian times a panel whose rows are one cache line wide. */
#ifndef EC_SPECTRAL_KERNEL_H
#define EC_SPECTRAL_KERNEL_H

#include "spectral/laplacian.h"

enum {
    EC_PANEL_BYTES = 64
};

/* output = scale * (L - shift) * input - keep * output */
typedef struct {
    const ec_laplacian *laplacian;
    const void *input; /* aligned to a cache line, like `output` */
    void *output;
    size_t stride; /* bytes from row to row */
    double scale;
    double shift;
    double keep;
} ec_panel_step;

typedef void ec_kernel(const ec_panel_step *step, uint32_t first_row, uint32_t end_row);

typedef enum {
    EC_PORTABLE,
    EC_AVX2,
    EC_AVX512
} ec_instruction_set;

/* The widest that this processor has. */
ec_instruction_set ec_best_instruction_set(void);

/* For panels of 16 floats, or of 8 doubles. */
ec_kernel *ec_panel_kernel(ec_instruction_set instructions, bool single);

#endif
