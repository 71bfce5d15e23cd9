#include "read/formats/arrays.h"

#include "read/transport/archive.h"

#include <string.h>

#define NPY_MARK "\x93NUMPY"
#define INVALID(error, ...) EC_FAIL(error, EC_UNPARSABLE, "invalid-numpy", __VA_ARGS__)

/* Byte offsets in an .npy file, and in the first local header of a zip archive. */
enum {
    VERSION_AT = 6,
    HEADER_SIZE_AT = 8,
    ZIP_NAME_SIZE_AT = 26,
    ZIP_NAME_AT = 30
};

static bool is_npy(ec_text bytes) {
    return ec_text_starts_any_case(bytes, NPY_MARK);
}

static bool is_npy_name(ec_text name) {
    return name.size > strlen(".npy") &&
           ec_text_is(ec_text_after(name, name.size - strlen(".npy")), ".npy");
}

bool ec_is_numpy(ec_text bytes) {
    if (!ec_is_zip(bytes) || bytes.size < ZIP_NAME_AT) {
        return is_npy(bytes);
    }
    ec_text name = {bytes.data + ZIP_NAME_AT,
                    ec_unsigned_at(bytes.data + ZIP_NAME_SIZE_AT, 2, false)};
    return name.size <= bytes.size - ZIP_NAME_AT && is_npy_name(name);
}

/* Returns all that follows a key and its colon in the header, which is a Python dictionary. The
 * result is empty if the key is missing. */
static ec_text value_of(ec_text header, const char *key) {
    const char *found = memmem(header.data, header.size, key, strlen(key));
    ec_text rest = ec_text_after(header, found ? (size_t)(found - header.data) : header.size);
    ec_text_take(&rest, ':');
    return ec_text_trim(rest);
}

/* Parses the header's "descr", such as '<f8': a byte order, a kind and a size. Fails for a type
 * that is not read. */
static bool parse_type(ec_text header, ec_array *array, ec_error *error) {
    ec_text rest = value_of(header, "descr");
    bool is_record = ec_text_starts_any_case(rest, "[");
    ec_text_take(&rest, '\'');
    ec_text type = ec_text_take(&rest, '\'');
    uint64_t size = 0;
    if (!is_record && type.size > 2 &&
        ec_parse_unsigned(ec_text_after(type, 2), UINT16_MAX, &size)) {
        array->is_big_endian = type.data[0] == '>';
        array->kind = type.data[1];
        array->item_size = array->kind == 'U' ? sizeof(uint32_t) * size : size;
    }
    bool is_word_size = size == 1 || size == 2 || size == 4 || size == 8;
    bool is_supported =
        size > 0 && array->kind &&
        (strchr("SU", array->kind) || (strchr("iub", array->kind) && is_word_size) ||
         (array->kind == 'f' && is_word_size && size > 1));
    if (is_supported) {
        return true;
    }
    return EC_FAIL(error, EC_INVALID, "invalid-numpy",
                   "The array holds pickled objects, records or other items that are not read "
                   "(%.*s). Save it with astype(float).",
                   EC_QUOTE(type));
}

/* Parses the header's "shape", such as (3, 4) or Python 2's (3L, 4L). Fails for more than two
 * axes. */
static bool parse_shape(ec_text header, ec_array *array, ec_error *error) {
    ec_text rest = value_of(header, "shape");
    ec_text_take(&rest, '(');
    array->count = 1;
    for (ec_text sizes = ec_text_trim(ec_text_take(&rest, ')')); sizes.size > 0; array->rank++) {
        ec_text size = ec_text_trim(ec_text_take(&sizes, ','));
        if (array->rank == 2 ||
            !ec_parse_unsigned(ec_text_take(&size, 'L'), UINT32_MAX, &array->shape[array->rank])) {
            return EC_FAIL(error, EC_INVALID, "invalid-numpy",
                           "An array may have two axes, and up to %u items along each.",
                           UINT32_MAX);
        }
        array->count *= array->shape[array->rank];
    }
    return true;
}

