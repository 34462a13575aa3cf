/* Compiles and links a target through the cache, as docs/worker.md lays out. A failed step shows
 * the tool's own message and dies. */
#ifndef CLI_BUILDER_H
#define CLI_BUILDER_H

#include "cli/target.h"

struct build {
    struct target target;
    const char *snapshot; /* The user's files as they were compiled; see snapshot.h. */
    struct words objects;
};

/* For the fuzzer: one object with the scheduling hooks. */
struct build build_instrumented(const struct target *target);

/* The worker executable of an instrumented build: "none", "thread", "static" and so on. */
const char *build_variant(const struct build *build, const char *variant);

/* False if the "static" variant cannot be had, as when a library comes only as a shared one. */
bool build_links_statically(const struct build *build);

/* For real threads: one optimised object with the stress hooks. `flags` follow the user's, and end
 * in NULL. */
struct build build_native(const struct target *target, const char *const *flags);

/* An executable of `before`, the objects, the user's libraries and `after`. Both lists end in NULL
 * or are NULL. The library folder is searched for -l. */
const char *build_link(const struct build *build, const char *const *before,
                       const char *const *after);

/* The same, but silent, and NULL if it does not link. */
const char *build_try_link(const struct build *build, const char *const *before,
                           const char *const *after);

#endif
