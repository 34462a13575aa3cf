/* The build cache. An entry is a folder that a step made; it is found again by the step's key,
 * which is its command, and by the contents of the files that the step read.
 *
 * Entries appear by rename and never change, so commands may share the cache. One that is in use
 * is locked against eviction until the command exits. */
#ifndef CLI_CACHE_H
#define CLI_CACHE_H

#include "cli/text.h"

#include <time.h>

struct cache_stage {
    const char *folder; /* Where the step writes. */
    struct timespec began;
};

const char *cache_folder(void);

/* NULL if there is no entry. `searched` names the folders in which the step looks for its inputs,
 * where a new file could hide the one that was read. It may be NULL. */
const char *cache_find(const struct words *key, const struct words *searched);

struct cache_stage cache_begin(void);

/* Turns the stage into an entry. `inputs` are absolute paths. If one of them has changed since the
 * stage began, the entry serves this command alone. */
const char *cache_commit(const struct cache_stage *stage, const struct words *key,
                         const struct words *inputs, const struct words *searched);

/* Adds the prerequisites in a compiler's or linker's dependency file, made absolute. */
void read_dependencies(const char *path, const char *folder, struct words *inputs);

#endif
