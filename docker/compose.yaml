services:
  eigencut:
    build: ..
    image: eigencut
    restart: unless-stopped
    # Set a token before publishing the port beyond this host.
    ports: ["127.0.0.1:8080:8080"]
    environment:
      EIGENCUT_TOKEN: ${EIGENCUT_TOKEN:-} # from the file .env beside this one
      # With no token, only this name and local ones are answered, which stops DNS rebinding.
      EIGENCUT_ALLOWED_HOST: eigencut
    volumes: ["data:/data"]
    read_only: true
    mem_limit: 4g # jobs and requests get half
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    logging:
      driver: local # which rotates

volumes:
  data:
    name: eigencut
