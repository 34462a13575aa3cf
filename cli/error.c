#include "cli/error.h"

#include "cli/result.h"
#include "oracles/verdict.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void die(const char *format, ...)
{
    char message[8192];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    fprintf(stderr, "linfuzz: %s\n", message);
    result_print_error(message);
    exit(STATUS_BAD_INPUT);
}

void note(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
}

void *allocated(void *memory)
{
    if (!memory)
        die("out of memory");
    return memory;
}
