#include "spectral/null_model_term.h"

enum {
    MAX_PARTS = 16,
    MIN_PART = 4096, /* rows */
    SINGLE_COLUMNS = 16,
    DOUBLE_COLUMNS = 8
};

static double mean_strength(const ec_network *network, uint32_t component) {
    double total = 0;
    for (uint32_t node = network->component_start[component];
         node < network->component_start[component + 1]; node++) {
        total += network->strength[node];
    }
    return total / ec_component_size(network, component);
}

void ec_model_degrees(const ec_network *network, uint32_t component, bool is_regularized,
                      double *degree) {
    const double *strength = network->strength + network->component_start[component];
    double mean = mean_strength(network, component);
    for (uint32_t row = 0; row < ec_component_size(network, component); row++) {
        degree[row] = is_regularized || strength[row] == 0 ? strength[row] + mean : strength[row];
        degree[row] = fmax(degree[row], DBL_MIN);
    }
}

bool ec_null_model_term_init(ec_null_model_term *term, const ec_objective *model,
                             uint32_t component, bool is_regularized, ec_arena *arena,
                             ec_error *error) {
    const ec_network *network = model->network;
    uint32_t first = network->component_start[component];
    uint32_t size = ec_component_size(network, component);
    size_t node_weights = model->null_model.node_weight_count;
    *term = (ec_null_model_term){.size = size,
                                 .rank = node_weights + 1,
                                 .vectors = EC_ARRAY(arena, double, size *(node_weights + 1)),
                                 .loop = EC_ARRAY(arena, double, size),
                                 .degree = EC_ARRAY(arena, double, size)};
    if (!ec_arena_ok(arena, error)) {
        return false;
    }
    double strength = size * mean_strength(network, component);
    ec_null_model null_model = ec_scale_null_model(
        model->null_model, strength > 0 ? network->total_strength / strength : 0);
    ec_model_degrees(network, component, is_regularized, term->degree);
    double all[EC_MAX_NODE_WEIGHTS] = {0};
    double degrees = 0;
    for (uint32_t row = 0; row < size; row++) {
        double *vector = term->vectors + row * term->rank;
        ec_copy_node_weights(&null_model, vector,
                             EC_NODE_WEIGHTS(&null_model, model->node_weight, first + row), 1);
        ec_add_node_weights(&null_model, all, vector, 1);
        vector[node_weights] = term->degree[row];
        degrees += term->degree[row];
        term->reach = fmax(term->reach, network->strength[first + row] / term->degree[row]);
    }
    /* This is twice the self-loop, and takes up what rounding has left too. */
    for (uint32_t row = 0; row < size; row++) {
        term->loop[row] = ec_expected_weight(&null_model, term->vectors + row * term->rank, all);
        for (uint32_t arc = network->row_start[first + row];
             arc < network->row_start[first + row + 1]; arc++) {
            term->loop[row] -= ec_arc_weight(network, arc);
        }
    }
    memcpy(term->factor, null_model.factor, sizeof null_model.factor);
    term->factor[node_weights] = -term->reach / degrees;
    return true;
}

typedef struct {
    const ec_null_model_term *term;
    ec_term_product product;
    size_t part_size;
    bool adds;                                           /* or else it sums */
    double sums[MAX_PARTS][EC_MAX_RANK][SINGLE_COLUMNS]; /* the first then has the coefficients */
} multiplication;

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and types
#define DEFINE_PASS(name, real, columns)                                                           \
    static bool name(void *context, size_t part, size_t slot, ec_error *error) {                   \
        (void)slot;                                                                                \
        (void)error;                                                                               \
        multiplication *state = context;                                                           \
        const ec_null_model_term term = *state->term;                                              \
        const ec_term_product product = state->product;                                            \
        const size_t end = EC_MIN((part + 1) * state->part_size, term.size);                       \
        for (size_t k = 0; k < term.rank; k++) {                                                   \
            double *kept = state->sums[state->adds ? 0 : part][k];                                 \
            real sums[columns];                                                                    \
            for (size_t i = 0; i < (columns); i++) {                                               \
                sums[i] = (real)kept[i];                                                           \
            }                                                                                      \
            for (size_t row = part * state->part_size; state->adds && row < end; row++) {          \
                real *output = (void *)((char *)product.output + row * product.stride);            \
                real entry = (real)(term.vectors[row * term.rank + k] *                            \
                                    (product.row_scale ? product.row_scale[row] : 1));             \
                for (size_t i = 0; i < (columns); i++) {                                           \
                    output[i] += entry * sums[i];                                                  \
                }                                                                                  \
            }                                                                                      \
            for (size_t row = part * state->part_size; !state->adds && row < end; row++) {         \
                const real *input =                                                                \
                    (const void *)((const char *)product.input + row * product.stride);            \
                real entry = (real)term.vectors[row * term.rank + k];                              \
                for (size_t i = 0; i < (columns); i++) {                                           \
                    sums[i] += entry * input[i];                                                   \
                }                                                                                  \
            }                                                                                      \
            for (size_t i = 0; !state->adds && i < (columns); i++) {                               \
                kept[i] = sums[i];                                                                 \
            }                                                                                      \
        }                                                                                          \
        return true;                                                                               \
    }
// NOLINTEND(bugprone-macro-parentheses)

DEFINE_PASS(pass_over_floats, float, SINGLE_COLUMNS)
DEFINE_PASS(pass_over_doubles, double, DOUBLE_COLUMNS)
DEFINE_PASS(pass_over_vector, double, 1)

void ec_add_null_model_term(const ec_null_model_term *term, ec_term_product product,
                            ec_thread_pool *pool) {
    if (term->rank == 0) {
        return;
    }
    multiplication state = {.term = term,
                            .product = product,
                            .part_size = EC_MAX(ec_divide_up(term->size, MAX_PARTS), MIN_PART)};
    size_t parts = ec_divide_up(term->size, state.part_size);
    ec_loop_body *pass = product.is_single ? pass_over_floats : pass_over_doubles;
    pass = product.columns == 1 ? pass_over_vector : pass;
    ec_error never;
    ec_thread_pool_run(pool, parts, pass, &state, &never);
    for (size_t k = 0; k < term->rank; k++) {
        for (size_t i = 0; i < product.columns; i++) {
            for (size_t part = 1; part < parts; part++) {
                state.sums[0][k][i] += state.sums[part][k][i];
            }
            state.sums[0][k][i] *= product.scale * term->factor[k];
        }
    }
    state.adds = true;
    ec_thread_pool_run(pool, parts, pass, &state, &never);
}
