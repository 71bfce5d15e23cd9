/* Prints a view of a graph with fractional weights, and then 0.5 in the environment's locale. The
 * file is large enough for helper threads to parse it. */
#include <eigencut.h>

#include <locale.h>
#include <stdio.h>

enum {
    NODES = 200000
};

static char text[NODES * 48];

static bool print(void *data, const char *bytes, size_t size) {
    return fwrite(bytes, 1, size, data) == size;
}

int main(void) {
    eigencut_file file = {.data = text};
    for (int node = 0; node < NODES; node++) {
        file.size += (size_t)sprintf(text + file.size, "%d %d 1.000000000100000000001\n", node,
                                     node - node % 4);
    }
    if (!setlocale(LC_ALL, "")) {
        return 1;
    }
    eigencut_context *context = eigencut_context_new(2, 0, NULL);
    eigencut_options *options = eigencut_options_new(NULL, NULL);
    eigencut_options *view = eigencut_options_new("communities/0", NULL);
    if (!context || !options || !view || !eigencut_options_set(options, "preset", "fast", NULL) ||
        !eigencut_options_set(options, "resolution", "1.25e-30", NULL)) {
        return 1;
    }
    eigencut_graph *graph = eigencut_graph_read(context, &file, 1, options, NULL);
    eigencut_result *result = graph ? eigencut_detect(context, graph, options, NULL) : NULL;
    if (!result || !eigencut_result_write(context, result, view, print, stdout, NULL)) {
        return 1;
    }
    printf("%.1f\n", 0.5);
    return 0;
}
