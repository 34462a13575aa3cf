/* The bundled targets, as the files targets/NAME/targets.list and defects/DEFECT.patch give them.
 */
#ifndef CLI_CATALOG_H
#define CLI_CATALOG_H

#include "cli/text.h"

struct bundled {
    const char *name; /* NAME or NAME:DEFECT. */
    const char *folder;
    struct words words; /* C files, relative to the folder, and flags. */
    const char *patch;  /* NULL for the correct target. */
    const char *kind;   /* What the defect must be found as. */
};

struct catalog {
    struct bundled *entries; /* Each target, followed by its defects. */
    size_t count;
};

const struct catalog *catalog(void);
/* NULL if there is none of that name. */
const struct bundled *catalog_find(const char *name);

#endif