/* Parses an .npy file, and checks that it holds all its items. The header's length takes two
 * bytes in version 1 of the format, and four in later ones. */
static bool parse_array(ec_text bytes, ec_array *array, ec_error *error) {
    size_t width = bytes.size > VERSION_AT && bytes.data[VERSION_AT] == 1 ? 2 : 4;
    size_t start = HEADER_SIZE_AT + width;
    uint64_t size =
        bytes.size >= start ? ec_unsigned_at(bytes.data + HEADER_SIZE_AT, width, false) : 0;
    if (!is_npy(bytes) || size == 0 || size > bytes.size - start) {
        return INVALID(error, "This is no NumPy array, or its header is cut short.");
    }
    ec_text header = {bytes.data + start, size};
    *array = (ec_array){.data = header.data + size,
                        .is_by_column =
                            ec_text_starts_any_case(value_of(header, "fortran_order"), "True")};
    if (!parse_type(header, array, error) || !parse_shape(header, array, error)) {
        return false;
    }
    if (array->count > (bytes.size - start - size) / array->item_size) {
        return INVALID(error, "The array has fewer items than its shape. Was the file cut short?");
    }
    return true;
}

static bool has_numbers(const ec_array *array) {
    return array->data && !strchr("SU", array->kind);
}

static bool take_dense(const ec_array *array, ec_stored_matrix *matrix, ec_error *error) {
    matrix->values = *array;
    matrix->rows = array->shape[0];
    matrix->columns = array->shape[1];
    if (array->rank == 2 && has_numbers(array) && array->count > 0) {
        return true;
    }
    return EC_FAIL(error, EC_INVALID, "invalid-numpy",
                   "The array must hold numbers, in rows and columns.");
}

/* The arrays of an .npz, other than those that go straight into the matrix. */
typedef struct {
    ec_array format;
    ec_array shape;
    ec_array coordinates; /* COO's indices in one array: all rows, then all columns */
    ec_array last;        /* the last array, whatever its name */
    size_t count;
} contents;

/* Stores an array of an .npz in the role that SciPy's name for it gives it. */
static void note_array(ec_text name, ec_array array, ec_stored_matrix *matrix, contents *found) {
    const struct {
        const char *name;
        ec_array *place;
    } roles[] = {{"format.npy", &found->format},      {"shape.npy", &found->shape},
                 {"coords.npy", &found->coordinates}, {"data.npy", &matrix->values},
                 {"indptr.npy", &matrix->major},      {"row.npy", &matrix->major},
                 {"indices.npy", &matrix->minor},     {"col.npy", &matrix->minor}};
    for (size_t i = 0; i < EC_COUNT(roles); i++) {
        if (ec_text_is(name, roles[i].name)) {
            *roles[i].place = array;
        }
    }
    found->last = array;
    found->count++;
}

/* Sets matrix->storage from the string in format.npy. Zero bytes are skipped, so that it may be
 * ASCII or UTF-32. Fails unless it is csr, csc or coo. */
static bool take_storage(const ec_array *format, ec_stored_matrix *matrix, ec_error *error) {
    static const char *const names[] = {
        [EC_COMPRESSED_ROWS] = "csr", [EC_COMPRESSED_COLUMNS] = "csc", [EC_COORDINATES] = "coo"};
    char name[EC_DIGITS_SIZE] = "";
    for (size_t i = 0, used = 0;
         format->count > 0 && i < format->item_size && used + 1 < sizeof name; i++) {
        name[used] = format->data[i];
        used += name[used] ? 1 : 0;
    }
    for (unsigned storage = EC_COMPRESSED_ROWS; storage < EC_COUNT(names); storage++) {
        if (strcmp(name, names[storage]) == 0) {
            matrix->storage = (ec_storage)storage;
            return true;
        }
    }
    return EC_FAIL(error, EC_INVALID, "invalid-numpy",
                   "Only CSR, CSC and COO are read. Save the matrix with tocsr().");
}

