/* Files and folders. A function that returns no status dies (see error.h), naming the path.
 *
 * Nothing is ever seen half-written: files and folders are made under a name that starts with a
 * dot, which every reader skips, and then renamed. */
#ifndef CLI_FILES_H
#define CLI_FILES_H

#include "cli/path.h"
#include "cli/text.h"

#include <sys/types.h>

enum { FILE_SIZE_LIMIT = 1 << 30 };

bool is_file(const char *path);
bool is_folder(const char *path);
bool same_file(const char *a, const char *b);
/* 0 if there is no such file. */
size_t file_size(const char *path);

/* The file's bytes and a NUL, for the caller to free; `size` may be NULL. */
char *read_file(const char *path, size_t *size);
/* The same, or NULL with errno set. */
char *try_read_file(const char *path, size_t *size);
/* The same, with EFBIG for a file of more than `limit` bytes. */
char *read_file_up_to(const char *path, size_t limit, size_t *size);

void write_file(const char *path, const void *bytes, size_t size);
void write_text(const char *path, const char *text);
/* False with errno set, and `path` as it was. */
bool try_write_file(const char *path, const void *bytes, size_t size);
/* The copy is executable if the original is. */
void copy_file(const char *from, const char *to);
void copy_tree(const char *from, const char *to);

/* `mode` less the umask. */
mode_t permitted(mode_t mode);

/* Empties a log that a talkative target has made very large. */
void cap_file(const char *path);

void make_folders(const char *path);
/* Makes the folder if need be, and dies unless files can be made in it. */
void require_writable_folder(const char *path);
/* Removes as much as it can, and follows no link. */
void remove_tree(const char *path);
/* The bytes that a file or folder takes on disk. */
size_t tree_size(const char *path);

/* The paths of a folder's entries in order, without dot-names. Empty if there is no folder. */
struct words list_folder(const char *path);
/* Whether one of them has a name that starts with `prefix`. It allocates nothing, for polling. */
bool folder_has_entry(const char *path, const char *prefix);
/* The paths of the regular files at any depth, in the same way. */
struct words list_files(const char *path);

/* Waits for a lock on a folder, which closing the result releases. */
int lock_folder(const char *path);

/* A new dot-folder in `parent`. Unless it has been renamed, it is removed at exit, or after a kill
 * by a later process that stages in `parent`. */
char *stage_folder(const char *parent);
/* A path in this process's own temporary folder, which is removed in the same way. */
char *scratch_path(const char *name);

#endif
