/* Zip, tar, bzip2 and xz, through libarchive, from memory to memory. */
#ifndef EC_READ_TRANSPORT_ARCHIVE_H
#define EC_READ_TRANSPORT_ARCHIVE_H

#include "base/buffer.h"
#include "read/transport/allowance.h"

#include <locale.h>

enum {
    EC_MAX_ENTRIES = 10000
};

bool ec_is_zip(ec_text bytes);
bool ec_is_tar(ec_text bytes);
bool ec_is_bzip2_or_xz(ec_text bytes);

/* Starts zeroed. A compressed file is an archive of one entry. */
typedef struct {
    struct archive *handle;
    locale_t locale;  /* in which libarchive can give names that are not ASCII; or 0 */
    const char *name; /* of the entry that is open; NULL after the last */
    bool is_encrypted;
    size_t entry_count;
} ec_archive;

/* The first is at the first file, and the second moves to the next. The caller closes the archive,
 * whatever the outcome. */
bool ec_open_archive(ec_archive *archive, ec_text bytes, ec_error *error);
bool ec_next_entry(ec_archive *archive, ec_error *error);
bool ec_unpack_entry(ec_archive *archive, ec_allowance *allowance, ec_buffer *content,
                     ec_error *error);
void ec_close_archive(ec_archive *archive);

/* Leaves the content empty if there is no such entry. */
bool ec_unpack_named(ec_text bytes, const char *name, ec_allowance *allowance, ec_buffer *content,
                     ec_error *error);

#endif
