/* Writes a history as the JSON Lines of docs/histories.md. */
#ifndef ORACLES_FILES_WRITE_H
#define ORACLES_FILES_WRITE_H

#include "oracles/model.h"

#include <stdio.h>

enum { HISTORY_FORMAT = 1 };

/* For any model that an adapter can have. The first line names the model and its options, so that
 * `linfuzz check FILE` needs no flags; it cannot judge a LINFUZZ_MODEL, whose code is not in the
 * file. False if a write failed. */
bool history_write(FILE *out, const struct model *model, const struct history *history);

#endif
