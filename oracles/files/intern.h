/* Numbers distinct texts from 0, in the order in which they first come. */
#ifndef ORACLES_FILES_INTERN_H
#define ORACLES_FILES_INTERN_H

#include "oracles/budget.h"
#include "oracles/history.h"

/* All zeros is empty. */
struct interner {
    struct buffer bytes, ends, slots;
    size_t byte_count, count, slot_count;
    size_t draft_length; /* The bytes after `byte_count` that intern_append has gathered. */
};

/* These return false if the memory is not to be had. */
bool intern_append(struct interner *interner, struct budget *budget, struct text part);
/* Numbers what has been appended since the last call. */
bool intern_finish(struct interner *interner, struct budget *budget, int64_t *number);

/* Valid until the next change. */
struct text interned(const struct interner *interner, size_t number);

void interner_release(struct interner *interner, struct budget *budget);

#endif
