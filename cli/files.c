#include "cli/files.h"

#include "cli/error.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define STAGE_PREFIX ".linfuzz-stage-"

char *path_join(const char *folder, const char *name)
{
    return format("%s%s%s", folder, ends_with(folder, "/") ? "" : "/", name);
}

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *path_folder(const char *path)
{
    int length = (int)(path_name(path) - path);
    return length ? format("%.*s", length > 1 ? length - 1 : 1, path) : format(".");
}

char *path_absolute(const char *path)
{
    if (*path != '/') {
        char *here = getcwd(NULL, 0);
        if (!here)
            die("cannot find the current folder: %m");
        path = path_join(here, path);
        free(here);
    }
    struct words parts = words_split(path, "/"), kept = {0};
    for (size_t i = 0; i < parts.count; i++)
        if (!equal(parts.items[i], "."))
            words_add(&kept, parts.items[i]);
    return format("/%s", words_join(&kept, "/"));
}

char *path_normal(const char *path)
{
    struct words parts = words_split(path_absolute(path), "/"), kept = {0};
    for (size_t i = 0; i < parts.count; i++) {
        if (!equal(parts.items[i], ".."))
            words_add(&kept, parts.items[i]);
        else if (kept.count)
            kept.count--;
    }
    return format("/%s", words_join(&kept, "/"));
}

const char *path_within(const char *path, const char *folder)
{
    const char *rest = after_prefix(path, folder);
    if (!rest || !*rest || ends_with(folder, "/"))
        return rest;
    return *rest == '/' ? rest + 1 : NULL;
}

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

static mode_t permitted(mode_t mode)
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

void copy_tree(const char *from, const char *to)
{
    struct words files = list_files(from);
    for (size_t i = 0; i < files.count; i++) {
        const char *copy = path_join(to, files.items[i] + strlen(path_join(from, "")));
        make_folders(path_folder(copy));
        copy_file(files.items[i], copy);
    }
}

void cap_file(const char *path)
{
    enum { LOG_SIZE_LIMIT = 4 << 20 };
    if (file_size(path) > LOG_SIZE_LIMIT && truncate(path, 0) != 0)
        die("cannot truncate %s: %m", path);
}

void make_folders(const char *path)
{
    if (is_folder(path))
        return;
    const char *parent = path_folder(path);
    if (!equal(parent, path))
        make_folders(parent);
    if (mkdir(path, 0777) != 0 && !(errno == EEXIST && is_folder(path)))
        die("cannot make the folder %s: %m", path);
}

void require_writable_folder(const char *path)
{
    make_folders(path);
    /* access() says yes to root on /proc and the like, so try it. */
    char *probe = path_join(path, ".partial-XXXXXX");
    int file = mkstemp(probe);
    if (file < 0)
        die("cannot write in the folder %s: %m", path);
    close(file);
    unlink(probe);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    remove(path);
    return 0;
}

void remove_tree(const char *path) { nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS); }

static size_t size_so_far; /* nftw passes no context. */

static int add_size(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)path, (void)walk;
    if (type != FTW_NS)
        size_so_far += (size_t)status->st_blocks * 512;
    return 0;
}

size_t tree_size(const char *path)
{
    size_so_far = 0;
    nftw(path, add_size, 16, FTW_PHYS);
    return size_so_far;
}

static struct words list_entries(const char *path, bool (*wanted)(const char *name))
{
    struct words paths = {0};
    DIR *folder = opendir(path);
    if (!folder)
        return paths;
    for (struct dirent *entry; (entry = readdir(folder));)
        if (wanted(entry->d_name))
            words_add(&paths, path_join(path, entry->d_name));
    closedir(folder);
    words_sort(&paths);
    return paths;
}

static bool is_visible(const char *name) { return *name != '.'; }

struct words list_folder(const char *path)
{
    if (access(path, R_OK) != 0 && errno != ENOENT)
        die("cannot read the folder %s: %m", path);
    return list_entries(path, is_visible);
}

bool folder_has_entry(const char *path, const char *prefix)
{
    DIR *folder = opendir(path);
    if (!folder)
        return false;
    bool found = false;
    for (struct dirent *entry; !found && (entry = readdir(folder));)
        found = is_visible(entry->d_name) && after_prefix(entry->d_name, prefix);
    closedir(folder);
    return found;
}

struct words list_files(const char *path)
{
    struct words entries = list_folder(path), files = {0};
    for (size_t i = 0; i < entries.count; i++) {
        struct stat status;
        if (is_file(entries.items[i]))
            words_add(&files, entries.items[i]);
        else if (lstat(entries.items[i], &status) == 0 && S_ISDIR(status.st_mode))
            words_add_all(&files, list_files(entries.items[i]).items);
    }
    return files;
}

int lock_folder(const char *path)
{
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0)
        die("cannot open the folder %s: %m", path);
    flock(folder, LOCK_EX); /* Where there are no locks, renames still keep every file whole. */
    return folder;
}

static struct words stages;
static pid_t stages_owner;

static void remove_stages(void)
{
    if (getpid() == stages_owner)
        for (size_t i = 0; i < stages.count; i++)
            remove_tree(stages.items[i]);
}

static bool is_stage(const char *name) { return after_prefix(name, STAGE_PREFIX); }

/* A stage's owner holds a lock on it for life. The lock comes a moment after the folder, and may
 * not be seen from another host, so only stages that have also lain untouched are removed. */
static void remove_abandoned_stages(const char *parent)
{
    enum { UNTOUCHED_SECONDS = 24 * 60 * 60 };
    struct words paths = list_entries(parent, is_stage);
    for (size_t i = 0; i < paths.count; i++) {
        int folder = open(paths.items[i], O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
        if (folder < 0)
            continue;
        struct stat status;
        if (fstat(folder, &status) == 0 && status.st_uid == geteuid() &&
            time(NULL) - status.st_mtime > UNTOUCHED_SECONDS &&
            flock(folder, LOCK_EX | LOCK_NB) == 0)
            remove_tree(paths.items[i]);
        close(folder);
    }
}

static char *stage_with_mode(const char *parent, mode_t mode)
{
    make_folders(parent);
    remove_abandoned_stages(parent);
    char *path = path_join(path_absolute(parent), STAGE_PREFIX "XXXXXX");
    if (!mkdtemp(path))
        die("cannot write in the folder %s: %m", parent);
    chmod(path, permitted(mode));
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0)
        flock(folder, LOCK_SH);
    if (!stages.count) {
        stages_owner = getpid();
        atexit(remove_stages);
    }
    words_add(&stages, path);
    return path;
}

char *stage_folder(const char *parent) { return stage_with_mode(parent, 0777); }

char *scratch_path(const char *name)
{
    static const char *scratch;
    if (!scratch) {
        const char *parent = getenv("TMPDIR");
        scratch = stage_with_mode(parent && *parent ? parent : "/tmp", 0700);
    }
    return path_join(scratch, name);
}
