/* The half of files.h that deals with folders. */
#include "cli/files.h"

#include "cli/digest.h"
#include "cli/error.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define STAGE_PREFIX ".linfuzz-stage-"

void copy_tree(const char *from, const char *to)
{
    struct words files = list_files(from);
    for (size_t i = 0; i < files.count; i++) {
        const char *copy = path_join(to, files.items[i] + strlen(path_join(from, "")));
        make_folders(path_folder(copy));
        copy_file(files.items[i], copy);
    }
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

static const char *own_stage_prefix(void)
{
    char host[HOST_NAME_MAX + 1] = "";
    gethostname(host, sizeof host - 1);
    return format(STAGE_PREFIX "%.8s-", digest_bytes(host, strlen(host)));
}

/* A stage's owner holds a lock on it for life. The lock comes a moment after the folder, and may
 * not be seen from another host, so only stages that have also lain untouched are removed. */
static void remove_abandoned_stages(const char *parent)
{
    enum { SECONDS_HERE = 60, SECONDS_ELSEWHERE = 7 * 24 * 60 * 60 };
    struct words paths = list_entries(parent, is_stage);
    for (size_t i = 0; i < paths.count; i++) {
        int folder = open(paths.items[i], O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
        if (folder < 0)
            continue;
        bool here = after_prefix(path_name(paths.items[i]), own_stage_prefix());
        struct stat status;
        if (fstat(folder, &status) == 0 && status.st_uid == geteuid() &&
            time(NULL) - status.st_mtime > (here ? SECONDS_HERE : SECONDS_ELSEWHERE) &&
            flock(folder, LOCK_EX | LOCK_NB) == 0)
            remove_tree(paths.items[i]);
        close(folder);
    }
}

static char *stage_with_mode(const char *parent, mode_t mode)
{
    make_folders(parent);
    remove_abandoned_stages(parent);
    char *path = path_join(path_absolute(parent), format("%sXXXXXX", own_stage_prefix()));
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
