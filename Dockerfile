ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /source
COPY scripts/install-packages scripts/packages.txt scripts/
RUN scripts/install-packages build
COPY . .
RUN scripts/build && strip build/eigencut

FROM ${BASE}
COPY scripts/install-packages scripts/packages.txt /tmp/
RUN /tmp/install-packages runtime \
    && rm -rf /tmp/* /var/lib/apt/lists/* /var/cache/apt \
    && useradd --uid 10001 --user-group --home-dir /data --shell /usr/sbin/nologin eigencut \
    && install -d -o eigencut -g eigencut /data
COPY --from=build /source/build/eigencut /usr/local/bin/eigencut
COPY --from=build /usr/share/doc/node-d3/copyright /usr/local/share/doc/eigencut/d3-copyright

# The server runs BLAS on its own threads, so OpenBLAS need start none. The address file lets the
# health check follow a --listen flag.
ENV EIGENCUT_LISTEN=0.0.0.0:8080 EIGENCUT_DB=/data/eigencut.db OPENBLAS_NUM_THREADS=1 \
    EIGENCUT_ADDRESS_FILE=/data/address
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=15s --timeout=5s --start-period=15s CMD ["eigencut", "--health-check"]
STOPSIGNAL SIGTERM
ENTRYPOINT ["eigencut"]
