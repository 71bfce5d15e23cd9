#include "read/transport/unwrap.h"

#include "read/foreign.h"
#include "read/formats/arrays.h"
#include "read/transport/encoding.h"
#include "read/transport/gzip.h"
#include "read/transport/multipart.h"
#include "read/transport/workbook.h"
#include "read/vocabulary.h"

#include <string.h>

/* Enough for a compressed request that holds a form, with a compressed archive that holds a
 * workbook, and one layer to spare. */
enum {
    MAX_LAYERS = 6
};

/* The extensions of files in an archive that are skipped, because they hold no graph. */
#define SKIPPED_EXTENSIONS                                                                         \
    " cys clu vec per md rst pdf html htm png jpg jpeg gif svg doc docx pptx bib tex py r m "      \
    "ipynb "

static bool is_wrapped(ec_text bytes) {
    return ec_is_gzip(bytes) || ec_is_bzip2_or_xz(bytes) || ec_is_tar(bytes) ||
           (ec_is_zip(bytes) && !ec_is_numpy(bytes));
}

/* Returns the text after the last `mark`, or all of it if there is none. */
static ec_text after_last(ec_text text, char mark) {
    const char *last = memrchr(text.data, mark, text.size);
    return last ? ec_text_after(text, (size_t)(last + 1 - text.data)) : text;
}

/* Whether an archive's entry should be skipped: a hidden file, documentation and the like. The
 * KONECT collection keeps its metadata in files named meta.* and ent.*. */
static bool is_skipped(ec_text path) {
    static const char *const prefixes[] = {".",       "~$",      "readme", "license",
                                           "licence", "copying", "meta.",  "ent."};
    ec_text name = after_last(path, '/');
    for (size_t i = 0; i < EC_COUNT(prefixes); i++) {
        if (ec_text_starts_any_case(name, prefixes[i])) {
            return true;
        }
    }
    ec_text extension = after_last(name, '.');
    return ec_text_contains(path, "__MACOSX/") ||
           (extension.size < name.size && ec_name_is_one_of(extension, SKIPPED_EXTENSIONS));
}

/* Sets *answer if the zip file is an xlsx workbook. Fails on zip formats that we cannot read. */
static bool is_workbook(ec_text zip, bool *answer, ec_error *error) {
    ec_archive archive = {0};
    bool ok = ec_open_archive(&archive, zip, error);
    for (; ok && archive.name; ok = ok && ec_next_entry(&archive, error)) {
        ec_text name = ec_text_of(archive.name);
        *answer |= ec_text_is(name, EC_WORKBOOK_PART);
        ok = ec_refuse_zip_entry(name, error);
    }
    ec_close_archive(&archive);
    return ok;
}

/* Unpacks an archive's entries into `files`. A bzip2 or xz stream counts as an archive of one file,
 * which keeps the name and origin of `packed`. */
static bool add_entries(const ec_file *packed, ec_allowance *allowance, ec_files *files,
                        ec_error *error) {
    bool is_single_stream = ec_is_bzip2_or_xz(packed->bytes);
    ec_archive archive = {0};
    bool ok = ec_open_archive(&archive, packed->bytes, error);
    for (; ok && archive.name; ok = ok && ec_next_entry(&archive, error)) {
        ec_text name = ec_text_of(is_single_stream ? packed->name : archive.name);
        if (is_single_stream || !is_skipped(name)) {
            ec_file *file =
                ec_add_file(files, name, is_single_stream ? packed->origin : EC_PACKED, error);
            ok = file && ec_unpack_entry(&archive, allowance, &file->storage, error);
            if (ok) {
                file->bytes = ec_buffer_text(&file->storage);
            }
        }
        ok = ok && ec_reservation_checkpoint(allowance->reservation, error);
    }
    ec_close_archive(&archive);
    return ok;
}

static bool add_inflated(const ec_file *packed, ec_allowance *allowance, ec_files *files,
                         ec_error *error) {
    ec_file *file = ec_add_file(files, ec_text_of(packed->name), packed->origin, error);
    if (!file || !ec_gunzip(packed->bytes, allowance, &file->storage, error)) {
        return false;
    }
    file->bytes = ec_buffer_text(&file->storage);
    return true;
}

