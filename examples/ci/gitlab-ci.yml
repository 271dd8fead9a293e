# .gitlab-ci.yml, in a repository that has diag in its package.json and an inventory.yaml.
# The runners must be able to reach the switches. SWITCH_KEY and KNOWN_HOSTS are CI/CD variables of type File.
stages: [sweep, report]

default:
  image: node:20
  before_script:
    - npm ci

sweep:
  stage: sweep
  parallel: 2
  script:
    - >-
      npx --no diag sweep --inventory inventory.yaml -n identity="$SWITCH_KEY" -n known_hosts="$KNOWN_HOSTS"
      --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL" -o "shard-$CI_NODE_INDEX.json"
  # The merge gives the verdict.
  allow_failure:
    exit_codes: [1, 3]
  artifacts:
    when: always
    paths: [shard-*.json]

report:
  stage: report
  when: always
  script:
    - npx --no diag sweep merge shard-*.json -o fleet.xml -o fleet.html
  artifacts:
    when: always
    paths: [fleet.html]
    reports:
      junit: fleet.xml
