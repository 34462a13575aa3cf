/* finding.json: what a finding is, and a checksum of each file that running it again needs. */
#ifndef CLI_MANIFEST_H
#define CLI_MANIFEST_H

#include <jansson.h>

/* Both take the kind, signature and so on from a report, which gains a signature if it has none. */
json_t *manifest_new(json_t *report);
void manifest_describe(json_t *manifest, json_t *report);

/* The member `name` must have the contents of the file `path`, or may have them too. */
void manifest_expect(json_t *manifest, const char *name, const char *path);
void manifest_also_accept(json_t *manifest, const char *name, const char *path);

void manifest_save(const char *folder, json_t *manifest);

/* Reads and verifies a folder's manifest. Returns NULL, or a sentence that names what is wrong. */
const char *manifest_load(const char *folder, json_t **manifest);

#endif
