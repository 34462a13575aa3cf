/* The situations that each structure's corpus must reach. */
#ifndef TESTS_COVERAGE_CASES_H
#define TESTS_COVERAGE_CASES_H

enum measure {
    RUN_AT_ALL, /* How often the text is run. */
    HOLDS,      /* How often the condition that starts there is true. */
    BOTH_WAYS,  /* How often it takes its rarer way, such as the rarer of two mirror images. */
};

/* A case lies at the first `text` after `anchor`, which outlasts edits as a line number does not.
 */
struct named_case {
    const char *name;
    const char *file, *anchor, *text;
    enum measure measure;
};

struct structure {
    const char *name;
    const struct named_case *cases; /* Up to the first with no name. */
};

/* Up to the first with no name. */
extern const struct structure structures[];

#endif
