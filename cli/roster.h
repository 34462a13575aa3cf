/* The targets of a continuous run, from the command line or from a targets file. */
#ifndef CLI_ROSTER_H
#define CLI_ROSTER_H

#include "cli/text.h"

enum { ROSTER_MAX_TARGETS = 1000 };

struct roster_entry {
    const char *name;      /* Fit to name a folder. */
    const char *folder;    /* Where its relative paths start. */
    struct words operands; /* TARGET, as the other commands take it. */
};

struct roster {
    struct roster_entry entries[ROSTER_MAX_TARGETS];
    size_t count;
};

/* Several bundled names, or one target of files and flags. */
void roster_add_operands(struct roster *roster, const struct words *operands);

/* A line is `NAME FILE... FLAG...`, or a bundled name alone. Dies, naming the line at fault. */
void roster_add_file(struct roster *roster, const char *path);

#endif
