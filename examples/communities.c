/* Finds the communities of two triangles that one edge joins.
 *
 *     cc communities.c $(pkg-config --cflags --libs eigencut) && ./a.out
 */
#include <eigencut.h>

#include <stdio.h>

static const eigencut_edge edges[] = {{0, 1, 1}, {1, 2, 1}, {2, 0, 1}, {2, 3, 1},
                                      {3, 4, 1}, {4, 5, 1}, {5, 3, 1}};

static void print_communities(const eigencut_graph *graph, const eigencut_result *result) {
    printf("%zu communities, modularity %.4f\n", eigencut_result_community_count(result),
           eigencut_result_modularity(result));
    const uint32_t *community = eigencut_result_membership(result);
    for (size_t node = 0; node < eigencut_graph_node_count(graph); node++) {
        printf("node %zu is in community %u\n", node, community[node]);
    }
}

int main(void) {
    eigencut_error error;
    eigencut_graph *graph = NULL;
    eigencut_result *result = NULL;
    eigencut_context *context = eigencut_context_new(0, 0, &error);
    eigencut_options *options = context ? eigencut_options_new(NULL, &error) : NULL;
    if (options && eigencut_options_set(options, "preset", "best", &error)) {
        graph = eigencut_graph_from_edges(context, 6, edges, 7, options, &error);
    }
    if (graph) {
        result = eigencut_detect(context, graph, options, &error);
    }
    int status = result ? 0 : 1;
    if (result) {
        print_communities(graph, result);
    } else {
        fprintf(stderr, "%s\n", error.message);
    }
    eigencut_result_free(result);
    eigencut_graph_free(graph);
    eigencut_options_free(options);
    eigencut_context_free(context);
    return status;
}
