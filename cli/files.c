#include "cli/files.h"

#include "cli/error.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

bool is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool same_file(const char *a, const char *b)
{
    struct stat x, y;
    return stat(a, &x) == 0 && stat(b, &y) == 0 && x.st_dev == y.st_dev && x.st_ino == y.st_ino;
}

size_t file_size(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 ? (size_t)status.st_size : 0;
}

/* Reads to the end rather than to the stated size, so that pipes work too. */
static char *read_all(int file, size_t limit, size_t *size)
{
    size_t capacity = 1 << 14;
    char *bytes = allocated(malloc(capacity));
    ssize_t got;
    for (*size = 0; (got = read(file, bytes + *size, capacity - *size)) > 0;) {
        *size += (size_t)got;
        if (*size > limit) {
            errno = EFBIG;
            break;
        }
        if (*size == capacity)
            bytes = allocated(realloc(bytes, capacity *= 2));
    }
    if (got) {
        free(bytes);
        return NULL;
    }
    bytes[*size] = '\0';
    return allocated(realloc(bytes, *size + 1));
}

char *read_file_up_to(const char *path, size_t limit, size_t *size)
{
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return NULL;
    size_t unused;
    char *bytes = read_all(file, limit, size ? size : &unused);
    int cause = errno;
    close(file);
    errno = cause;
    return bytes;
}

char *try_read_file(const char *path, size_t *size)
{
    return read_file_up_to(path, FILE_SIZE_LIMIT, size);
}

char *read_file(const char *path, size_t *size)
{
    char *bytes = try_read_file(path, size);
    if (!bytes)
        die("cannot read %s: %m", path);
    return bytes;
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

mode_t permitted(mode_t mode)
{
    mode_t mask = umask(0);
    umask(mask);
    return mode & ~mask;
}

static bool replace_file(const char *path, const void *bytes, size_t size, mode_t mode)
{
    char *partial = format("%.*s.partial-XXXXXX", (int)(path_name(path) - path), path);
    int file = mkostemp(partial, O_CLOEXEC);
    bool done = file >= 0;
    if (done) {
        fchmod(file, permitted(mode)); /* Some file systems have no modes. */
        done = write_all(file, bytes, size);
        done = close(file) == 0 && done && rename(partial, path) == 0;
        int cause = errno;
        if (!done)
            unlink(partial);
        errno = cause;
    }
    free(partial);
    return done;
}

bool try_write_file(const char *path, const void *bytes, size_t size)
{
    return replace_file(path, bytes, size, 0666);
}

void write_file(const char *path, const void *bytes, size_t size)
{
    if (!try_write_file(path, bytes, size))
        die("cannot write %s: %m", path);
}

void write_text(const char *path, const char *text) { write_file(path, text, strlen(text)); }

void copy_file(const char *from, const char *to)
{
    size_t size;
    char *bytes = read_file(from, &size);
    if (!replace_file(to, bytes, size, access(from, X_OK) == 0 ? 0777 : 0666))
        die("cannot write %s: %m", to);
    free(bytes);
}

void cap_file(const char *path)
{
    enum { LOG_SIZE_LIMIT = 4 << 20 };
    if (file_size(path) > LOG_SIZE_LIMIT && truncate(path, 0) != 0)
        die("cannot truncate %s: %m", path);
}
