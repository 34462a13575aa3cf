/* Usage: coverage CORPORA OUT [STRUCTURE]...
 *
 * Prints the line and branch coverage that CORPORA/STRUCTURE/inputs gives, and how often it reaches
 * each named case. Exits with 1 if one is not reached. */
#include "cli/error.h"
#include "cli/files.h"
#include "tests/coverage/profile.h"

#include <inttypes.h>
#include <stdio.h>

static const char *share(const json_t *file, const char *what)
{
    const json_t *figures = json_object_get(json_object_get(file, "summary"), what);
    return format("%lld of %lld", json_integer_value(json_object_get(figures, "covered")),
                  json_integer_value(json_object_get(figures, "count")));
}

static void print_files(const struct profile *profile)
{
    printf("  %-46s %12s %12s\n", "File", "Lines", "Branches");
    size_t index;
    const json_t *file;
    json_array_foreach(profile->files, index, file)
    {
        printf("  %-46s %12s %12s\n",
               path_name(json_string_value(json_object_get(file, "filename"))),
               share(file, "lines"), share(file, "branches"));
    }
}

/* Returns how many are not reached. */
static unsigned print_cases(const struct profile *profile, const struct named_case *cases)
{
    unsigned missed = 0;
    printf("\n  %-46s %12s  %s\n", "Case", "Times", "Where");
    for (const struct named_case *wanted = cases; wanted->name; wanted++) {
        struct case_count found = profile_count(profile, wanted);
        const char *where = found.line ? format("%s:%" PRId64, wanted->file, found.line)
                                       : format("%s has no \"%s\" after \"%s\"", wanted->file,
                                                wanted->text, wanted->anchor);
        printf("  %-46s %12s  %s\n", wanted->name,
               found.count ? format("%" PRId64, found.count) : "MISSED", where);
        missed += !found.count;
    }
    return missed;
}

static unsigned cover(const struct structure *structure, const char *corpora, const char *out)
{
    const char *pages = path_join(out, structure->name);
    struct profile profile =
        profile_corpus(structure->name, format("%s/%s/inputs", corpora, structure->name), pages);
    printf("%s: %zu inputs, annotated in %s/index.html\n\n", structure->name, profile.inputs,
           pages);
    print_files(&profile);
    unsigned missed = print_cases(&profile, structure->cases);
    putchar('\n');
    fflush(stdout);
    return missed;
}

static const struct structure *structure_named(const char *name)
{
    for (const struct structure *structure = structures; structure->name; structure++)
        if (equal(structure->name, name))
            return structure;
    die("no cases are named for %s", name);
}

int main(int argc, char **argv)
{
    if (argc < 3)
        die("usage: %s CORPORA OUT [STRUCTURE]...", argv[0]);
    unsigned missed = 0;
    for (int i = 3; i < argc; i++)
        missed += cover(structure_named(argv[i]), argv[1], argv[2]);
    for (size_t i = 0; argc == 3 && structures[i].name; i++)
        missed += cover(&structures[i], argv[1], argv[2]);
    if (missed)
        printf("Named cases not reached: %u.\n", missed);
    else
        puts("Every named case is reached.");
    return missed != 0;
}