/* Whether the file is a multipart form to be opened. An upload may have only one. */
static bool is_form(const ec_unwrapping *state, const ec_file *file) {
    return file->origin == EC_SENT && !state->form.data && ec_is_multipart(file->bytes);
}

/* Removes one layer from the file, and adds its contents to state->files. A file that is not
 * wrapped is moved there as it is. */
static bool open_file(ec_unwrapping *state, ec_file *file, ec_allowance *allowance,
                      ec_error *error) {
    bool has_sheets = false;
    if (is_form(state, file)) {
        state->form = file->storage;
        file->storage = (ec_buffer){0};
        return ec_read_multipart(file->bytes, &state->files, state->options, state->option_context,
                                 error);
    }
    if (!is_wrapped(file->bytes)) {
        ec_file *kept = ec_add_file(&state->files, (ec_text){0}, EC_SENT, error);
        if (kept) {
            *kept = *file;
            file->storage = (ec_buffer){0};
        }
        return kept != NULL;
    }
    if (ec_is_gzip(file->bytes)) {
        return add_inflated(file, allowance, &state->files, error);
    }
    if (ec_is_zip(file->bytes) && !is_workbook(file->bytes, &has_sheets, error)) {
        return false;
    }
    if (has_sheets) {
        return ec_read_workbook(file->bytes, state->options->sheet, allowance, &state->files,
                                state->warnings, error);
    }
    return add_entries(file, allowance, &state->files, error);
}

/* Removes one layer from each of state->files. They share one allowance of unpacked bytes. */
static bool open_layer(ec_unwrapping *state, ec_error *error) {
    ec_files outer = state->files;
    ec_allowance allowance = {.limit = state->max_size, .reservation = state->reservation};
    state->files.count = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < outer.count; i++) {
        size_t first_inner = state->files.count;
        ok = open_file(state, &outer.items[i], &allowance, error);
        for (size_t inner = first_inner; inner < state->files.count; inner++) {
            state->files.items[inner].number = outer.items[i].number;
        }
        if (!ok) {
            error->file = outer.items[i].number;
        }
    }
    ec_files_free(&outer);
    return ok;
}

static bool has_wrappers(const ec_unwrapping *state) {
    for (const ec_file *file = state->files.items; file < state->files.items + state->files.count;
         file++) {
        if (is_wrapped(file->bytes) || is_form(state, file)) {
            return true;
        }
    }
    return false;
}

/* Converts a file to UTF-8, unless it is a NumPy array or a sheet's typed rows. Any other binary
 * file is an error, unless it is one of several files and came from an archive. */
static bool decode(const ec_unwrapping *state, ec_file *file, ec_error *error) {
    if (ec_is_numpy(file->bytes) || file->origin == EC_SHEET) {
        return true;
    }
    if (!ec_refuse_binary(file->bytes, error)) {
        return file->origin != EC_SENT && state->files.count > 1;
    }
    ec_buffer converted = {0};
    bool ok = ec_decode_text(&file->bytes, &converted, state->reservation, state->warnings, error);
    if (converted.data) {
        ec_buffer_free(&file->storage);
        file->storage = converted;
    }
    return ok;
}

bool ec_unwrap(ec_unwrapping *state, ec_error *error) {
    bool ok = true;
    for (int layer = 0; ok && has_wrappers(state); layer++) {
        if (layer >= MAX_LAYERS) {
            return EC_FAIL(error, EC_INVALID, "nesting-too-deep",
                           "The limit is %d layers of archives and compression. Unpack some.",
                           MAX_LAYERS);
        }
        ok = open_layer(state, error);
    }
    for (size_t i = 0; ok && i < state->files.count; i++) {
        ok = decode(state, &state->files.items[i], error);
        if (!ok) {
            error->file = state->files.items[i].number;
        }
    }
    return ok;
}

void ec_unwrapping_free(ec_unwrapping *state) {
    ec_files_free(&state->files);
    ec_buffer_free(&state->form);
}
