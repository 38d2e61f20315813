# Faultsheet with PostgreSQL and Redis. docs/deployment.md describes it.
#
#   python3 deploy/configure.py                     # writes .env, with new secrets
#   docker compose up -d --build
#
# Given a host name, configure.py also turns on the profile "https": nginx, a second web process and a second worker.
name: faultsheet

x-service: &service
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: {max-size: 10m, max-file: "5"}

x-application: &application
  <<: *service
  image: faultsheet:local
  pull_policy: never
  init: true
  read_only: true
  tmpfs: [/tmp]
  volumes: ["backups:/backups"]
  networks: [front, back]
  # Mail, sign-in and the other variables of docs/operations.md.
  env_file: [settings.env]
  environment:
    DATABASE_URL: postgresql://faultsheet@database:5432/faultsheet
    PGPASSWORD: "${DATABASE_PASSWORD:?run deploy/configure.py}"
    REDIS_URL: redis://:${REDIS_PASSWORD:?run deploy/configure.py}@redis:6379/0
    FAULTSHEET_SECRET_KEY: "${FAULTSHEET_SECRET_KEY:?run deploy/configure.py}"
    # Every record and file is in PostgreSQL, so this folder holds nothing worth keeping.
    FAULTSHEET_DATA_DIR: /tmp/faultsheet
    FAULTSHEET_ALLOWED_HOSTS: ${FAULTSHEET_ALLOWED_HOSTS:-localhost,127.0.0.1}
    FAULTSHEET_PUBLIC_URL: "${FAULTSHEET_PUBLIC_URL:-}"
    FAULTSHEET_HTTPS: "${FAULTSHEET_HTTPS:-0}"
    FAULTSHEET_TRUSTED_PROXIES: ${FAULTSHEET_TRUSTED_PROXIES:-${SUBNET:-172.29.77}.2}
  depends_on:
    database: {condition: service_healthy}
    redis: {condition: service_healthy}

x-checks: &checks
  interval: 10s
  timeout: 10s
  retries: 3
  # Long enough for migrations.
  start_period: 5m

x-web: &web
  <<: *application
  command: [faultsheet, serve, --no-worker, --host, 0.0.0.0, --port, "8000"]
  healthcheck:
    <<: *checks
    test: [CMD, faultsheet, health, --port, "8000"]

x-worker: &worker
  <<: *application
  command: [faultsheet, worker]
  healthcheck:
    <<: *checks
    test: [CMD, faultsheet, health, --worker]

services:
  web:
    <<: *web
    build: .
    ports: ["${HTTP_ADDRESS:-127.0.0.1:8000}:8000"]

  worker: *worker

  database:
    <<: *service
    image: postgres:18-bookworm
    user: postgres
    # A web process opens up to 21 connections, and a worker up to 24.
    command: [postgres, -c, max_connections=200, -c, shared_buffers=256MB, -c, jit=off]
    shm_size: 256mb
    stop_grace_period: 1m
    environment:
      POSTGRES_PASSWORD: "${DATABASE_ADMIN_PASSWORD:?run deploy/configure.py}"
      DATABASE_PASSWORD: "${DATABASE_PASSWORD:?run deploy/configure.py}"
    volumes:
      - database:/var/lib/postgresql
      - ./deploy/database.sql:/docker-entrypoint-initdb.d/faultsheet.sql:ro
    networks: [back]
    healthcheck:
      <<: *checks
      # By TCP, which the image opens only after it has run database.sql.
      test: [CMD, pg_isready, -h, 127.0.0.1, -p, "5432", -U, faultsheet]

  redis:
    <<: *service
    image: redis:7.2-bookworm
    user: redis
    read_only: true
    # It saves nothing: the job table is the truth, and unfinished jobs are queued again.
    command: [redis-server, --port, "6379", --save, "", --requirepass, "${REDIS_PASSWORD:?run deploy/configure.py}"]
    environment:
      REDISCLI_AUTH: "${REDIS_PASSWORD:?run deploy/configure.py}"
    networks: [back]
    healthcheck:
      <<: *checks
      test: [CMD, redis-cli, -e, -p, "6379", ping]

  web2:
    <<: *web
    profiles: [https]

  worker2:
    <<: *worker
    profiles: [https]

  proxy:
    <<: *service
    profiles: [https]
    image: nginxinc/nginx-unprivileged:1.28-alpine
    user: "101:101"
    sysctls: {net.ipv4.ip_unprivileged_port_start: 0}
    ports: ["80:80", "443:443"]
    volumes:
      - ./deploy/nginx.conf:/etc/nginx/conf.d/default.conf:ro
      - ./deploy/tls:/etc/nginx/tls:ro
    networks:
      front: {ipv4_address: "${SUBNET:-172.29.77}.2"}
    # nginx looks the names up as it starts, and a new container has a new address.
    depends_on:
      web: {condition: service_healthy, restart: true}
      web2: {condition: service_healthy, restart: true}
    healthcheck:
      <<: *checks
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:80/nginx-health"]

networks:
  front:
    ipam:
      # Addresses are handed out from the upper half, so no other container can take the proxy's.
      config: [{subnet: "${SUBNET:-172.29.77}.0/24", ip_range: "${SUBNET:-172.29.77}.128/25", gateway: "${SUBNET:-172.29.77}.1"}]
  back:
    internal: true

volumes:
  database:
  backups:
