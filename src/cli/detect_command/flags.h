/* The arguments of `eigencut detect`. Most flags are the library's options and view parameters,
 * which are looked up there, so that a new one needs no change here. */
#ifndef EC_DETECT_COMMAND_FLAGS_H
#define EC_DETECT_COMMAND_FLAGS_H

#include "eigencut.h"

#include <stdio.h>

enum {
    MAX_PATHS = 64
};

typedef struct {
    bool wants_help;
    const char *paths[MAX_PATHS]; /* of the graph's files */
    size_t path_count;
    const char *start_path;  /* or NULL */
    const char *labels_path; /* or NULL */
    size_t threads;          /* 0 for the default */
    size_t memory;           /* 0 for the default */
    eigencut_options *options;
    eigencut_options *view;
} command_line;

/* Returns an exit status, and has printed the reason unless that is EXIT_SUCCESS. The caller frees
 * *line, whatever the outcome. It points into the arguments, which end with NULL. */
int read_command_line(char **arguments, command_line *line);
void free_command_line(command_line *line);

void print_help(FILE *out);

#endif
