/* A copy of the user's files as a build read them, so that a finding holds what was really run,
 * however long the search took and whatever was edited meanwhile.
 *
 * A snapshot is a folder. It holds the files under sources/, and target.json, which says how they
 * were built. */
#ifndef CLI_SNAPSHOT_H
#define CLI_SNAPSHOT_H

#include "cli/target.h"

#include <jansson.h>

/* `inputs` are the absolute paths that the compiler read; the target's libraries are added. */
void snapshot_take(const struct target *target, struct words *inputs, const char *snapshot);

/* The target's description, as finding.json has it under "target". */
json_t *snapshot_describe(const char *snapshot, const struct target *target);

/* The copies, as paths from the snapshot's folder. */
struct words snapshot_files(const json_t *description);

/* Whether a description has the expected form, with no copy outside its folder. */
bool snapshot_is_sound(const json_t *description);

/* Whether all of the files are still where they were, edited or not. */
bool snapshot_originals_exist(const json_t *description);

struct target snapshot_original_target(const json_t *description);

/* A target that builds from the copies in `snapshot`. */
struct target snapshot_copied_target(const json_t *description, const char *snapshot);

#endif
