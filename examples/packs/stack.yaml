# yaml-language-server: $schema=../../schema/pack.schema.json
# A root that is no switch: a web service needs its database, which needs its disk.
#   diag HOST stack check --pack stack.yaml -n data_dir=/srv/redis
version: 1
description: A web service, its Redis database and the disk that Redis saves to.
owner: web

settings:
  health_url: { description: The service's health page., default: "http://127.0.0.1:8080/health" }
  redis_port: { description: The port that Redis listens on., default: 6379 }
  data_dir: { description: The folder that Redis saves to., default: /var/lib/redis }
  disk_full_percent: { description: The disk fails when it is fuller than this., default: 98 }
  disk_tight_percent: { description: The disk is marginal when it is fuller than this., default: 90 }

root: { name: stack, description: A web service and what it runs on. }
nodes:
  - { name: service, at: stack, description: The web service. }
  - { name: database, at: stack, description: The Redis server. }
  - { name: disk, at: stack, description: The file system that Redis saves to. }

dependencies:
  service: [..database == OK]
  database: [..disk == OK]

checks:
  - name: answers
    at: service
    description: The health page answers with a success.
    run: [curl, --silent, --show-error, --fail, --noproxy, "*", --max-time, 5, "{health_url}"]
    value: exit_code
    expect: { is: 0 }
    summary: curl exits {value} on {health_url}
    symptom: true
    action: Read the service's log, and restart it.

  - name: ping
    at: database
    description: Redis answers PING. It refuses to once a save has failed.
    run: [redis-cli, -e, -p, "{redis_port}", ping]
    timeout: 5s
    value: exit_code
    expect: { is: 0 }
    summary: redis-cli ping exits {value}
    symptom: true
    action: Read Redis's log, and start it again.
    owner: storage

  - name: folder
    at: disk
    description: The data folder exists.
    run: [test, -d, "{data_dir}"]
    value: exit_code
    expect: { is: 0 }
    summary: test -d {data_dir} exits {value}
    action: Mount the volume that holds {data_dir}.
    owner: storage

  - name: space
    at: disk
    description: The file system has room.
    run: [df, -P, "{data_dir}"]
    value: { pattern: ' (\d+)% /' }
    expect: { max: "{disk_full_percent}" }
    prefer: { max: "{disk_tight_percent}" }
    summary: "{value}% full"
    explained_by: [disk.folder]
    action: Free space under {data_dir}, or grow the volume.
    owner: storage

commands:
  - name: persistence
    at: database
    description: When Redis last saved, and whether that worked.
    run: [redis-cli, -e, -p, "{redis_port}", info, persistence]

  - name: save
    at: database
    description: Saves now, which blocks every client until it is done.
    run: [redis-cli, -e, -p, "{redis_port}", save]
    writes: true
