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
    EC_SHEET   /* from a workbook, which may too; converted to tab-separated text */
} ec_origin;

typedef struct {
    char name[EC_NAME_SIZE];
    ec_origin origin;
    /* Which of a library caller's files it came from, counted from 1; 0 in a request. */
    size_t number;
    ec_text bytes;
    ec_buffer storage; /* owns the bytes; empty if they are borrowed */
} ec_file;

/* A list of files. A zeroed one is empty. */
typedef struct {
    ec_file items[EC_MAX_FILES];
    size_t count;
} ec_files;

/* Appends an empty file and returns it. Returns NULL, with an error, if the list is full. */
ec_file *ec_add_file(ec_files *files, ec_text name, ec_origin origin, ec_error *error);

/* Frees the files' storage, and empties the list. */
void ec_files_free(ec_files *files);

#endif
