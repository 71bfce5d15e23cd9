#include "detect_command/command.h"

#include "detect_command/flags.h"
#include "detect_command/input.h"
#include "detect_command/messages.h"
#include "detect_command/progress_bar.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Each step returns an exit status, and has printed the reason unless that is EXIT_SUCCESS. */
typedef struct {
    command_line line;
    progress_bar bar;
    eigencut_context *context;
    eigencut_graph *graph;
    eigencut_result *result;
} command;

/* Gives the options the partition in the file at `path`, unless that is NULL. */
static int read_labels(eigencut_options *options, const char *path) {
    eigencut_file file = {0};
    eigencut_error error;
    if (!path) {
        return EXIT_SUCCESS;
    }
    if (!load_file(path, &file)) {
        return EXIT_FAILURE;
    }
    int status = EXIT_SUCCESS;
    if (!eigencut_options_read_labels(options, &file, &error)) {
        status = report_error(&error, &file);
    }
    unload_file(&file);
    return status;
}

static int parse_graph(command *run, const eigencut_file *files) {
    eigencut_error error;
    draw_progress(&run->bar, "read", 0);
    run->graph =
        eigencut_graph_read(run->context, files, run->line.path_count, run->line.options, &error);
    erase_progress(&run->bar);
    if (!run->graph) {
        return report_error(&error, files);
    }
    for (size_t i = 0; eigencut_graph_warning(run->graph, i); i++) {
        report_warning(eigencut_graph_warning(run->graph, i));
    }
    return EXIT_SUCCESS;
}

static int read_graph(command *run) {
    eigencut_file files[MAX_PATHS] = {{0}};
    bool loaded = true;
    for (size_t i = 0; loaded && i < run->line.path_count; i++) {
        loaded = load_file(run->line.paths[i], &files[i]);
    }
    int status = loaded ? parse_graph(run, files) : EXIT_FAILURE;
    for (size_t i = 0; i < run->line.path_count; i++) {
        unload_file(&files[i]);
    }
    return status;
}

static int detect(command *run) {
    eigencut_error error;
    eigencut_context_on_progress(run->context, draw_progress, &run->bar);
    run->result = eigencut_detect(run->context, run->graph, run->line.options, &error);
    erase_progress(&run->bar);
    if (!run->result) {
        return report_error(&error, NULL);
    }
    for (size_t i = 0; eigencut_result_warning(run->result, i); i++) {
        report_warning(eigencut_result_warning(run->result, i));
    }
    return EXIT_SUCCESS;
}

/* `cause` gets the errno of a failure. */
static bool write_output(void *cause, const char *bytes, size_t size) {
    if (fwrite(bytes, 1, size, stdout) < size || fflush(stdout) != 0) {
        *(int *)cause = errno;
        return false;
    }
    return true;
}

static int write_view(const command *run) {
    eigencut_error error;
    int cause = 0;
    if (eigencut_result_write(run->context, run->result, run->line.view, write_output, &cause,
                              &error)) {
        return EXIT_SUCCESS;
    }
    if (cause) {
        report_system_error("standard output", cause);
        return EXIT_FAILURE;
    }
    return report_error(&error, NULL);
}

static void print_count(size_t count, const char *singular, const char *plural) {
    fprintf(stderr, "%zu %s", count, count == 1 ? singular : plural);
}

static void print_summary(const command *run) {
    print_count(eigencut_graph_node_count(run->graph), "node, ", "nodes, ");
    print_count(eigencut_graph_edge_count(run->graph), "edge: ", "edges: ");
    print_count(eigencut_result_community_count(run->result), "community", "communities");
    double modularity = eigencut_result_modularity(run->result);
    if (!isnan(modularity)) {
        fprintf(stderr, ", modularity %.4f", modularity);
    }
    fputc('\n', stderr);
}

static int run_job(command *run) {
    eigencut_error error;
    run->context = eigencut_context_new(run->line.threads, run->line.memory, &error);
    if (!run->context) {
        return report_error(&error, NULL);
    }
    open_progress_bar(&run->bar);
    int status = read_labels(run->line.options, run->line.start_path);
    if (status == EXIT_SUCCESS) {
        status = read_labels(run->line.view, run->line.labels_path);
    }
    if (status == EXIT_SUCCESS) {
        status = read_graph(run);
    }
    if (status == EXIT_SUCCESS) {
        status = detect(run);
    }
    if (status == EXIT_SUCCESS) {
        status = write_view(run);
    }
    if (status == EXIT_SUCCESS) {
        print_summary(run);
    }
    return status;
}

int run_detect_command(char **arguments) {
    command run = {0};
    int status = read_command_line(arguments, &run.line);
    if (status == EXIT_SUCCESS && run.line.wants_help) {
        print_help(stdout);
    } else if (status == EXIT_SUCCESS) {
        status = run_job(&run);
    }
    eigencut_result_free(run.result);
    eigencut_graph_free(run.graph);
    eigencut_context_free(run.context);
    free_command_line(&run.line);
    return status;
}
