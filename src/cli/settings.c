#include "settings.h"

#include "base/machine.h"
#include "flag_values.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef enum {
    TEXT,
    COUNT,
    SIZE,
    SECONDS,
    ORIGIN,
    HOST,
    CLAIM
} flag_type;

typedef struct {
    const char *name;
    const char *placeholder;
    flag_type type;
    size_t offset; /* of its field in ec_settings */
    double minimum;
    double maximum;
    const char *fallback; /* the default; NULL if the help describes it instead */
    const char *help;
} flag;

#define AT(field) offsetof(ec_settings, field)

/* Each row has the name, placeholder, type, field, minimum, maximum, default and help. */
static const flag flags[] = {
    {"listen", "HOST:PORT", TEXT, AT(server.listen), 0, 0, "127.0.0.1:8080",
     "where to listen; port 0 picks a free one"},
    {"db", "PATH", TEXT, AT(database), 0, 0, "eigencut.db",
     "the SQLite file, or a PostgreSQL address"},
    {"import", "FILE", TEXT, AT(import_file), 0, 0, NULL,
     "copy a SQLite file into PostgreSQL, and exit"},
    {"workers", "N", COUNT, AT(pool.workers), 0, 1024, NULL, "jobs at once (the cores allowed)"},
    {"threads", "N", COUNT, AT(pool.threads), 1, EC_MAX_THREADS, NULL,
     "cores for all jobs together (the cores allowed)"},
    {"max-body", "SIZE", SIZE, AT(server.max_body), 1, 1e15, "256M",
     "largest upload, after decompression"},
    {"max-queue", "N", COUNT, AT(pool.max_queue), 1, 1e9, "1000", "most jobs that may wait"},
    {"max-connections", "N", COUNT, AT(server.max_connections), 1, 1e6, "2000",
     "most open connections"},
    {"memory", "SIZE", SIZE, AT(memory), 1, 1e15, NULL,
     "for jobs and requests together (half of all)"},
    {"cache-size", "SIZE", SIZE, AT(pool.cache_size), 0, 1e15, "4G",
     "disk for eigenbases; 0 caches none"},
    {"job-timeout", "SECONDS", SECONDS, AT(server.job_timeout), 0.001, 1e9, "3600",
     "longest that a job may run"},
    {"job-ttl", "SECONDS", SECONDS, AT(pool.job_ttl), 0, 1e9, NULL,
     "delete jobs this long after they end (never)"},
    {"idle-timeout", "SECONDS", SECONDS, AT(server.idle_timeout), 1, 86400, "20",
     "longest wait for a silent client"},
    {"token-file", "PATH", TEXT, AT(token_file), 0, 0, NULL,
     "holds the operator's token; or set EIGENCUT_TOKEN"},
    {"jwt-keys", "FILE", TEXT, AT(server.user_tokens.keys), 0, 0, NULL,
     "a JSON Web Key Set, for users' tokens"},
    {"jwt-audience", "NAME", CLAIM, AT(server.user_tokens.audiences), 0, 0, NULL,
     "accepted aud of users' tokens; repeatable (any)"},
    {"jwt-issuer", "NAME", CLAIM, AT(server.user_tokens.issuers), 0, 0, NULL,
     "accepted iss of users' tokens; repeatable (any)"},
    {"user-max-jobs", "N", COUNT, AT(server.user_quota.max_jobs), 1, 1e9, NULL,
     "a user's unfinished jobs (half of --max-queue)"},
    {"user-max-storage", "SIZE", SIZE, AT(server.user_quota.max_storage), 1, 1e15, NULL,
     "a user's graphs and jobs (no limit)"},
    {"cors-origin", "ORIGIN", ORIGIN, AT(server.origins), 0, 0, NULL,
     "allowed origin or *; repeatable (localhost)"},
    {"allowed-host", "NAME", HOST, AT(server.hosts), 0, 0, NULL,
     "with no token, refuse other hosts; repeatable"},
    {"address-file", "PATH", TEXT, AT(address_file), 0, 0, NULL,
     "where the server tells --health-check its address"},
};

static const struct {
    const char *name;
    ec_command command;
    const char *help;
} commands[] = {
    {"--health-check", EC_CHECK_HEALTH, "exit with 0 if the server at --listen is healthy"},
    {"--version", EC_SHOW_VERSION, "show the version"},
    {"--help", EC_SHOW_HELP, "show this"},
};

