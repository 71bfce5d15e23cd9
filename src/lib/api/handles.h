/* What the handles of eigencut.h hold, and what its entry points share. */
#ifndef EC_API_HANDLES_H
#define EC_API_HANDLES_H

/* The library is built with hidden symbols. This exports the functions that the header declares. */
#pragma GCC visibility push(default)
#include "eigencut.h"
#pragma GCC visibility pop

#include "read/upload.h"
#include "views/view.h"

#include <locale.h>

struct eigencut_context {
    ec_thread_pool *thread_pool;
    ec_memory_account memory;
    eigencut_progress_function *on_progress;
    void *progress_data;
    atomic_bool is_cancelled;
};

struct eigencut_options {
    ec_view view; /* it has no type in the options of reading and detecting */
    ec_options options;
    ec_upload *labels; /* holds the start, or the partition to compare with; or NULL */
    ec_upload *fixed;  /* holds the list of fixed nodes; or NULL */
};

/* The warnings as eigencut.h shows them. `shown` points into `kept`, so it must not be copied. */
typedef struct {
    ec_warnings kept;
    eigencut_warning shown[EC_MAX_WARNINGS];
    ec_buffer choices; /* the JSON of each warning's, with a NUL after each */
} ec_public_warnings;

struct eigencut_graph {
    atomic_size_t references; /* one for the caller, and one for each result */
    ec_graph graph;
    ec_graph_summary summary;
    /* Its options count as given only where the file set them. Its membership and fixed nodes are
     * the file's too. */
    ec_upload upload;
    ec_public_warnings warnings;
};

struct eigencut_result {
    eigencut_graph *graph;
    ec_options options;
    ec_result result;
    uint32_t *membership; /* in result.arena */
    ec_public_warnings warnings;
};

/* One call of an entry point, during which the thread has the C locale. */
typedef struct {
    locale_t host_locale;
    locale_t c_locale;
    ec_error error;
} ec_call;

/* Fails only if there is no memory. The caller ends the call, whatever the outcome. */
bool ec_begin_call(ec_call *call);

/* Restores the host's locale. Unless `ok`, copies the call's error to `error`. Returns `ok`. */
bool ec_end_call(ec_call *call, bool ok, eigencut_error *error);

/* Allocates a zeroed handle. Returns NULL and fills the error if there is no memory. */
void *ec_new_handle(size_t size, ec_error *error);

/* Makes an upload that reads these files, of which there may be none. It has no limit on size. */
bool ec_upload_of_files(const eigencut_file *files, size_t count, ec_files *storage,
                        ec_upload *upload, ec_error *error);

/* Gives the options of reading and detecting, or empty ones for NULL. Fails for those of a view. */
bool ec_job_options_of(const eigencut_options *handle, ec_options *options, ec_error *error);

/* Fills warnings->shown from warnings->kept. The caller frees warnings->choices. */
bool ec_publish_warnings(ec_public_warnings *warnings, ec_error *error);
const eigencut_warning *ec_public_warning(const ec_public_warnings *warnings, size_t index);

#endif
