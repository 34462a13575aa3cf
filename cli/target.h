/* What TARGET means on a command line: a bundled name, or files and flags as cc takes them. */
#ifndef CLI_TARGET_H
#define CLI_TARGET_H

#include "cli/text.h"

struct target {
    const char *name;         /* NAME or NAME:DEFECT if it is bundled, else NULL. */
    struct words extra_flags; /* Those given with a bundled name. */
    const char *folder; /* Absolute. The compiler runs here, so the paths below may be relative. */
    struct words arguments; /* Every file and flag that has an effect, in the order given. */

    /* The arguments, sorted by their use. */
    struct words sources, compile_flags, link_words;
    struct words include_folders, library_folders;
};

/* Dies, naming the cause, unless the operands are a target. A defect is applied to a copy. */
struct target target_resolve(const struct words *operands);

/* Files and flags that are read from `folder`. If `mirror` is not NULL, that folder stands in for
 * the root directory in all paths but the system's. */
struct target target_in_folder(const char *folder, const struct words *arguments,
                               const char *mirror);

/* The absolute form of a path among the arguments. */
char *target_path(const struct target *target, const char *path);

/* The bundled name, or that of the first C file without its ending. */
const char *target_label(const struct target *target);
/* The same without the colon, which some file systems and CI services refuse in a name. */
const char *target_file_label(const struct target *target);

/* Whether an absolute path belongs to the system's packages or to linfuzz, not to the user. */
bool is_system_path(const char *path);

#endif
