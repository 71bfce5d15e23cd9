#include "read/transport/files.h"

#include <stdio.h>

ec_file *ec_add_file(ec_files *files, ec_text name, ec_origin origin, ec_error *error) {
    if (files->count == EC_MAX_FILES) {
        ec_error_set(
            error, EC_TOO_LARGE, "too-many-entries",
            "The limit is %d files or sheets that could hold a graph. Send the graph's alone, "
            "or name its sheet with sheet=.",
            EC_MAX_FILES);
        return NULL;
    }
    ec_file *file = &files->items[files->count++];
    *file = (ec_file){.origin = origin};
    snprintf(file->name, sizeof file->name, "%.*s", (int)EC_MIN(name.size, EC_NAME_SIZE),
             name.data ? name.data : "");
    ec_utf8_sanitize(file->name);
    return file;
}

void ec_files_free(ec_files *files) {
    for (size_t i = 0; i < files->count; i++) {
        ec_buffer_free(&files->items[i].storage);
    }
    files->count = 0;
}
