#include "read/transport/archive.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <string.h>

enum {
    CHUNK_SIZE = 64 << 10,
    TAR_MAGIC_OFFSET = 257,
    ZIP_HEADER_SIZE = 30
};

static bool has_at(ec_text bytes, size_t offset, const char *magic) {
    return bytes.size >= offset + strlen(magic) &&
           memcmp(bytes.data + offset, magic, strlen(magic)) == 0;
}

bool ec_is_zip(ec_text bytes) {
    return (has_at(bytes, 0, "PK\x03\x04") && bytes.size >= ZIP_HEADER_SIZE) ||
           has_at(bytes, 0, "PK\x05\x06");
}

/* A text could have "ustar" at that offset by chance. But it would have no zero bytes, with
 * which tar pads the file name. */
bool ec_is_tar(ec_text bytes) {
    return has_at(bytes, TAR_MAGIC_OFFSET, "ustar") && memchr(bytes.data, 0, TAR_MAGIC_OFFSET);
}

bool ec_is_bzip2_or_xz(ec_text bytes) {
    return (has_at(bytes, 0, "BZh") && has_at(bytes, 4, "1AY&SY")) ||
           has_at(bytes, 0, "\xFD\x37zXZ");
}

static bool fail_damaged(const ec_archive *archive, ec_error *error) {
    const char *cause = archive_error_string(archive->handle);
    if (archive_errno(archive->handle) == ENOMEM) {
        return EC_OUT_OF_MEMORY(error);
    }
    return EC_FAIL(
        error, EC_UNPARSABLE, "invalid-archive",
        "The archive is damaged or cut short (%.200s). Pack it again, and with curl send "
        "it by --data-binary.",
        cause ? cause : "it ends early");
}

/* A zip file is read through the central directory at its end, so that truncation is noticed
 * even if it falls between two files. */
bool ec_open_archive(ec_archive *archive, ec_text bytes, ec_error *error) {
    archive->handle = archive_read_new();
    if (!archive->handle) {
        return EC_OUT_OF_MEMORY(error);
    }
    archive->locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    if (ec_is_zip(bytes)) {
        archive_read_support_format_zip_seekable(archive->handle);
    } else if (ec_is_tar(bytes)) {
        archive_read_support_format_tar(archive->handle);
    } else {
        archive_read_support_format_raw(archive->handle);
        archive_read_append_filter(archive->handle, has_at(bytes, 0, "B") ? ARCHIVE_FILTER_BZIP2
                                                                          : ARCHIVE_FILTER_XZ);
    }
    if (archive_read_open_memory(archive->handle, bytes.data, bytes.size) != ARCHIVE_OK) {
        return fail_damaged(archive, error);
    }
    return ec_next_entry(archive, error);
}

bool ec_next_entry(ec_archive *archive, ec_error *error) {
    for (struct archive_entry *entry = NULL;;) {
        locale_t previous_locale = uselocale(archive->locale);
        int status = archive_read_next_header(archive->handle, &entry);
        const char *name =
            status == ARCHIVE_OK || status == ARCHIVE_WARN ? archive_entry_pathname(entry) : NULL;
        uselocale(previous_locale);
        if (status == ARCHIVE_EOF) {
            archive->name = NULL;
            return true;
        }
        /* A name in an unknown encoding gives a warning, and may be missing. */
        if (status != ARCHIVE_OK && status != ARCHIVE_WARN) {
            return fail_damaged(archive, error);
        }
        if (++archive->entry_count > EC_MAX_ENTRIES) {
            return EC_FAIL(error, EC_TOO_LARGE, "too-many-entries",
                           "The limit for an archive is %d entries. Send the graph's file alone.",
                           EC_MAX_ENTRIES);
        }
        if (archive_entry_filetype(entry) == AE_IFREG) {
            archive->name = name ? name : "?";
            archive->is_encrypted = archive_entry_is_encrypted(entry);
            return true;
        }
    }
}

bool ec_unpack_entry(ec_archive *archive, ec_allowance *allowance, ec_buffer *content,
                     ec_error *error) {
    if (archive->is_encrypted) {
        return EC_FAIL(error, EC_INVALID, "encrypted-archive",
                       "The archive is encrypted. Pack it again without a password.");
    }
    for (char chunk[CHUNK_SIZE];;) {
        la_ssize_t size = archive_read_data(archive->handle, chunk, sizeof chunk);
        if (size < 0) {
            return fail_damaged(archive, error);
        }
        if (size == 0) {
            return true;
        }
        if (!ec_allowance_spend(allowance, (size_t)size, error)) {
            return false;
        }
        ec_buffer_append(content, chunk, (size_t)size);
        if (!ec_buffer_ok(content, error)) {
            return false;
        }
    }
}

void ec_close_archive(ec_archive *archive) {
    archive_read_free(archive->handle);
    if (archive->locale) {
        freelocale(archive->locale);
    }
    *archive = (ec_archive){0};
}

bool ec_unpack_named(ec_text bytes, const char *name, ec_allowance *allowance, ec_buffer *content,
                     ec_error *error) {
    ec_archive archive = {0};
    bool ok = ec_open_archive(&archive, bytes, error);
    while (ok && archive.name && !ec_text_is_any_case(ec_text_of(archive.name), name)) {
        ok = ec_next_entry(&archive, error);
    }
    if (ok && archive.name) {
        ok = ec_unpack_entry(&archive, allowance, content, error);
    }
    ec_close_archive(&archive);
    return ok;
}