void ec_settings_print_help(FILE *out) {
    fputs("Usage: eigencut [FLAG]...\n       eigencut detect FILE... [FLAG]...\n"
          "Finds communities in graphs. The first form serves over HTTP, with the flags below.\n"
          "The second runs one job with no server; see eigencut detect --help.\n\n",
          out);
    for (const flag *entry = flags; entry < flags + EC_COUNT(flags); entry++) {
        fprintf(out, "  --%s %-*s%s", entry->name, 23 - (int)strlen(entry->name),
                entry->placeholder, entry->help);
        fprintf(out, entry->fallback ? " (%s)\n" : "\n", entry->fallback);
    }
    for (size_t i = 0; i < EC_COUNT(commands); i++) {
        fprintf(out, "  %-26s%s\n", commands[i].name, commands[i].help);
    }
    fputs("\nEach flag with a value is also a variable: --max-body is EIGENCUT_MAX_BODY.\n"
          "A SIZE is in bytes, or ends in K, M, G or T.\n",
          out);
}

/* Whether the item is *, null, or scheme://host with no path. A final slash is allowed. */
static bool is_origin(ec_text item) {
    const char *scheme_end = memmem(item.data, item.size, "://", 3);
    const char *slash = memrchr(item.data, '/', item.size - (item.size > 0));
    return ec_text_is(item, "*") || ec_text_is(item, "null") ||
           (scheme_end && slash == scheme_end + 2);
}

static bool is_host(ec_text item) {
    return item.size > 0 && strcspn(item.data, "/*@ ") >= item.size;
}

/* Checks a comma-separated list of origins or hosts. */
static bool check_names(flag_type type, const char *source, const char *value, ec_error *error) {
    for (ec_text rest = ec_text_of(value); rest.size > 0;) {
        ec_text item = ec_text_trim(ec_text_take(&rest, ','));
        bool is_valid = type == ORIGIN ? is_origin(item) : is_host(item);
        if (!is_valid) {
            return EC_FAIL(error, EC_INVALID, "invalid-setting", "%s cannot be \"%s\". Give %s.",
                           source, value,
                           type == ORIGIN ? "an origin such as https://example.org, or *"
                                          : "a name such as graphs.example.org");
        }
    }
    return true;
}

/* Adds a value of a repeatable flag to its list. An audience or issuer may itself hold a comma, so
 * it is split only in a variable, which cannot be repeated. */
static bool add_names(ec_name_list *list, flag_type type, const char *source, const char *value,
                      ec_error *error) {
    if (type != CLAIM && !check_names(type, source, value, error)) {
        return false;
    }
    bool is_variable = source[0] != '-';
    list->splits_at_commas = type != CLAIM || is_variable;
    if (list->count == EC_MAX_NAMES) {
        return EC_FAIL(error, EC_INVALID, "invalid-setting", "%s may be given %d times.", source,
                       EC_MAX_NAMES);
    }
    list->items[list->count++] = value;
    return true;
}

static const char *describe_number(flag_type type) {
    if (type == SIZE) {
        return "a size such as 64M, in bytes";
    }
    return type == COUNT ? "a whole number" : "seconds";
}

/* Parses the value into the flag's field. `source` names the flag or variable, for an error. */
static bool set_flag(ec_settings *settings, const flag *entry, const char *source,
                     const char *value, ec_error *error) {
    void *field = (char *)settings + entry->offset;
    if (entry->type == TEXT) {
        *(const char **)field = value;
        return true;
    }
    if (entry->type == ORIGIN || entry->type == HOST || entry->type == CLAIM) {
        return add_names(field, entry->type, source, value, error);
    }
    ec_text text = ec_text_of(value);
    double unit = entry->type == SIZE ? find_size_unit(value, &text.size) : 1;
    double number = 0;
    if (!ec_parse_decimal(text, &number) || number * unit < entry->minimum ||
        number * unit > entry->maximum || (entry->type == COUNT && number != floor(number))) {
        return EC_FAIL(error, EC_INVALID, "invalid-setting",
                       "%s cannot be \"%s\". Give %s from %.10g to %.10g.", source, value,
                       describe_number(entry->type), entry->minimum, entry->maximum);
    }
    if (entry->type == SECONDS) {
        *(double *)field = number;
    } else {
        *(size_t *)field = (size_t)(number * unit);
    }
    return true;
}

/* Reads the argument at *next and its value, and advances *next past them. Marks the flag in
 * `given`. */
static bool read_argument(ec_settings *settings, char ***next, bool *given, ec_error *error) {
    const char *argument = *(*next)++;
    for (size_t i = 0; i < EC_COUNT(commands); i++) {
        if (strcmp(strcmp(argument, "-h") == 0 ? "--help" : argument, commands[i].name) == 0) {
            settings->command = commands[i].command;
            return true;
        }
    }
    const char *equals = strchr(argument, '=');
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(argument, "=:"), argument);
    for (size_t i = 0; i < EC_COUNT(flags); i++) {
        if (strncmp(name, "--", 2) == 0 && strcmp(name + 2, flags[i].name) == 0) {
            const char *value = equals ? equals + 1 : **next;
            if (!equals && value) {
                (*next)++;
            }
            given[i] = true;
            if (!value || !value[0]) {
                return EC_FAIL(error, EC_INVALID, "invalid-setting", "%s needs a value: %s.", name,
                               flags[i].placeholder);
            }
            return set_flag(settings, &flags[i], name, value, error);
        }
    }
    return EC_FAIL(error, EC_INVALID, "invalid-setting", "Unknown flag \"%s\". Try --help.", name);
}

