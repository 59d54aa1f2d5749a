# Needs POSTGRES_PASSWORD and REDIS_PASSWORD in deploy/.env. docs/deployment.md has the steps.
name: stanchion

# Each container keeps at most 100 MB of its log.
x-logging: &logging
  driver: json-file
  options: {max-size: 20m, max-file: "5"}

x-stanchion: &stanchion
  image: stanchion
  pull_policy: never
  init: true
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  logging: *logging
  # Large bodies and answers pass through /tmp, so it is a volume and not a tmpfs.
  volumes: [files:/data, /tmp]
  environment:
    STANCHION_DATABASE_URL: postgresql://stanchion:${POSTGRES_PASSWORD:?set it in deploy/.env}@postgres:5432/stanchion
    STANCHION_BROKER_URL: redis://:${REDIS_PASSWORD:?set it in deploy/.env}@redis:6379/0
    STANCHION_WEB_PROCESSES: ${STANCHION_WEB_PROCESSES:-2}
    STANCHION_BROKER_CA_FILE: ${STANCHION_BROKER_CA_FILE:-}
    STANCHION_CACHE_MB: ${STANCHION_CACHE_MB:-}
    STANCHION_DATABASE_SECONDS: ${STANCHION_DATABASE_SECONDS:-}
    STANCHION_FILE_RETENTION_DAYS: ${STANCHION_FILE_RETENTION_DAYS:-}
    STANCHION_HUNG_WORKER_SECONDS: ${STANCHION_HUNG_WORKER_SECONDS:-}
    STANCHION_ISOLATED_MEMORY_MB: ${STANCHION_ISOLATED_MEMORY_MB:-}
    STANCHION_ISOLATED_PROCESSES: ${STANCHION_ISOLATED_PROCESSES:-}
    STANCHION_ISOLATED_SECONDS: ${STANCHION_ISOLATED_SECONDS:-}
    STANCHION_JOB_MEMORY_MB: ${STANCHION_JOB_MEMORY_MB:-}
    STANCHION_JOB_SECONDS: ${STANCHION_JOB_SECONDS:-}
    STANCHION_LEASE_SECONDS: ${STANCHION_LEASE_SECONDS:-}
    STANCHION_LOG_LEVEL: ${STANCHION_LOG_LEVEL:-}
    STANCHION_MAX_FILE_MB: ${STANCHION_MAX_FILE_MB:-}
    STANCHION_METRICS_TOKEN: ${STANCHION_METRICS_TOKEN:-}
    STANCHION_RETENTION_DAYS: ${STANCHION_RETENTION_DAYS:-}
    STANCHION_S3_ACCESS_KEY_ID: ${STANCHION_S3_ACCESS_KEY_ID:-}
    STANCHION_S3_BUCKET: ${STANCHION_S3_BUCKET:-}
    STANCHION_S3_CACHE_MB: ${STANCHION_S3_CACHE_MB:-}
    STANCHION_S3_CA_FILE: ${STANCHION_S3_CA_FILE:-}
    STANCHION_S3_ENDPOINT: ${STANCHION_S3_ENDPOINT:-}
    STANCHION_S3_PREFIX: ${STANCHION_S3_PREFIX:-}
    STANCHION_S3_REGION: ${STANCHION_S3_REGION:-}
    STANCHION_S3_SECRET_ACCESS_KEY: ${STANCHION_S3_SECRET_ACCESS_KEY:-}
    STANCHION_STALL_SECONDS: ${STANCHION_STALL_SECONDS:-}
    STANCHION_WARM_UP: ${STANCHION_WARM_UP:-}
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

x-web: &web
  <<: *stanchion
  # For two web processes, and for the isolated processes in which they read workbooks and make PDFs.
  mem_limit: ${STANCHION_WEB_MEMORY:-4g}
  healthcheck:
    test: [CMD, python, -c, "import urllib.request as u; u.urlopen('http://127.0.0.1:8000/readyz', timeout=10)"]
    interval: 15s
    timeout: 15s
    start_period: 60s

x-worker: &worker
  <<: *stanchion
  # For two jobs at the default of STANCHION_JOB_MEMORY_MB, and for the worker's other processes.
  mem_limit: ${STANCHION_WORKER_MEMORY:-10g}
  healthcheck:
    test: [CMD, python, -m, stanchion.serving.alive]
    interval: 30s
    timeout: 20s
    start_period: 60s

services:
  proxy:
    image: nginxinc/nginx-unprivileged:1.28-alpine
    restart: unless-stopped
    mem_limit: 512m
    logging: *logging
    entrypoint: [nginx, -p, /tmp, -e, stderr, -c, /etc/nginx/nginx.conf]
    volumes: [./nginx.conf:/etc/nginx/nginx.conf:ro]
    ports: ["${STANCHION_LISTEN:-127.0.0.1:8000}:8080"]
    depends_on:
      platform: {condition: service_healthy}
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8080/healthz"]
      interval: 15s

  migrate:
    <<: *stanchion
    build:
      context: ..
      dockerfile: deploy/Dockerfile
      args:
        BASE: ${STANCHION_BASE_IMAGE:-python:3.11-slim}
    pull_policy: build
    command: [migrate]
    restart: "no"
    mem_limit: 1g
    depends_on:
      postgres: {condition: service_healthy}

  # Jobs, files, the docs and the probes; and any service that has no process of its own.
  platform: {<<: *web, command: [web, --host, 0.0.0.0]}
  beams: {<<: *web, command: [web, --host, 0.0.0.0, --service, beams]}
  columns: {<<: *web, command: [web, --host, 0.0.0.0, --service, columns]}
  creep: {<<: *web, command: [web, --host, 0.0.0.0, --service, creep]}
  fastenings: {<<: *web, command: [web, --host, 0.0.0.0, --service, fastenings]}
  plates: {<<: *web, command: [web, --host, 0.0.0.0, --service, plates]}
  frames: {<<: *web, command: [web, --host, 0.0.0.0, --service, frames]}
  track: {<<: *web, command: [web, --host, 0.0.0.0, --service, track]}
  walls: {<<: *web, command: [web, --host, 0.0.0.0, --service, walls]}

  # Checks and batches have workers apart from long histories and long logs.
  worker-checks: {<<: *worker, command: [worker, --service, beams, --service, columns, --service, walls]}
  worker-records: {<<: *worker, command: [worker, --service, creep, --service, fastenings, --service, track]}
  worker-solvers: {<<: *worker, command: [worker, --service, frames, --service, plates]}

  # It keeps nothing: a lost message is sent again from the database.
  redis:
    image: redis:8-alpine
    restart: unless-stopped
    mem_limit: 512m
    logging: *logging
    user: redis
    command: [sh, -c, 'exec redis-server --save "" --appendonly no --requirepass "$$REDISCLI_AUTH"']
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in deploy/.env}
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s

  postgres:
    image: postgres:17-alpine
    restart: unless-stopped
    mem_limit: ${POSTGRES_MEMORY:-4g}
    logging: *logging
    command: [postgres, -c, max_connections=300]
    environment:
      POSTGRES_USER: stanchion
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in deploy/.env}
    volumes: [database:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, stanchion]
      interval: 5s

volumes:
  database:
  files:
