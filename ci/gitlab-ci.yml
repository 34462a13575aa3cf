# Copy this job into .gitlab-ci.yml, list your targets in linfuzz.targets, and add linfuzz as a
# submodule at the path below. For the long run, add a nightly pipeline schedule to the project.
# docs/continuous.md has the rest.
linfuzz:
  image: debian:12
  timeout: 3h
  variables:
    GIT_SUBMODULE_STRATEGY: normal
    LINFUZZ_SOURCE: third_party/linfuzz
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
      variables:
        FUZZ_TIME: 2m
    - if: $CI_PIPELINE_SOURCE == "schedule" || $CI_PIPELINE_SOURCE == "web"
      variables:
        FUZZ_TIME: 2h
  cache:
    key: linfuzz-$CI_COMMIT_REF_SLUG
    fallback_keys:
      - linfuzz-$CI_DEFAULT_BRANCH
    # The corpus is no secret, and merge requests should start from the nightly one.
    unprotect: true
    paths:
      - linfuzz-corpus
    # After a finding too: the corpus keeps it, so that the next run checks the fix.
    when: always
  script:
    - apt-get update && apt-get install -y --no-install-recommends make
    - make -C "$LINFUZZ_SOURCE" -j"$(nproc)"
    - |
      "$LINFUZZ_SOURCE/build/linfuzz" continuous --time "$FUZZ_TIME" --jobs "$(nproc)"
  artifacts:
    when: always
    expire_in: 30 days
    paths:
      - linfuzz-out
    reports:
      junit: linfuzz-out/junit.xml
