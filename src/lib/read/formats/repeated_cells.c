#include "read/formats/repeated_cells.h"

#include "base/sort.h"

typedef struct {
    bool is_by_column;
    uint64_t next; /* the lowest position that the next cell may have */
    bool is_rising;
} cell_order;

static bool check_order(void *context, ec_edge cell, ec_error *error) {
    (void)error;
    cell_order *order = context;
    uint64_t position = order->is_by_column ? ec_keyed(cell.target, cell.source)
                                            : ec_keyed(cell.source, cell.target);
    order->is_rising &= position >= order->next;
    order->next = position + 1;
    return true;
}

static bool store_cell(void *context, ec_edge cell, ec_error *error) {
    (void)error;
    ec_edge **next = context;
    *(*next)++ = cell;
    return true;
}

/* Writes each distinct cell to `sums`, by row and then column, and returns their number. `keys` is
 * scratch space for twice `count` values. */
static size_t sum_cells(const ec_edge *cells, uint32_t count, uint64_t *keys, bool is_boolean,
                        ec_edge *sums) {
    for (uint32_t i = 0; i < count; i++) {
        keys[i] = ec_keyed(cells[i].target, i);
    }
    ec_sort_keyed(keys, keys + count, count);
    for (uint32_t i = 0; i < count; i++) {
        keys[i] = ec_keyed(cells[(uint32_t)keys[i]].source, (uint32_t)keys[i]);
    }
    ec_sort_keyed(keys, keys + count, count);
    size_t kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        ec_edge cell = cells[(uint32_t)keys[i]];
        if (kept > 0 && sums[kept - 1].source == cell.source &&
            sums[kept - 1].target == cell.target) {
            cell.weight += sums[--kept].weight;
        }
        cell.weight = is_boolean ? EC_MIN(cell.weight, 1) : cell.weight;
        sums[kept++] = cell;
    }
    return kept;
}

bool ec_sum_repeated_cells(const ec_reader *reader, ec_stored_matrix *matrix, ec_error *error) {
    cell_order order = {.is_by_column = matrix->storage == EC_COMPRESSED_COLUMNS,
                        .is_rising = true};
    if (!ec_visit_cells(matrix, check_order, &order, error)) {
        return false;
    }
    if (order.is_rising) {
        return true;
    }
    size_t count = matrix->values.count;
    if (count > UINT32_MAX) {
        return EC_FAIL(error, EC_TOO_LARGE, "invalid-numpy", "The matrix has too many values.");
    }
    if (!ec_reservation_grow(reader->builder->reservation,
                             count * 2 * (sizeof(ec_edge) + sizeof(uint64_t)), error)) {
        return false;
    }
    ec_arena arena = {0};
    ec_edge *cells = EC_ARRAY(&arena, ec_edge, count);
    uint64_t *keys = EC_ARRAY(&arena, uint64_t, 2 * count);
    ec_edge *next = cells;
    bool ok =
        ec_arena_ok(&arena, error) && ec_visit_cells(matrix, store_cell, (void *)&next, error);
    ec_edge *sums = ok ? (void *)ec_buffer_reserve(&matrix->summed, count * sizeof *sums) : NULL;
    if (sums) {
        matrix->summed.size = sizeof *sums * sum_cells(cells, (uint32_t)count, keys,
                                                       matrix->values.kind == 'b', sums);
    }
    ec_arena_free(&arena);
    return ok && ec_buffer_ok(&matrix->summed, error);
}
