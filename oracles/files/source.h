/* A history file as a stream of UTF-8 bytes whose lines end in '\n', however it was saved. */
#ifndef ORACLES_FILES_SOURCE_H
#define ORACLES_FILES_SOURCE_H

#include "oracles/budget.h"
#include "oracles/files/read.h"

#include <iconv.h>

enum { SOURCE_WINDOW = 1 << 16, SOURCE_LOOKAHEAD = 1 << 12 };

struct source {
    const char *at, *end; /* The bytes at hand. */
    uint64_t line;        /* Of `at`. */
    uint64_t record_line; /* Where the current record starts, and faults are reported. */
    struct read_fault *fault;
    struct budget *budget;

    FILE *file; /* NULL once all is read. */
    uint64_t delivered, record_offset;
    bool decoding, after_carriage_return;
    iconv_t decoder;
    size_t raw_count;
    char raw[SOURCE_WINDOW / 2], window[SOURCE_LOOKAHEAD + SOURCE_WINDOW];
};

void source_open(struct source *source, FILE *file, struct budget *budget,
                 struct read_fault *fault);
void source_close(struct source *source);

/* Keeps the first fault, ends the stream, and returns false. */
bool source_fail(struct source *source, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The same for memory that was refused. */
bool source_out_of_memory(struct source *source);

static inline bool source_failed(const struct source *source)
{
    return source->fault->outcome != READ_OK;
}

/* The bytes from here on: all that are left, or at least SOURCE_LOOKAHEAD. */
struct text source_ahead(struct source *source);

static inline int source_peek(struct source *source)
{
    return source->at < source->end || source_ahead(source).length ? (unsigned char)*source->at
                                                                   : EOF;
}

/* Moves past a byte that source_peek has returned. */
static inline void source_advance(struct source *source) { source->line += *source->at++ == '\n'; }

/* Moves to the line's '\n', or to the end. */
void source_skip_line(struct source *source);

/* READ_MAX_RECORD counts from here. */
static inline void source_start_record(struct source *source)
{
    source->record_line = source->line;
    source->record_offset = source->delivered - (uint64_t)(source->end - source->at);
}

#endif