/* Sets a flag that was not given from its environment variable, or else from its default. */
static bool apply_default(ec_settings *settings, const flag *entry, ec_error *error) {
    char variable[64];
    snprintf(variable, sizeof variable, "EIGENCUT_%s", entry->name);
    for (char *letter = variable; *letter; letter++) {
        *letter = (char)(*letter == '-' ? '_' : toupper((unsigned char)*letter));
    }
    const char *value = getenv(variable);
    value = value && value[0] ? value : entry->fallback;
    return !value || set_flag(settings, entry, variable, value, error);
}

/* Reads the operator's token from --token-file, or else from EIGENCUT_TOKEN, if either is set. */
static bool read_token(ec_settings *settings, ec_error *error) {
    char content[sizeof settings->token + 1];
    ec_text token = ec_text_of(getenv("EIGENCUT_TOKEN"));
    if (settings->token_file) {
        FILE *file = fopen(settings->token_file, "re");
        if (!file) {
            return EC_FAIL(error, EC_INVALID, "invalid-setting",
                           "Cannot read the token file %s: %s.", settings->token_file,
                           strerror(errno));
        }
        token = (ec_text){content, fread(content, 1, sizeof content, file)};
        fclose(file);
    } else if (token.size == 0) {
        return true;
    }
    bool fits = token.size < sizeof settings->token;
    token = ec_text_trim(token);
    for (size_t i = 0; fits && i < token.size; i++) {
        fits = (unsigned char)token.data[i] >= ' ';
        settings->token[i] = token.data[i];
    }
    settings->server.token = settings->token;
    if (!fits || token.size == 0) {
        return EC_FAIL(error, EC_INVALID, "invalid-setting",
                       "The token must be one line of 1 to %zu bytes; it cannot be empty.",
                       sizeof settings->token - 1);
    }
    return true;
}

/* Checks the flags for users' tokens, and fills in the default quota of jobs if there are users. */
static bool settle_users(ec_settings *settings, ec_error *error) {
    const ec_token_settings *tokens = &settings->server.user_tokens;
    if (!tokens->keys && (tokens->audiences.count > 0 || tokens->issuers.count > 0)) {
        return EC_FAIL(error, EC_INVALID, "invalid-setting",
                       "--jwt-audience and --jwt-issuer need --jwt-keys.");
    }
    if (tokens->keys && settings->server.user_quota.max_jobs == 0) {
        settings->server.user_quota.max_jobs = (settings->pool.max_queue + 1) / 2;
    }
    return true;
}

/* Takes the address to check from the file that the server wrote. A container's health check needs
 * this, because it sees the server's variables but not its flags. */
static void read_address_file(ec_settings *settings) {
    FILE *file = settings->address_file ? fopen(settings->address_file, "re") : NULL;
    if (file && fgets(settings->noted_address, sizeof settings->noted_address, file)) {
        settings->noted_address[strcspn(settings->noted_address, "\n")] = '\0';
        settings->server.listen = settings->noted_address;
    }
    if (file) {
        fclose(file);
    }
}

bool ec_settings_read(ec_settings *settings, char **arguments, ec_error *error) {
    size_t cores = ec_available_cores("");
    cores = EC_MIN(cores, EC_MAX_THREADS);
    *settings = (ec_settings){.memory = ec_available_memory("") / 2,
                              .pool = {.workers = cores, .threads = cores}};
    bool given[EC_COUNT(flags)] = {false};
    bool ok = true;
    while (ok && *arguments) {
        ok = read_argument(settings, &arguments, given, error);
    }
    if (settings->command == EC_SHOW_HELP || settings->command == EC_SHOW_VERSION) {
        return ok;
    }
    bool has_listen_flag = settings->server.listen != NULL;
    for (size_t i = 0; ok && i < EC_COUNT(flags); i++) {
        ok = given[i] || apply_default(settings, &flags[i], error);
    }
    if (ok && settings->command == EC_CHECK_HEALTH && !has_listen_flag) {
        read_address_file(settings);
    }
    bool is_shared = ok && ec_is_postgres_address(settings->database);
    if (ok && settings->import_file &&
        (!is_shared || ec_is_postgres_address(settings->import_file))) {
        return EC_FAIL(error, EC_INVALID, "invalid-setting",
                       "--import takes a SQLite file, and needs --db postgresql://…");
    }
    if (ok && settings->pool.workers == 0 && !is_shared) {
        return EC_FAIL(
            error, EC_INVALID, "invalid-setting",
            "--workers cannot be 0 with SQLite, where no other server could run the jobs.");
    }
    return ok && settle_users(settings, error) && read_token(settings, error);
}
