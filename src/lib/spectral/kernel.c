#include "spectral/kernel.h"

/* Defines the kernel for one precision and one vector width in bytes. A panel's row is PARTS
 * vectors, which stay in registers. Arcs are added alternately to two sums, `even` and `odd`, to
 * hide the latency of the additions. */
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and attributes
#define EACH_PART _Pragma("GCC unroll 4") for (size_t part = 0; part < PARTS; part++)
#define DEFINE_KERNEL(name, real, values, width, attributes)                                       \
    attributes static void name(const ec_panel_step *step, uint32_t first_row, uint32_t end_row) { \
        typedef real vector __attribute__((vector_size(width)));                                   \
        enum {                                                                                     \
            PARTS = EC_PANEL_BYTES / (width)                                                       \
        };                                                                                         \
        const uint32_t *row_start = step->laplacian->row_start;                                    \
        const uint32_t *column = step->laplacian->column;                                          \
        const real *value = step->laplacian->values;                                               \
        const double *diagonal = step->laplacian->diagonal;                                        \
        const vector *input = step->input;                                                         \
        vector *output = step->output;                                                             \
        const size_t stride = step->stride / (width);                                              \
        const double shift = step->shift;                                                          \
        const real scale = (real)step->scale;                                                      \
        const real keep = (real)step->keep;                                                        \
        for (size_t row = first_row; row < end_row; row++) {                                       \
            vector even[PARTS];                                                                    \
            vector odd[PARTS];                                                                     \
            EACH_PART {                                                                            \
                even[part] = (real)(diagonal[row] - shift) * input[row * stride + part];           \
                odd[part] = (vector){0};                                                           \
            }                                                                                      \
            size_t arc = row_start[row];                                                           \
            const size_t end = row_start[row + 1];                                                 \
            for (; arc + 1 < end; arc += 2) {                                                      \
                EACH_PART {                                                                        \
                    even[part] += value[arc] * input[column[arc] * stride + part];                 \
                    odd[part] += value[arc + 1] * input[column[arc + 1] * stride + part];          \
                }                                                                                  \
            }                                                                                      \
            if (arc < end) {                                                                       \
                EACH_PART {                                                                        \
                    odd[part] += value[arc] * input[column[arc] * stride + part];                  \
                }                                                                                  \
            }                                                                                      \
            EACH_PART {                                                                            \
                vector *result = &output[row * stride + part];                                     \
                *result = scale * (even[part] + odd[part]) - keep * *result;                       \
            }                                                                                      \
        }                                                                                          \
    }
// NOLINTEND(bugprone-macro-parentheses)

DEFINE_KERNEL(portable_single, float, single_value, 16, )
DEFINE_KERNEL(portable_double, double, value, 16, )

#ifdef __x86_64__
DEFINE_KERNEL(avx2_single, float, single_value, 32, __attribute__((target("avx2,fma"))))
DEFINE_KERNEL(avx2_double, double, value, 32, __attribute__((target("avx2,fma"))))
DEFINE_KERNEL(avx512_single, float, single_value, 64, __attribute__((target("avx512f"))))
DEFINE_KERNEL(avx512_double, double, value, 64, __attribute__((target("avx512f"))))
#endif

ec_instruction_set ec_best_instruction_set(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f")) {
        return EC_AVX512;
    }
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        return EC_AVX2;
    }
#endif
    return EC_PORTABLE;
}

ec_kernel *ec_panel_kernel(ec_instruction_set instructions, bool single) {
    switch (instructions) {
#ifdef __x86_64__
    case EC_AVX512:
        return single ? avx512_single : avx512_double;
    case EC_AVX2:
        return single ? avx2_single : avx2_double;
#endif
    default:
        return single ? portable_single : portable_double;
    }
}
