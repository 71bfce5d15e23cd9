/* Unpacks zip, tar, bzip2 and xz data in memory, with libarchive. */
#ifndef EC_READ_TRANSPORT_ARCHIVE_H
#define EC_READ_TRANSPORT_ARCHIVE_H

#include "base/buffer.h"
#include "read/transport/allowance.h"

#include <locale.h>

enum {
    EC_MAX_ENTRIES = 10000 /* in one archive, including folders and links */
};

/* Tells whether the bytes start with the signature of a zip file, which may be an empty one. */
bool ec_is_zip(ec_text bytes);

/* Tells whether the bytes start with a tar header in the ustar format. */
bool ec_is_tar(ec_text bytes);

/* Tells whether the bytes start with the signature of bzip2 or xz. */
bool ec_is_bzip2_or_xz(ec_text bytes);

/* A cursor over the regular files in an archive. The caller zeroes it before opening it. A bzip2
 * or xz file is treated as an archive with one entry. */
typedef struct {
    struct archive *handle;
    locale_t locale;    /* a UTF-8 locale, which libarchive needs for non-ASCII names; or 0 */
    const char *name;   /* of the current file; NULL after the last one */
    bool is_encrypted;  /* the current file needs a password */
    size_t entry_count; /* entries seen so far */
} ec_archive;

/* Opens an archive and moves to its first regular file. The bytes must outlive it. Fails if it
 * is damaged, has too many entries, or memory runs out. The caller closes it, even after a
 * failure. */
bool ec_open_archive(ec_archive *archive, ec_text bytes, ec_error *error);

/* Moves to the next regular file, or sets archive->name to NULL if there is none. Fails if the
 * archive is damaged or has more than EC_MAX_ENTRIES entries. */
bool ec_next_entry(ec_archive *archive, ec_error *error);

/* Appends the current file's bytes to `content`. Fails if the file is encrypted or damaged, or
 * exceeds the allowance or the memory available. */
bool ec_unpack_entry(ec_archive *archive, ec_allowance *allowance, ec_buffer *content,
                     ec_error *error);

/* Frees the archive's resources, and zeroes it. */
void ec_close_archive(ec_archive *archive);

/* Appends to `content` the first file in an archive that has this name, ignoring case. If there
 * is none, it succeeds and appends nothing. Fails if the archive cannot be read or the file
 * cannot be unpacked. */
bool ec_unpack_named(ec_text bytes, const char *name, ec_allowance *allowance, ec_buffer *content,
                     ec_error *error);

#endif
