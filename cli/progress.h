/* A search's progress on standard error: one line redrawn on a terminal, else ever rarer lines. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

struct progress {
    double seconds;
    uint64_t executions, edges, features, corpus_size, findings;
    bool counts_scenarios; /* An exhaustive search has these in place of coverage. */
    uint64_t scenarios;
};

/* Call it as often as you like. */
void progress_show(const struct progress *progress);
/* Before anything else is printed. */
void progress_clear(void);

struct short_count {
    char text[16];
};

/* "950", "12.3k", "4.56M". */
struct short_count short_count(double count);

#endif
