/* Operations and their results, in the words of reports. */
#ifndef ORACLES_DESCRIBE_H
#define ORACLES_DESCRIBE_H

#include "oracles/model.h"

#include <jansson.h>
#include <stdio.h>

/* Escapes control characters, and bytes that are not UTF-8. */
void describe_bytes(struct text text, FILE *out);

void describe_value(const struct model *model, const struct history *history, int64_t value,
                    FILE *out);

/* "insert(3)" */
void describe_call(const struct model *model, const struct history *history, const struct op *op,
                   FILE *out);

/* "true", "7", "empty" */
void describe_result(const struct model *model, const struct history *history, const struct op *op,
                     FILE *out);

/* Collects what is printed to `out` as a JSON string. It must not move while it is open. */
struct phrase {
    FILE *out;
    char *bytes;
    size_t length;
};

/* False if memory has run out. */
bool phrase_open(struct phrase *phrase);

/* Cuts the middle out of a very long phrase. NULL if memory has run out. */
json_t *phrase_close(struct phrase *phrase);

/* Adds to a report's "notes", and takes over the reference. */
void append_note(json_t *report, json_t *note);

#endif
