/* Chooses few inputs that have all the features of many. */
#ifndef CLI_COVER_H
#define CLI_COVER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct feature_set {
    uint32_t *features; /* No number twice. */
    size_t count;
    bool chosen;
};

/* Marks sets whose union is that of all. Each chosen set has a feature that no other chosen one
 * has, so choosing among them again keeps every one. Of two equal sets the earlier wins. Returns
 * the number of distinct features. */
size_t choose_cover(struct feature_set *sets, size_t count);

#endif
