/* Messages, and the one way out on bad input. */
#ifndef CLI_ERROR_H
#define CLI_ERROR_H

#include <stddef.h>

/* Prints "linfuzz: MESSAGE" and exits with status 2. Use %m for errno. */
_Noreturn void die(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Prints a line to standard error. */
void note(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Returns the result of an allocation, or dies if that is NULL. */
void *allocated(void *memory) __attribute__((returns_nonnull));

#endif
