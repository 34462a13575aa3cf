#include "cli/path.h"

#include "cli/error.h"
#include "cli/text.h"

#include <stdlib.h>
#include <string.h>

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
        char *here = realpath(".", NULL);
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
