#include "detect_command/input.h"

#include "detect_command/messages.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    FIRST_CAPACITY = 1 << 16
};

/* Reads to the end. Returns 0, or the errno of a failure. */
static int read_all(int descriptor, eigencut_file *file) {
    struct stat status;
    size_t capacity = FIRST_CAPACITY;
    if (fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0) {
        capacity = (size_t)status.st_size + 1; /* with a byte to spare, to see the end */
    }
    for (;; capacity *= 2) {
        char *bytes = capacity <= SIZE_MAX / 2 ? realloc((void *)file->data, capacity) : NULL;
        if (!bytes) {
            return ENOMEM;
        }
        file->data = bytes;
        while (file->size < capacity) {
            ssize_t count = read(descriptor, bytes + file->size, capacity - file->size);
            if (count == 0) {
                return 0;
            }
            if (count > 0) {
                file->size += (size_t)count;
            } else if (errno != EINTR) {
                return errno;
            }
        }
    }
}

bool load_file(const char *path, eigencut_file *file) {
    bool is_standard_input = strcmp(path, "-") == 0;
    *file = (eigencut_file){.name = is_standard_input ? "standard input" : path};
    int descriptor = is_standard_input ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    int cause = descriptor < 0 ? errno : read_all(descriptor, file);
    if (descriptor >= 0 && !is_standard_input) {
        close(descriptor);
    }
    if (cause) {
        report_system_error(file->name, cause);
        unload_file(file);
    }
    return cause == 0;
}

void unload_file(eigencut_file *file) {
    free((void *)file->data);
    *file = (eigencut_file){0};
}
