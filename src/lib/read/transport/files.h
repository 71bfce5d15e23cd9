/* The files that a body holds, once it is unwrapped. */
#ifndef EC_READ_TRANSPORT_FILES_H
#define EC_READ_TRANSPORT_FILES_H

#include "detect/options.h"

enum {
    EC_MAX_FILES = 64
};

typedef enum {
    EC_SENT,   /* the body, or a part of a form: it must be used */
    EC_PACKED, /* from an archive, which may hold other things too */
    EC_SHEET   /* the same from a workbook, as text with tabs */
} ec_origin;

typedef struct {
    char name[EC_NAME_SIZE];
    ec_origin origin;
    size_t number; /* of the library caller's file that it came from, from 1; 0 in a request */
    ec_text bytes;
    ec_buffer storage; /* if the bytes are its own */
} ec_file;

/* Starts zeroed. */
typedef struct {
    ec_file items[EC_MAX_FILES];
    size_t count;
} ec_files;

/* Returns a new last one, or NULL. */
ec_file *ec_add_file(ec_files *files, ec_text name, ec_origin origin, ec_error *error);
void ec_files_free(ec_files *files);

#endif
