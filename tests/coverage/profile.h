/* LLVM's source coverage of a bundled target over a corpus. A failed step dies. */
#ifndef TESTS_COVERAGE_PROFILE_H
#define TESTS_COVERAGE_PROFILE_H

#include "tests/coverage/cases.h"

#include <jansson.h>
#include <stdint.h>

struct profile {
    size_t inputs;
    json_t *files; /* As `llvm-cov export` gives them. */
};

/* Runs every file under `corpus`, and writes annotated sources into `out` as HTML. */
struct profile profile_corpus(const char *name, const char *corpus, const char *out);

struct case_count {
    int64_t line; /* 0 if the source has no such text. */
    int64_t count;
};

struct case_count profile_count(const struct profile *profile, const struct named_case *wanted);

#endif
