# The whole system on one machine, with one broker:
#   POSTGRES_PASSWORD=... DAY=2026-12-14 docker compose -f deploy/compose.yaml up --build
# The gateway needs SESSIONS, the path of a file from `strikelog credential` that its user can read.
# For the router, add `--profile routing`, and VENUES: a folder with venues.json and what it names.
# From the host the journal is then kafka://127.0.0.1:9092/2026-12-14.
name: strikelog

x-service: &service
  build: {context: .., dockerfile: deploy/Dockerfile}
  restart: unless-stopped
  stop_grace_period: 20s
  environment:
    PGPASSWORD: ${POSTGRES_PASSWORD:?choose a password for PostgreSQL}
  entrypoint:
    - strikelog
    - serve
    - --journal=kafka://kafka:19092/${DAY:-day}
    - --http=0.0.0.0:9100
  depends_on:
    kafka: {condition: service_healthy}
  healthcheck:
    test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:9100/health')"]
    interval: 10s
    start_period: 30s

x-projector: &projector
  <<: *service
  depends_on:
    kafka: {condition: service_healthy}
    postgres: {condition: service_healthy}

x-database: &database --db=postgresql://strikelog@postgres/strikelog

services:
  kafka:
    image: apache/kafka:4.1.1
    restart: unless-stopped
    ports: ["127.0.0.1:9092:9092"]
    volumes: ["kafka:/var/lib/kafka/data"]
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: HOST://:9092,INSIDE://:19092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:9092,INSIDE://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,INSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:19092", --list]
      interval: 10s
      start_period: 60s

  postgres:
    image: postgres:17
    restart: unless-stopped
    ports: ["127.0.0.1:5432:5432"]
    volumes: ["postgres:/var/lib/postgresql/data"]
    environment:
      POSTGRES_USER: strikelog
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for PostgreSQL}
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, strikelog]
      interval: 5s

  # The second process of each takes a share of the units, or stands by.
  sequencer:
    <<: *service
    command: [sequencer, "--units=${UNITS:-1}"]
    deploy: {replicas: 2}
  matcher:
    <<: *service
    command: [matcher]
    deploy: {replicas: 2}

  book:
    <<: *projector
    command: [book, *database]
  audit:
    <<: *projector
    command: [audit, *database]
  clearing:
    <<: *projector
    command: [clearing, *database]
  surveillance:
    <<: *projector
    command: [surveillance, *database]

  gateway:
    <<: *service
    command: [gateway, --sessions=/run/secrets/sessions, "--fix=0.0.0.0:9878", "--state=state/${DAY:-day}"]
    ports: ["127.0.0.1:9878:9878"]
    secrets: [sessions]
    volumes: ["gateway:/home/strikelog"]

  router:
    <<: *service
    profiles: [routing]
    command: [router, --venues=/venues/venues.json, "--state=state/${DAY:-day}"]
    volumes: ["router:/home/strikelog", "${VENUES:-./venues}:/venues:ro"]

secrets:
  sessions:
    file: ${SESSIONS:?make a sessions file with strikelog credential}

volumes:
  gateway:
  kafka:
  postgres:
  router:
