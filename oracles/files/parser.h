/* Parses EDN and JSON, one value at a time.
 *
 * Jansson would read the JSON, but builds a tree of allocations for each line, and a history may
 * have ten million. This parser reuses two arrays. */
#ifndef ORACLES_FILES_PARSER_H
#define ORACLES_FILES_PARSER_H

#include "oracles/files/datum.h"
#include "oracles/files/source.h"

struct parser {
    struct source *source;
    bool json;
    struct buffer datums, bytes;
    size_t datum_count, byte_count, token_start;
};

void parser_release(struct parser *parser);

/* Skips spaces, and returns the next byte or EOF. */
int parser_skip_spaces(struct parser *parser);

/* The same for line ends, commas and comments too, between two records. */
int parser_skip_gap(struct parser *parser);

/* Whether the next byte starts a comment, where a record could start. */
bool parser_at_comment(struct parser *parser);

/* These give NULL after a fault. The result lasts until the next call of either. */
const struct datum *parse_datum(struct parser *parser);
/* A list of the values on the rest of the line, up to `most` of them. */
const struct datum *parse_line(struct parser *parser, unsigned most);

#endif
