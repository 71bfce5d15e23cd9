/* libeigencut finds communities in graphs.
 *
 *     context = eigencut_context_new(0, 0, &error);
 *     graph = eigencut_graph_read(context, &file, 1, NULL, &error);
 *     result = eigencut_detect(context, graph, NULL, &error);
 *     communities = eigencut_result_membership(result);
 *
 * Build with `pkg-config --cflags --libs eigencut`. Options and views go by name, with the names
 * and values of the HTTP API, and give the same bytes.
 *
 * Errors. A function that can fail returns NULL or false, and fills the caller's eigencut_error
 * unless that is NULL. The library never prints, exits or handles a signal.
 *
 * Ownership. Each handle has a function that frees it, and which accepts NULL. Handles may be freed
 * in any order. No function keeps a pointer to an argument, except where it says so. A pointer that
 * a handle returns is valid until that handle is freed.
 *
 * Threads. A context serves one call at a time. Graphs and results never change, so any number of
 * threads may use one at once, each with a context of its own. OpenBLAS takes only so many
 * callers, so if several contexts are busy at once, give them at most 48 threads in all.
 *
 * Effects on the process. Making a context sets OpenBLAS to one thread, for the whole process,
 * because results would otherwise depend on its thread count. A context starts helper threads,
 * which run at a lowered priority and block all signals. ARPACK is not re-entrant, so the host must
 * not call it during eigencut_detect or eigencut_result_write. Numbers are read and written in the
 * C locale, whatever the host's is, and the host's is left as it was. */
#ifndef EIGENCUT_H
#define EIGENCUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct eigencut_context eigencut_context;
typedef struct eigencut_options eigencut_options;
typedef struct eigencut_graph eigencut_graph;
typedef struct eigencut_result eigencut_result;

typedef struct {
    char code[64];      /* a stable name to match on, such as "invalid-weight" */
    char message[1024]; /* for people, in UTF-8 */
    size_t file;        /* which of the call's files is at fault, from 1; or 0 */
    size_t line;        /* in that file, from 1; or 0 */
    size_t column;
    /* A JSON list of the ways to mend it, likeliest first, such as [{"weight":"none"}]. */
    char choices[2048];
} eigencut_error;

/* Something that had to be assumed. Later versions may add members at the end. */
typedef struct {
    const char *code;
    const char *message;
    const char *choices; /* as in eigencut_error */
} eigencut_warning;

/* The bytes of a file. Its name is used in messages only, and may be NULL. */
typedef struct {
    const char *name;
    const void *data;
    size_t size;
} eigencut_file;

/* The library's version, as MAJOR.MINOR.PATCH. */
const char *eigencut_version(void);

/* ---- Contexts: the threads and the memory that calls may use ---- */

/* `threads` and `memory`, in bytes, may each be 0 for all that the process may use. A call whose
 * estimated need is above `memory` fails with the code "memory-limit". */
eigencut_context *eigencut_context_new(size_t threads, size_t memory, eigencut_error *error);
void eigencut_context_free(eigencut_context *context);

/* `phase` is a word such as "refine". `fraction` rises from 0 to 1. */
typedef void eigencut_progress_function(void *data, const char *phase, double fraction);

/* Has eigencut_detect report its progress, on the thread that called it. The context keeps both
 * pointers. A NULL function ends the reports. */
void eigencut_context_on_progress(eigencut_context *context, eigencut_progress_function *function,
                                  void *data);

/* Makes the context's running eigencut_graph_read, eigencut_graph_from_edges or eigencut_detect, or
 * else the next of them, fail with the code "cancelled". It may be called from any thread, from the
 * progress function, and from a signal handler. */
void eigencut_context_cancel(eigencut_context *context);

/* ---- Options: of reading and detecting, or of one view ---- */

/* With a NULL `view`, makes options for reading a graph and detecting its communities. Otherwise
 * makes the parameters of that view, such as "dendrogram" or "communities/3". */
eigencut_options *eigencut_options_new(const char *view, eigencut_error *error);
void eigencut_options_free(eigencut_options *options);

