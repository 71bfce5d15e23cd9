#include "http/peers.h"

#include "base/clock.h"
#include "views/documents.h"

#include <netdb.h>
#include <stdlib.h>

#define SLOWEST_BYTES_PER_SECOND 16384.0

void ec_peer_allow(const ec_peers *peers, ec_peer *peer, double since, size_t bytes) {
    peer->deadline = since + peers->patience + (double)bytes / SLOWEST_BYTES_PER_SECOND;
}

void ec_peer_await_body(const ec_peers *peers, ec_peer *peer, double since, size_t bytes) {
    ec_peer_allow(peers, peer, since, bytes);
    peer->deadline = fmin(peer->deadline, ec_seconds() + peers->patience);
}

/* Straight onto the socket, because libmicrohttpd takes no answer in the middle of an upload. */
static void explain_timeout(const ec_peers *peers, const ec_peer *peer) {
    ec_error error;
    ec_error_set(
        &error, EC_TOO_SLOW, "upload-too-slow",
        "The upload was silent for %g seconds (--idle-timeout), or slower than %g bytes a second.",
        peers->patience, SLOWEST_BYTES_PER_SECOND);
    ec_buffer answer = {0};
    ec_buffer_puts(&answer, "HTTP/1.1 408 Request Timeout\r\nConnection: close\r\n"
                            "Content-Type: application/problem+json\r\n\r\n");
    ec_write_document(&answer, ec_problem_json(&error));
    if (!answer.failed) {
        send(peer->socket, answer.data, answer.size, MSG_DONTWAIT | MSG_NOSIGNAL);
    }
    ec_buffer_free(&answer);
}

/* libmicrohttpd then sees the socket end, and closes it. */
static void drop(ec_peers *peers, ec_peer *peer) {
    shutdown(peer->socket, SHUT_RDWR);
    peer->dropped = true;
    peers->count--;
}

void ec_peers_drop_late(ec_peers *peers) {
    double now = ec_seconds();
    pthread_mutex_lock(&peers->lock);
    for (ec_peer *peer = peers->first; peer; peer = peer->next) {
        if (!peer->dropped && peer->deadline < now) {
            if (peer->state == EC_PEER_SENDING) {
                explain_timeout(peers, peer);
            }
            drop(peers, peer);
        }
    }
    pthread_mutex_unlock(&peers->lock);
}

static void make_room(ec_peers *peers) {
    ec_peer *oldest = NULL;
    for (ec_peer *peer = peers->first; peer; peer = peer->next) {
        if (peer->state == EC_PEER_IDLE && !peer->dropped &&
            (!oldest || peer->deadline <= oldest->deadline)) {
            oldest = peer;
        }
    }
    if (oldest) {
        drop(peers, oldest);
    }
}

static ec_peer *admit(ec_peers *peers, struct MHD_Connection *connection) {
    ec_peer *peer = calloc(1, sizeof *peer);
    if (!peer) {
        return NULL;
    }
    peer->socket =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    getnameinfo(
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr,
        sizeof(struct sockaddr_storage), peer->address, sizeof peer->address, NULL, 0,
        NI_NUMERICHOST);
    ec_peer_allow(peers, peer, ec_seconds(), 0);
    if (peers->count++ >= peers->limit) {
        make_room(peers);
    }
    peer->next = peers->first;
    if (peer->next) {
        peer->next->previous = peer;
    }
    peers->first = peer;
    return peer;
}

static void forget(ec_peers *peers, ec_peer *peer) {
    *(peer->previous ? &peer->previous->next : &peers->first) = peer->next;
    if (peer->next) {
        peer->next->previous = peer->previous;
    }
    peers->count -= !peer->dropped;
    free(peer);
}

void ec_peers_notice(void *context, struct MHD_Connection *connection, void **peer,
                     enum MHD_ConnectionNotificationCode event) {
    ec_peers *peers = context;
    pthread_mutex_lock(&peers->lock);
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        *peer = admit(peers, connection);
    } else if (*peer) {
        forget(peers, *peer);
    }
    pthread_mutex_unlock(&peers->lock);
}
