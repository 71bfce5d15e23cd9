/* The text of `eigencut detect --help`, from the library's descriptions of its options. */
#include "detect_command/flags.h"

#include "detect_command/names.h"

#include <string.h>

static void print_flags(FILE *out, eigencut_topic topic) {
    eigencut_description option;
    for (size_t i = 0; eigencut_describe(topic, i, &option); i++) {
        const char *values = strcmp(option.name, "start") == 0 ? "FILE" : option.values;
        fputs("  ", out);
        print_flag(out, option.name);
        fprintf(out, strstr(values, "|true") ? " [%s]\n" : " %s\n", values);
        fprintf(out, "      %s", option.help);
        fprintf(out, option.default_value[0] ? " (default: %s)\n" : "\n", option.default_value);
    }
}

static void print_views(FILE *out) {
    eigencut_description view;
    for (size_t i = 0; eigencut_describe(EIGENCUT_VIEWS, i, &view); i++) {
        fprintf(out, "      %-15s%s (%s)\n", view.name, view.help, view.values);
    }
}

void print_help(FILE *out) {
    fputs("Usage: eigencut detect FILE... [FLAG]...\n"
          "Finds the communities of a graph, and prints each node's community as CSV.\n"
          "Give the graph's file, and perhaps a table of its nodes. - is standard input.\n\n"
          "  eigencut detect graph.csv > partition.csv\n"
          "  eigencut detect edges.csv nodes.csv --max-size 50 --view dendrogram --format newick\n"
          "\nWhat to print:\n"
          "  --view NAME\n"
          "      One of these views, by default in the first of its formats:\n",
          out);
    print_views(out);
    print_flags(out, EIGENCUT_VIEW_PARAMETERS);
    fputs("  --labels FILE\n"
          "      For --view compare: a table of node and label\n"
          "\nHow to find the communities:\n",
          out);
    print_flags(out, EIGENCUT_JOB_OPTIONS);
    fputs("\nHow to read the file:\n", out);
    print_flags(out, EIGENCUT_READING_OPTIONS);
    fputs("\nWhat to use of the machine:\n"
          "  --threads N\n"
          "      The result is the same with any number (default: the cores allowed)\n"
          "  --memory SIZE\n"
          "      Refuse a job that needs more; in bytes, or with K, M, G or T (default: all)\n"
          "\nThe exit status is 0 on success, 1 for bad input or a failed job, and 2 for a bad "
          "flag.\n",
          out);
}
