#include "fuzz/engine/files.h"

#include "oracles/verdict.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

void refuse(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputs("linfuzz: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    _exit(STATUS_BAD_INPUT);
}

ssize_t read_input_bytes(const char *path, uint8_t bytes[MAX_INPUT_SIZE])
{
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return -1;
    ssize_t size = 0, got;
    while ((got = read(file, bytes + size, (size_t)(MAX_INPUT_SIZE - size))) > 0)
        size += got;
    int error = errno;
    close(file);
    errno = error;
    return got < 0 ? -1 : size;
}

void load_input(const char *path, struct input *input)
{
    static uint8_t bytes[MAX_INPUT_SIZE];
    ssize_t size = read_input_bytes(path, bytes);
    if (size < 0)
        refuse("cannot read %s: %s", path, strerror(errno));
    unsigned version = input_version(bytes, (size_t)size);
    if (version > INPUT_VERSION)
        refuse("%s is an input of format %u, and this linfuzz reads up to %d", path, version,
               INPUT_VERSION);
    input_decode(input, bytes, (size_t)size);
}

static bool write_all(int file, const char *bytes, size_t size)
{
    while (size) {
        ssize_t written = write(file, bytes, size);
        if (written < 0)
            return false;
        bytes += written;
        size -= (size_t)written;
    }
    return true;
}

void write_whole_file(const char *path, const void *bytes, size_t size)
{
    const char *name = basename(path);
    char temporary[PATH_MAX];
    snprintf(temporary, sizeof temporary, "%.*s.%s.%d", (int)(name - path), path, name, getpid());
    int file = open(temporary, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (file >= 0 && write_all(file, bytes, size) && close(file) == 0 &&
        rename(temporary, path) == 0)
        return;
    int error = errno;
    unlink(temporary);
    refuse("cannot write %s: %s", path, strerror(error));
}

void save_input(const char *path, const struct input *input)
{
    static uint8_t bytes[MAX_INPUT_SIZE];
    write_whole_file(path, bytes, input_encode(input, bytes));
}