/* Completes a sparse matrix. Fails if the lengths of its arrays do not fit its shape or each
 * other. The indices are checked later, as the cells are visited. */
static bool take_sparse(const contents *found, ec_stored_matrix *matrix, ec_error *error) {
    const ec_array *both = &found->coordinates;
    if (both->rank == 2 && both->shape[0] == 2 && !both->is_by_column) {
        matrix->major = *both;
        matrix->major.count = both->shape[1];
        matrix->minor = matrix->major;
        matrix->minor.data += both->shape[1] * both->item_size;
    }
    bool fits = has_numbers(&found->shape) && found->shape.count == 2;
    for (size_t axis = 0; fits && axis < 2; axis++) {
        double size = ec_array_number(&found->shape, axis);
        fits = size >= 1 && size <= UINT32_MAX;
        *(axis == 0 ? &matrix->rows : &matrix->columns) = fits ? (uint64_t)size : 0;
    }
    uint64_t majors = (matrix->storage == EC_COMPRESSED_ROWS ? matrix->rows : matrix->columns) + 1;
    fits =
        fits && has_numbers(&matrix->values) && has_numbers(&matrix->major) &&
        has_numbers(&matrix->minor) && matrix->minor.count == matrix->values.count &&
        matrix->major.count == (matrix->storage == EC_COORDINATES ? matrix->values.count : majors);
    return fits ||
           INVALID(error, "The arrays of the sparse matrix do not fit its shape, or each other.");
}

/* Opens an .npz, which must hold either a SciPy sparse matrix or a single dense array. */
static bool open_zip(ec_reader *reader, ec_stored_matrix *matrix, ec_error *error) {
    ec_allowance allowance = {.limit = reader->max_size,
                              .reservation = reader->builder->reservation};
    ec_archive archive = {0};
    contents found = {0};
    bool ok = ec_open_archive(&archive, reader->text, error);
    for (; ok && archive.name && found.count < EC_MAX_ARRAYS;
         ok = ok && ec_next_entry(&archive, error)) {
        ec_text name = ec_text_of(archive.name);
        ec_buffer *bytes = &matrix->unpacked[found.count];
        ec_array array;
        if (is_npy_name(name) && !ec_text_contains(name, "__MACOSX/")) {
            ok = ec_unpack_entry(&archive, &allowance, bytes, error) &&
                 parse_array(ec_buffer_text(bytes), &array, error);
            if (ok) {
                note_array(name, array, matrix, &found);
                /* This comes before BSR's values, whose three axes would get a vaguer refusal. */
                ok = !found.format.data || take_storage(&found.format, matrix, error);
            }
        }
    }
    ec_close_archive(&archive);
    if (ok && found.format.data) {
        return take_sparse(&found, matrix, error) && ec_sum_repeated_cells(reader, matrix, error);
    }
    if (ok && found.count > 1) {
        return EC_FAIL(error, EC_INVALID, "multiple-graphs",
                       "The file holds several arrays. Save the matrix alone, with numpy.save or "
                       "scipy.sparse.save_npz.");
    }
    return ok && take_dense(&found.last, matrix, error);
}

bool ec_open_stored_matrix(ec_reader *reader, ec_stored_matrix *matrix, ec_error *error) {
    ec_array array;
    if (ec_is_zip(reader->text)) {
        return open_zip(reader, matrix, error);
    }
    return parse_array(reader->text, &array, error) && take_dense(&array, matrix, error);
}

void ec_stored_matrix_free(ec_stored_matrix *matrix) {
    ec_buffer_free(&matrix->summed);
    for (size_t i = 0; i < EC_MAX_ARRAYS; i++) {
        ec_buffer_free(&matrix->unpacked[i]);
    }
}
