
/* Runs the server until SIGTERM or SIGINT. Returns false if it could not start. */
#include "serve.h"

#include "common/log.h"
#include "config.h"
#include "flag_values.h"
#include "http/socket.h"
#include "settings.h"

#include <jansson.h>
#include <malloc.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    SHUTDOWN_SECONDS = 4
};

/* OpenBLAS starts its threads before the main thread can block signals in them. If one of them gets
 * a stop signal, this handler passes it to the main thread. */
static void forward_to_main_thread(int number) {
    tgkill(getpid(), getpid(), number); // NOLINT(bugprone-signal-handler): a bare system call
}

/* Ends a shutdown that takes longer than SHUTDOWN_SECONDS. That is safe, because everything that
 * was acknowledged is on disk. */
static void exit_at_once(int number) {
    (void)number;
    _exit(EXIT_SUCCESS);
}

/* Sets up signals, the limit on open files, malloc and the libraries. Fills *stop_signals with the
 * signals that it blocks for sigwait. */
static void prepare_process(sigset_t *stop_signals) {
    sigemptyset(stop_signals);
    sigaddset(stop_signals, SIGTERM);
    sigaddset(stop_signals, SIGINT);
    pthread_sigmask(SIG_BLOCK, stop_signals, NULL);
    signal(SIGTERM, forward_to_main_thread);
    signal(SIGINT, forward_to_main_thread);
    signal(SIGALRM, exit_at_once);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }
    /* By default malloc raises these thresholds as it runs, and then keeps large freed buffers. */
    mallopt(M_MMAP_THRESHOLD, 2 << 20);
    mallopt(M_TRIM_THRESHOLD, 4 << 20);
    json_object_seed(0);
    ec_numerics_init();
}

/* Writes the address to --address-file, if given, and to standard output. */
static void announce(const ec_settings *settings, const char *address) {
    FILE *file = settings->address_file ? fopen(settings->address_file, "we") : NULL;
    if (file) {
        fprintf(file, "%s\n", address);
    }
    if (settings->address_file && (!file || fclose(file) != 0)) {
        ec_log("warn", "address-file-failed", settings->address_file);
    }
    printf("listening on http://%s\n", address);
    fflush(stdout);
}

/* Warns of settings that protect less than they seem to. They are not refused, because sites run
 * with them. */
static void warn_of_weak_settings(const ec_server_settings *settings) {
    const ec_token_settings *tokens = &settings->user_tokens;
    if (tokens->keys && tokens->audiences.count == 0) {
        ec_log("warn", "no-jwt-audience",
               "ANY APPLICATION'S TOKEN IS ACCEPTED if these keys signed it, and identity "
               "providers sign for many applications with the same keys. Set --jwt-audience.");
    }
    const ec_quota *quota = &settings->user_quota;
    if (!tokens->keys && (quota->max_jobs > 0 || quota->max_storage > 0)) {
        ec_log("warn", "user-limits-ignored",
               "--user-max-jobs and --user-max-storage have no effect, because without --jwt-keys "
               "there are no users.");
    }
}

static bool serve(const ec_settings *settings, ec_error *error) {
    sigset_t stop_signals;
    prepare_process(&stop_signals);
    warn_of_weak_settings(&settings->server);
    ec_memory_account memory = {.total = settings->memory};
    ec_store *store = ec_store_open(settings->database, error);
    ec_pool *pool = store ? ec_pool_start(&settings->pool, store, &memory, error) : NULL;
    ec_server *server =
        pool ? ec_server_start(&settings->server, store, pool, &memory, error) : NULL;
    if (server) {
        announce(settings, ec_server_address(server));
        int number = 0;
        sigwait(&stop_signals, &number);
        alarm(SHUTDOWN_SECONDS);
        ec_log("info", "stopping", number == SIGTERM ? "SIGTERM" : "SIGINT");
        ec_server_refuse_requests(server);
        ec_pool_stop(pool);
        ec_server_stop(server);
    }
    ec_pool_free(pool);
    ec_store_close(store);
    return server != NULL;
}

static bool import(const ec_settings *settings, ec_error *error) {
    size_t counts[2] = {0};
    ec_store *store = ec_store_open(settings->database, error);
    bool ok = store && ec_store_import(store, settings->import_file, counts, error);
    if (ok) {
        printf("imported %zu graphs and %zu jobs; any others were there already\n", counts[0],
               counts[1]);
    }
    ec_store_close(store);
    return ok;
}

int run_server_command(char **arguments) {
    ec_settings settings;
    ec_error error;
    if (!ec_settings_read(&settings, arguments, &error)) {
        fprintf(stderr, "eigencut: %s\n", error.detail);
        return EXIT_BAD_FLAG;
    }
    bool ok = true;
    switch (settings.command) {
    case EC_SHOW_HELP:
        ec_settings_print_help(stdout);
        break;
    case EC_SHOW_VERSION:
        puts(PACKAGE_STRING);
        break;
    case EC_CHECK_HEALTH:
        ok = ec_probe_health(settings.server.listen, &error);
        break;
    default:
        ok = settings.import_file ? import(&settings, &error) : serve(&settings, &error);
    }
    if (!ok) {
        fprintf(stderr, "eigencut: %s\n", error.detail);
    }
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
