/* What the readers of the formats share. A function that returns false or NULL has reported a fault
 * to the source. */
#ifndef ORACLES_FILES_READER_H
#define ORACLES_FILES_READER_H

#include "oracles/files/intern.h"
#include "oracles/files/parser.h"

/* The keys of an entry that mean something in some format. */
enum field {
    FIELD_THREAD,
    FIELD_CALL,
    FIELD_RETURN,
    FIELD_OP,
    FIELD_ARGS,
    FIELD_RESULT,
    FIELD_PROCESS,
    FIELD_TYPE,
    FIELD_F,
    FIELD_VALUE,
    FIELD_KEY,
    FIELD_FORMAT,
    FIELD_MODEL,
    FIELD_CAPACITY,
    FIELD_SPURIOUS_EMPTY,
    FIELD_SPURIOUS_FULL,
    FIELD_LARGEST_FIRST,
    FIELDS,
};

/* NULL where a key is absent. */
struct entry {
    const struct datum *fields[FIELDS];
};

struct reader {
    struct history_file *file;
    struct parser parser;
    struct interner texts;
    bool timed; /* Some operation came with its own times. */

    /* Jepsen's events. */
    uint64_t events;
    struct interner processes;
    struct buffer open_calls; /* For each process, 1 + the index of its open call, or 0. */

    struct source source;
};

#define reader_fail(reader, ...) source_fail(&(reader)->source, __VA_ARGS__)

/* operations.c: from names and values to an operation of the model. */
bool reader_name_model(struct reader *reader, enum model_kind kind);
bool reader_require_model(struct reader *reader);
/* False, with no fault, if the model has no such operation. */
bool find_op_kind(const struct model *model, const struct datum *name, uint8_t *kind);
bool read_op_kind(struct reader *reader, const struct datum *name, uint8_t *kind);
/* Appends an unanswered operation. The pointer lasts until the next one. */
struct op *add_op(struct reader *reader, uint8_t kind, const struct datum *thread);
/* How many arguments it takes, without the key that a register or mutex may have. */
unsigned argument_count(const struct model *model, const struct op *op);
bool read_arguments(struct reader *reader, struct op *op, const struct datum *const *arguments,
                    unsigned count);
/* `result` is NULL if the file gives none. */
bool read_result(struct reader *reader, struct op *op, const struct datum *result);

/* values.c */
bool read_number(struct reader *reader, const struct datum *datum, const char *what, int64_t min,
                 int64_t max, int64_t *number);
/* A key or value, as the model stores it. */
bool read_value(struct reader *reader, const struct datum *datum, int64_t *value);
/* Writes a form of `datum` that equal values share. */
bool append_canonical(struct reader *reader, struct interner *interner, const struct datum *datum);
bool read_visits(struct reader *reader, struct op *op, const struct datum *list);

/* jsonl.c */
bool read_header(struct reader *reader, const struct entry *entry);
bool read_timed_op(struct reader *reader, const struct entry *entry);

/* jepsen.c */
bool read_event(struct reader *reader, const struct entry *entry);
void drop_failed_ops(struct reader *reader);

/* jepsen_log.c */
bool looks_like_log(struct text line);
bool read_log_lines(struct reader *reader);

/* fastlin.c */
/* False if the comment is no header. */
bool fastlin_header(struct text comment, enum model_kind *kind);
bool read_fastlin_lines(struct reader *reader);

#endif
