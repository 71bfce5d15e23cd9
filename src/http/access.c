/* Who may ask: by host, by origin and by token. */
#include "http/request.h"

#include "base/crypto.h"

#include <arpa/inet.h>
#include <nettle/memops.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* Takes HOST or HOST:PORT. */
static bool is_local(ec_text authority) {
    bool bracketed = ec_text_starts_any_case(authority, "[");
    ec_text host = ec_text_take(&authority, bracketed ? ']' : ':');
    uint64_t port = 0;
    authority = ec_text_after(authority, bracketed && ec_text_starts_any_case(authority, ":"));
    if (authority.size > 0 && !ec_parse_unsigned(authority, UINT16_MAX, &port)) {
        return false;
    }
    static const char subdomain[] = ".localhost";
    char name[INET_ADDRSTRLEN + 1];
    struct in_addr address;
    snprintf(name, sizeof name, "%.*s", EC_QUOTE(host));
    return ec_text_is(host, "[::1") || ec_text_is_any_case(host, "localhost") ||
           (host.size >= sizeof subdomain &&
            ec_text_is_any_case(ec_text_after(host, host.size - strlen(subdomain)), subdomain)) ||
           (inet_pton(AF_INET, name, &address) == 1 &&
            ntohl(address.s_addr) >> 24 == IN_LOOPBACKNET);
}

static bool is_listed(const ec_origins *origins, const char *origin) {
    for (size_t i = 0; i < origins->count; i++) {
        for (ec_text rest = ec_text_of(origins->items[i]); rest.size > 0;) {
            ec_text item = ec_text_trim(ec_text_take(&rest, ','));
            item.size -= item.size > 0 && item.data[item.size - 1] == '/';
            if (ec_text_is(item, "*") || ec_text_is_any_case(item, origin)) {
                return true;
            }
        }
    }
    return false;
}

static bool is_allowed_origin(const ec_request *request, const char *origin, const char *host) {
    const ec_origins *origins = &request->server->settings.origins;
    ec_text text = ec_text_of(origin);
    size_t scheme = ec_text_starts_any_case(text, "http://")    ? 7
                    : ec_text_starts_any_case(text, "https://") ? 8
                                                                : 0;
    /* The server's own page. Behind a proxy that rewrites Host, only the browser can tell. */
    bool own = (scheme > 0 && host && strcasecmp(origin + scheme, host) == 0) ||
               ec_text_is(ec_text_of(ec_header(request, "Sec-Fetch-Site")), "same-origin");
    return own || (origins->count > 0 ? is_listed(origins, origin)
                                      : scheme > 0 && is_local(ec_text_after(text, scheme)));
}

bool ec_check_origin_and_host(ec_request *request, ec_error *error) {
    const ec_server *server = request->server;
    const char *host = ec_header(request, MHD_HTTP_HEADER_HOST);
    const char *origin = ec_header(request, MHD_HTTP_HEADER_ORIGIN);
    /* A page elsewhere could reach loopback by pointing its own name at it. */
    if (server->on_loopback && !server->settings.token && host && !is_local(ec_text_of(host))) {
        return EC_FAIL(error, EC_FORBIDDEN, "host-not-allowed",
                       "The Host \"%.*s\" is not local. Use localhost, or give the server a token.",
                       EC_QUOTE(ec_text_of(host)));
    }
    if (origin && !is_allowed_origin(request, origin, host)) {
        return EC_FAIL(error, EC_FORBIDDEN, "origin-not-allowed",
                       "The origin \"%.*s\" is not allowed. Add it with --cors-origin.",
                       EC_QUOTE(ec_text_of(origin)));
    }
    request->origin = origin;
    return true;
}

bool ec_check_token(const ec_request *request, ec_error *error) {
    const char *token = request->server->settings.token;
    if (!token) {
        return true;
    }
    ec_text credentials = ec_text_of(ec_header(request, MHD_HTTP_HEADER_AUTHORIZATION));
    bool bearer = ec_text_is_any_case(ec_text_take(&credentials, ' '), "Bearer");
    /* Digests are compared, so that the time does not depend on how much matches. */
    uint8_t given[EC_DIGEST_SIZE];
    uint8_t wanted[EC_DIGEST_SIZE];
    ec_digest((ec_text[]){ec_text_trim(credentials)}, 1, given);
    ec_digest((ec_text[]){ec_text_of(token)}, 1, wanted);
    return (memeql_sec(given, wanted, sizeof given) && bearer) ||
           EC_FAIL(error, EC_UNAUTHORIZED, "unauthorized", "%s",
                   bearer ? "The token is wrong."
                          : "This server needs a token. Send it as Authorization: Bearer TOKEN.");
}
