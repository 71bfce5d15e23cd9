# docker compose -p eigencut-cluster -f docker/compose.cluster.yaml up --build --scale eigencut=3
# The file .env beside this one sets POSTGRES_PASSWORD, and EIGENCUT_TOKEN if there is one.
services:
  postgres:
    image: postgres:17
    # Fixed, so that a run under another project name cannot start a second server on the volume.
    container_name: eigencut-cluster-postgres-1
    restart: unless-stopped
    command: ["postgres", "-c", "max_connections=300"]
    environment:
      POSTGRES_USER: eigencut
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in docker/.env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: ["CMD", "pg_isready", "-h", "127.0.0.1", "-U", "eigencut"]
      interval: 2s
      retries: 30

  eigencut:
    build: ..
    image: eigencut
    restart: unless-stopped
    depends_on:
      postgres: {condition: service_healthy}
    environment:
      EIGENCUT_DB: postgresql://eigencut@postgres/eigencut
      PGPASSWORD: ${POSTGRES_PASSWORD}
      EIGENCUT_TOKEN: ${EIGENCUT_TOKEN:-}
      EIGENCUT_ALLOWED_HOST: proxy
    read_only: true
    mem_limit: 4g
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    logging:
      driver: local

  proxy:
    image: nginx:1.28
    restart: unless-stopped
    depends_on: [eigencut]
    # Set a token before publishing the port beyond this host.
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["./nginx.conf:/etc/nginx/conf.d/default.conf:ro"]
    logging:
      driver: local

volumes:
  database:
    name: eigencut-cluster_database
