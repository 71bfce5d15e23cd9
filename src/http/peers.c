#include "http/peers.h"

#include "base/clock.h"

#include <netdb.h>
#include <stdlib.h>

#define SLOWEST_BYTES_PER_SECOND 16384.0

void ec_peer_allow(const ec_peers *peers, ec_peer *peer, double since, size_t bytes) {
    peer->deadline = since + peers->patience + (double)bytes / SLOWEST_BYTES_PER_SECOND;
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
            drop(peers, peer);
        }
    }
    pthread_mutex_unlock(&peers->lock);
}

static void make_room(ec_peers *peers) {
    ec_peer *oldest = NULL;
    for (ec_peer *peer = peers->first; peer; peer = peer->next) {
        if (peer->idle && !peer->dropped && (!oldest || peer->deadline <= oldest->deadline)) {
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
    peer->idle = true;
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
