/* A value of EDN or JSON. */
#ifndef ORACLES_FILES_DATUM_H
#define ORACLES_FILES_DATUM_H

#include "oracles/history.h"

enum datum_type {
    DATUM_NIL,
    DATUM_BOOLEAN,
    DATUM_INTEGER,
    DATUM_NUMBER, /* A fraction, or an integer that does not fit 64 bits. */
    DATUM_STRING,
    DATUM_WORD, /* A keyword with its colon, a symbol or a character. */
    DATUM_LIST,
    DATUM_SET,
    DATUM_MAP, /* Its children are keys and values in turn. */
};

/* A collection's children follow it in memory. */
struct datum {
    enum datum_type type;
    uint32_t children, size; /* `size` counts the datum itself and all within it. */
    uint32_t text_offset;
    int64_t integer;
    struct text text; /* Of anything but a collection; a string's has its escapes undone. */
};

/* Sets the type, and any integer, from a token that is no string and is not empty. */
void datum_classify(struct datum *datum, struct text token);

static inline const struct datum *datum_first(const struct datum *collection)
{
    return collection + 1;
}
static inline const struct datum *datum_next(const struct datum *datum)
{
    return datum + datum->size;
}

/* These two also take NULL. */
static inline bool datum_is_given(const struct datum *datum)
{
    return datum && datum->type != DATUM_NIL;
}

static inline bool datum_is_pair(const struct datum *datum)
{
    return datum && datum->type == DATUM_LIST && datum->children == 2;
}

/* Whether it is that name, as a string, keyword or symbol, in any case, with '-' for '_' or not. */
bool datum_names(const struct datum *datum, const char *name);

/* Also takes a string of digits. False if it is no integer of 64 bits. */
bool datum_integer(const struct datum *datum, int64_t *integer);

/* A short, printable form for messages. */
struct excerpt {
    char text[64];
};
struct excerpt datum_excerpt(const struct datum *datum);

#endif
