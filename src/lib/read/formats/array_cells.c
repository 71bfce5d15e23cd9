#include "read/formats/array_cells.h"

#include "base/sort.h"

#include <math.h>

uint64_t ec_unsigned_at(const char *bytes, size_t size, bool is_big_endian) {
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++) {
        value = value << 8 | (unsigned char)bytes[is_big_endian ? i : size - 1 - i];
    }
    return value;
}

static uint64_t bits_at(const ec_array *array, uint64_t place) {
    return ec_unsigned_at(array->data + place * array->item_size, array->item_size,
                          array->is_big_endian);
}

/* Decodes a float of 16 bits: a sign, 5 bits of exponent and 10 of fraction. */
static double half_float(uint64_t bits) {
    int exponent = (int)(bits >> 10 & 31);
    double fraction = (double)(bits & 1023);
    double size = exponent == 0 ? ldexp(fraction, -24) : ldexp(1024 + fraction, exponent - 25);
    if (exponent == 31) {
        size = fraction == 0 ? INFINITY : NAN;
    }
    return bits >> 15 ? -size : size;
}

double ec_array_number(const ec_array *array, uint64_t place) {
    uint64_t bits = bits_at(array, place);
    uint64_t sign = UINT64_C(0x80) << 8 * (EC_MAX(array->item_size, 1) - 1);
    if (array->kind == 'f' && array->item_size == sizeof(uint16_t)) {
        return half_float(bits);
    }
    if (array->kind == 'f' && array->item_size == sizeof(float)) {
        return ec_key_float((uint32_t)bits);
    }
    if (array->kind == 'f') {
        double value = 0;
        memcpy(&value, &bits, sizeof value);
        return value;
    }
    if (array->kind == 'i' && bits & sign) {
        return -(double)(~bits & (sign - 1)) - 1;
    }
    return (double)bits;
}

static uint64_t dense_place(const ec_stored_matrix *matrix, uint64_t row, uint64_t column) {
    return matrix->values.is_by_column ? column * matrix->rows + row
                                       : row * matrix->columns + column;
}

double ec_dense_cell(const ec_stored_matrix *matrix, uint64_t row, uint64_t column) {
    return ec_array_number(&matrix->values, dense_place(matrix, row, column));
}

bool ec_dense_whole_number(const ec_stored_matrix *matrix, uint64_t row, uint64_t column,
                           uint64_t *whole) {
    double number = ec_dense_cell(matrix, row, column);
    if (matrix->values.kind != 'f') {
        *whole = bits_at(&matrix->values, dense_place(matrix, row, column));
        return number >= 0;
    }
    bool is_whole = number >= 0 && number < 0x1p53 && number == floor(number);
    *whole = is_whole ? (uint64_t)number : 0;
    return is_whole;
}

static bool visit_sparse(const ec_stored_matrix *matrix, ec_cell_visitor *visit, void *context,
                         ec_error *error) {
    bool is_compressed = matrix->storage != EC_COORDINATES;
    bool is_by_column = matrix->storage == EC_COMPRESSED_COLUMNS;
    /* The current row in CSR, or the current column in CSC. */
    uint64_t line = 0;
    for (uint64_t i = 0; i < matrix->values.count; i++) {
        while (is_compressed && line + 1 < matrix->major.count &&
               ec_array_number(&matrix->major, line + 1) <= (double)i) {
            line++;
        }
        double major = is_compressed ? (double)line : ec_array_number(&matrix->major, i);
        double row = is_by_column ? ec_array_number(&matrix->minor, i) : major;
        double column = is_by_column ? major : ec_array_number(&matrix->minor, i);
        if (!(row >= 0 && row < (double)matrix->rows && column >= 0 &&
              column < (double)matrix->columns)) {
            return EC_FAIL(error, EC_UNPARSABLE, "invalid-numpy",
                           "Value %llu of the sparse matrix lies outside its shape.",
                           (unsigned long long)i);
        }
        ec_edge cell = {.source = (uint32_t)row,
                        .target = (uint32_t)column,
                        .weight = ec_array_number(&matrix->values, i)};
        if (!visit(context, cell, error)) {
            return false;
        }
    }
    return true;
}

bool ec_visit_cells(const ec_stored_matrix *matrix, ec_cell_visitor *visit, void *context,
                    ec_error *error) {
    const ec_edge *summed = (const void *)matrix->summed.data;
    bool ok = true;
    for (size_t i = 0; ok && i < matrix->summed.size / sizeof *summed; i++) {
        ok = visit(context, summed[i], error);
    }
    if (matrix->storage != EC_DENSE_ARRAY) {
        return summed ? ok : visit_sparse(matrix, visit, context, error);
    }
    for (uint32_t row = 0; ok && row < matrix->rows; row++) {
        for (uint32_t column = 0; ok && column < matrix->columns; column++) {
            ec_edge cell = {
                .source = row, .target = column, .weight = ec_dense_cell(matrix, row, column)};
            ok = visit(context, cell, error);
        }
    }
    return ok;
}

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
