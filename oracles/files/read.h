/* Reads a history in any of the formats of docs/histories.md, which it tells apart by content. */
#ifndef ORACLES_FILES_READ_H
#define ORACLES_FILES_READ_H

#include "oracles/budget.h"
#include "oracles/model.h"

#include <stdio.h>

enum { READ_MAX_RECORD = 16 << 20, READ_MAX_DEPTH = 100, READ_MAX_GIB = 64 };

/* The thread of an operation whose file names none. */
#define THREAD_UNKNOWN UINT32_MAX

enum read_outcome { READ_OK, READ_MALFORMED, READ_OVER_BUDGET };

struct read_fault {
    enum read_outcome outcome;
    uint64_t line; /* 0 if the fault is in no one line. */
    char message[320];
};

struct history_file {
    /* Set by the caller. The file may name the kind and set options that are still unset; to name
     * another kind is a fault. */
    struct model model;
    bool model_known;

    struct history history;
    const uint32_t *lines; /* Where each operation's call stands. */
    struct buffer op_buffer, line_buffer, visit_buffer, text_buffer, byte_buffer;
};

/* Call history_file_release whatever the outcome. */
struct read_fault history_read(struct history_file *file, FILE *stream, struct budget *budget);
void history_file_release(struct history_file *file, struct budget *budget);

#endif
