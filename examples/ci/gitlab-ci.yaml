# Spreads lab.yaml over three runners that can reach the lab. Never run on GitLab.
# The repository has gnsi-conformance among its npm dependencies, and DUT_PASSWORD is a masked variable.
default:
  image: node:22
  before_script: [npm ci]

shard:
  parallel: 3
  script:
    - npx gnsi-conformance run lab.yaml --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL" --out "shards/$CI_NODE_INDEX"
  variables:
    # after_script may get a container of its own, and needs the journal.
    GNSI_CONFORMANCE_STATE_DIR: $CI_PROJECT_DIR/.gnsi-state
  after_script: [npx gnsi-conformance restore lab.yaml --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL"]
  # The merge job gives the verdict. Add --certify there to fail on an incomplete result too.
  allow_failure: { exit_codes: [1, 3] }
  artifacts: { when: always, paths: [shards/*/report.json] }

merge:
  needs: [shard]
  script: [npx gnsi-conformance merge shards/*/report.json --out reports]
  artifacts:
    when: always
    paths: [reports]
    reports: { junit: reports/junit.xml }
