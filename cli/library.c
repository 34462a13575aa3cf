#include "cli/library.h"

#include "cli/error.h"
#include "cli/files.h"

#include <stdlib.h>

const char *own_path(void)
{
    static const char *path;
    if (!path && !(path = realpath("/proc/self/exe", NULL)))
        die("cannot find this program's own path in /proc: %m");
    return path;
}

const char *library_folder(void)
{
    static const char *folder;
    if (folder)
        return folder;
    const char *here = path_folder(own_path());
    const char *built = path_join(here, "lib/linfuzz");
    const char *installed = path_join(path_folder(here), "lib/linfuzz");
    folder = is_folder(built) ? built : installed;
    if (!is_folder(folder))
        die("%s is missing; run `make`, or install linfuzz again", installed);
    return folder;
}

char *library_path(const char *name) { return path_join(library_folder(), name); }

char *library_file(const char *name)
{
    char *path = library_path(name);
    if (!is_file(path))
        die("%s is missing; run `make`, or install linfuzz again", path);
    return path;
}
