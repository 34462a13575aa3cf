#include "stress/folder.h"

#include "oracles/verdict.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

const char *run_folder;

const char *folder_path(const char *name)
{
    static char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", run_folder, name);
    return path;
}

void give_up(const char *format, ...)
{
    char message[PATH_MAX];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    FILE *file = run_folder ? fopen(folder_path("error"), "we") : NULL;
    if (!file || fputs(message, file) < 0 || fclose(file) != 0)
        fprintf(stderr, "linfuzz: %s\n", message);
    _exit(STATUS_BAD_INPUT);
}
