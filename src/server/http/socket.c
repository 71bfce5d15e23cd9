#include "http/socket.h"

#include "base/text.h"

#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    PROBE_SECONDS = 3
};

/* Resolves HOST:PORT or [IPV6]:PORT. The caller frees the result with freeaddrinfo. Returns NULL
 * on failure. */
static struct addrinfo *resolve(const char *listen_on, ec_error *error) {
    const char *colon = strrchr(listen_on, ':');
    uint64_t port = 0;
    if (!colon || colon == listen_on ||
        !ec_parse_unsigned(ec_text_of(colon + 1), UINT16_MAX, &port)) {
        ec_error_set(error, EC_INVALID, "invalid-setting",
                     "--listen cannot be \"%s\". Give HOST:PORT, such as 127.0.0.1:8080.",
                     listen_on);
        return NULL;
    }
    const char *host_start = listen_on;
    int host_length = (int)(colon - listen_on);
    if (listen_on[0] == '[' && colon[-1] == ']') {
        host_start++;
        host_length -= 2;
    }
    char host[256];
    snprintf(host, sizeof host, "%.*s", host_length, host_start);
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    hints.ai_family = strcmp(host, "localhost") == 0 ? AF_INET : AF_UNSPEC;
    struct addrinfo *found = NULL;
    int status = getaddrinfo(host, colon + 1, &hints, &found);
    if (status != 0) {
        ec_error_set(error, EC_INVALID, "invalid-setting", "--listen: cannot resolve \"%s\": %s.",
                     host, gai_strerror(status));
        return NULL;
    }
    return found;
}

static void fail_with_errno(const char *action, const char *listen_on, ec_error *error) {
    char reason[128];
    ec_error_set(error, EC_INTERNAL, "socket-error", "Cannot %s %s: %s.", action, listen_on,
                 strerror_r(errno, reason, sizeof reason));
}

int ec_listen(const char *listen_on, char *address, size_t address_size, bool *is_loopback,
              ec_error *error) {
    struct addrinfo *found = resolve(listen_on, error);
    if (!found) {
        return -1;
    }
    int yes = 1;
    char host[NI_MAXHOST];
    char port[NI_MAXSERV];
    int listener = socket(found->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (listener < 0 || setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) != 0 ||
        bind(listener, found->ai_addr, found->ai_addrlen) != 0 ||
        listen(listener, SOMAXCONN) != 0 ||
        getsockname(listener, found->ai_addr, &found->ai_addrlen) != 0 ||
        getnameinfo(found->ai_addr, found->ai_addrlen, host, sizeof host, port, sizeof port,
                    NI_NUMERICHOST | NI_NUMERICSERV) != 0) {
        fail_with_errno("listen on", listen_on, error);
        if (listener >= 0) {
            close(listener);
        }
        listener = -1;
    } else {
        snprintf(address, address_size, "%.*s:%s", (int)(strrchr(listen_on, ':') - listen_on),
                 listen_on, port);
        *is_loopback = strncmp(host, "127.", 4) == 0 || strcmp(host, "::1") == 0 ||
                       strncmp(host, "::ffff:127.", 11) == 0;
    }
    freeaddrinfo(found);
    return listener;
}

bool ec_probe_health(const char *listen_on, ec_error *error) {
    static const char question[] = "GET /healthz HTTP/1.0\r\nHost: localhost\r\n\r\n";
    struct addrinfo *found = resolve(listen_on, error);
    if (!found) {
        return false;
    }
    struct timeval timeout = {.tv_sec = PROBE_SECONDS};
    char answer[512] = "";
    /* On Linux, connecting to the wildcard address (0.0.0.0) reaches this host. */
    int client = socket(found->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    bool ok = client >= 0 &&
              setsockopt(client, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout) == 0 &&
              connect(client, found->ai_addr, found->ai_addrlen) == 0 &&
              send(client, question, strlen(question), MSG_NOSIGNAL) > 0 &&
              recv(client, answer, sizeof answer - 1, MSG_WAITALL) >= 0;
    if (!ok) {
        fail_with_errno("reach", listen_on, error);
    }
    if (client >= 0) {
        close(client);
    }
    freeaddrinfo(found);
    if (!ok) {
        return false;
    }
    if (!strstr(answer, " 200 OK\r\n")) {
        return EC_FAIL(error, EC_BUSY, "unhealthy", "The server at %s is not healthy.", listen_on);
    }
    return true;
}