/* Sets an option as a query would, such as "max_size" to "50". A later value replaces an earlier
 * one. Fails with the code "unknown-option" or "invalid-option". */
bool eigencut_options_set(eigencut_options *options, const char *name, const char *value,
                          eigencut_error *error);

/* Reads a partition: a table of node and label, or {"membership": {node: label}}. It becomes the
 * option `start`. For the view "compare" it is the partition to compare with, and the parameters
 * "column" and "node_id" must be set before it is read. */
bool eigencut_options_read_labels(eigencut_options *options, const eigencut_file *file,
                                  eigencut_error *error);

typedef enum {
    EIGENCUT_JOB_OPTIONS,
    EIGENCUT_READING_OPTIONS,
    EIGENCUT_VIEWS,
    EIGENCUT_VIEW_PARAMETERS
} eigencut_topic;

typedef struct {
    char name[64];
    /* An option's values, as "auto|false|true" or "N"; a view's formats, as "json|csv". */
    char values[256];
    char default_value[64]; /* empty if there is none */
    char help[256];
} eigencut_description;

/* Describes a topic's items one by one, from index 0. Returns false after the last. */
bool eigencut_describe(eigencut_topic topic, size_t index, eigencut_description *description);

/* ---- Graphs ---- */

/* Reads a graph in any input format, from one file, or from its edges and a table of its nodes in
 * any order. `options` may be NULL. */
eigencut_graph *eigencut_graph_read(eigencut_context *context, const eigencut_file *files,
                                    size_t file_count, const eigencut_options *options,
                                    eigencut_error *error);

typedef struct {
    uint32_t source;
    uint32_t target;
    double weight; /* 1 in an unweighted graph; 0 is no edge */
} eigencut_edge;

/* Builds a graph of the nodes 0 to node_count - 1, whose ids are those numbers. Of the options of
 * reading, it takes directed, negative, duplicates, self_loops and weight_type. */
eigencut_graph *eigencut_graph_from_edges(eigencut_context *context, size_t node_count,
                                          const eigencut_edge *edges, size_t edge_count,
                                          const eigencut_options *options, eigencut_error *error);
void eigencut_graph_free(eigencut_graph *graph);

size_t eigencut_graph_node_count(const eigencut_graph *graph);
size_t eigencut_graph_edge_count(const eigencut_graph *graph);

/* A node's id: `*size` bytes of UTF-8, with no NUL after them. NULL if there is no such node. Nodes
 * are numbered from 0, in order of their ids' length and then of their bytes. */
const char *eigencut_graph_node_id(const eigencut_graph *graph, size_t node, size_t *size);

/* The warnings of reading, from index 0. NULL after the last. */
const eigencut_warning *eigencut_graph_warning(const eigencut_graph *graph, size_t index);

/* ---- Results ---- */

/* Finds the communities. `options` may be NULL; they win over any that the graph's file held. */
eigencut_result *eigencut_detect(eigencut_context *context, const eigencut_graph *graph,
                                 const eigencut_options *options, eigencut_error *error);
void eigencut_result_free(eigencut_result *result);

/* The community of a node that largest_component left out. */
#define EIGENCUT_NO_COMMUNITY UINT32_MAX

/* The number of each node's community, indexed by node. */
const uint32_t *eigencut_result_membership(const eigencut_result *result);
size_t eigencut_result_community_count(const eigencut_result *result);

/* At resolution 1. NaN if the graph has no edges. */
double eigencut_result_modularity(const eigencut_result *result);

/* The warnings of detecting, from index 0. NULL after the last. */
const eigencut_warning *eigencut_result_warning(const eigencut_result *result, size_t index);

/* Takes the next bytes of a view. Returning false stops the writing, with the code "write-failed".
 */
typedef bool eigencut_write_function(void *data, const char *bytes, size_t size);

/* Writes a view, in one or more calls of `function`. `view` was made by eigencut_options_new with
 * the view's name. */
bool eigencut_result_write(eigencut_context *context, const eigencut_result *result,
                           const eigencut_options *view, eigencut_write_function *function,
                           void *data, eigencut_error *error);

#ifdef __cplusplus
}
#endif

#endif
