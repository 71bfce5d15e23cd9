#include "spectral/null_model_term.h"

enum {
    MAX_PARTS = 16,       /* ranges of rows that threads work on */
    MIN_PART_ROWS = 4096, /* the fewest rows in a range, except the last */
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
    size_t weight_count = model->null_model.node_weight_count;
    *term = (ec_null_model_term){.size = size,
                                 .rank = weight_count + 1,
                                 .vectors = EC_ARRAY(arena, double, size *(weight_count + 1)),
                                 .loop = EC_ARRAY(arena, double, size),
                                 .degree = EC_ARRAY(arena, double, size)};
    if (!ec_arena_ok(arena, error)) {
        return false;
    }
    double strength = size * mean_strength(network, component);
    ec_null_model null_model = ec_scale_null_model(
        model->null_model, strength > 0 ? network->total_strength / strength : 0);
    ec_model_degrees(network, component, is_regularized, term->degree);
    double total_weights[EC_MAX_NODE_WEIGHTS] = {0};
    double degree_sum = 0;
    for (uint32_t row = 0; row < size; row++) {
        double *vector = term->vectors + row * term->rank;
        ec_copy_node_weights(&null_model, vector,
                             EC_NODE_WEIGHTS(&null_model, model->node_weight, first + row), 1);
        ec_add_node_weights(&null_model, total_weights, vector, 1);
        vector[weight_count] = term->degree[row];
        degree_sum += term->degree[row];
        term->radius_bound =
            fmax(term->radius_bound, network->strength[first + row] / term->degree[row]);
    }
    /* The diagonal entry that makes the row of B sum to 0. It is twice the weight of the self-loop,
     * plus any rounding error. */
    for (uint32_t row = 0; row < size; row++) {
        term->loop[row] =
            ec_expected_weight(&null_model, term->vectors + row * term->rank, total_weights);
        for (uint32_t arc = network->row_start[first + row];
             arc < network->row_start[first + row + 1]; arc++) {
            term->loop[row] -= ec_arc_weight(network, arc);
        }
    }
    memcpy(term->factor, null_model.factor, sizeof null_model.factor);
    term->factor[weight_count] = -term->radius_bound / degree_sum;
    return true;
}

/* A product with the term takes two passes over the rows. The first computes the dot products v_k'
 * input, part by part. The second adds the multiples of each v_k to the output. */
typedef struct {
    const ec_null_model_term *term;
    ec_term_product product;
    size_t part_size;
    bool adds; /* true in the second pass */
    /* Each part's dot products. For the second pass, sums[0] holds their totals times
     * scale * factor[k]. */
    double sums[MAX_PARTS][EC_MAX_RANK][SINGLE_COLUMNS];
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
                            .part_size =
                                EC_MAX(ec_divide_up(term->size, MAX_PARTS), MIN_PART_ROWS)};
    size_t parts = ec_divide_up(term->size, state.part_size);
    ec_loop_body *pass = product.is_single ? pass_over_floats : pass_over_doubles;
    if (product.columns == 1) {
        pass = pass_over_vector;
    }
    ec_error unused_error; /* a pass cannot fail */
    ec_thread_pool_run(pool, parts, pass, &state, &unused_error);
    for (size_t k = 0; k < term->rank; k++) {
        for (size_t i = 0; i < product.columns; i++) {
            for (size_t part = 1; part < parts; part++) {
                state.sums[0][k][i] += state.sums[part][k][i];
            }
            state.sums[0][k][i] *= product.scale * term->factor[k];
        }
    }
    state.adds = true;
    ec_thread_pool_run(pool, parts, pass, &state, &unused_error);
}
