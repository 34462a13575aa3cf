/* Paths as text; the file system is not asked. */
#ifndef CLI_PATH_H
#define CLI_PATH_H

char *path_join(const char *folder, const char *name);
const char *path_name(const char *path);
char *path_folder(const char *path);
/* From the root, with "." dropped. Links and ".." are left as they are. */
char *path_absolute(const char *path);
/* The same with ".." resolved by name, whatever links there are. */
char *path_normal(const char *path);
/* What follows `folder` and its slash in `path`, or NULL if `path` is not in or at `folder`. */
const char *path_within(const char *path, const char *folder);

#endif
