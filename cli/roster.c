#include "cli/roster.h"

#include "cli/catalog.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/target.h"

#include <ctype.h>
#include <string.h>

enum { MAX_NAME = 100 };

static bool fits_name(char letter)
{
    return isalnum((unsigned char)letter) || letter == '_' || letter == '-' || letter == '.';
}

/* CI servers refuse an artefact with a colon in a name, such as NAME:DEFECT has. */
static const char *as_folder_name(const char *label)
{
    char *name = format("%.*s", MAX_NAME, label);
    for (char *letter = name; *letter; letter++)
        if (!fits_name(*letter) || *name == '.')
            *letter = *letter == ':' ? '-' : '_';
    return name;
}

static void add(struct roster *roster, const char *where, struct roster_entry entry)
{
    if (roster->count == ROSTER_MAX_TARGETS)
        die("%smore than %d targets", where, ROSTER_MAX_TARGETS);
    for (size_t i = 0; i < roster->count; i++)
        if (equal(roster->entries[i].name, entry.name))
            die("%sthe target '%s' is named twice", where, entry.name);
    roster->entries[roster->count++] = entry;
}

void roster_add_operands(struct roster *roster, const struct words *operands)
{
    bool all_names = true;
    for (size_t i = 0; i < operands->count; i++)
        all_names &= *operands->items[i] != '-' && !strpbrk(operands->items[i], "./");

    size_t step = all_names ? 1 : operands->count;
    for (size_t first = 0; first < operands->count; first += step) {
        struct roster_entry entry = {.folder = "."};
        for (size_t i = first; i < first + step; i++)
            words_add(&entry.operands, operands->items[i]);
        struct target target = target_resolve(&entry.operands);
        entry.name = as_folder_name(target_label(&target));
        add(roster, "", entry);
    }
}

/* The length of the space at `text`; a no-break space comes along with text pasted from a page. */
static size_t space_at(const char *text)
{
    return after_prefix(text, "\xc2\xa0") ? 2 : *text == ' ' || *text == '\t';
}

/* Reads the word at *line, in which quotes keep spaces, and moves past it. */
static const char *read_word(const char **line, const char *where)
{
    char *word = format("%s", *line), *end = word, quote = '\0';
    const char *at = *line;
    for (; *at && (quote || !space_at(at)); at++) {
        if (*at == quote)
            quote = '\0';
        else if (!quote && (*at == '"' || *at == '\''))
            quote = *at;
        else
            *end++ = *at;
    }
    if (quote)
        die("%sa quote is not closed", where);
    *end = '\0';
    *line = at;
    return word;
}

static struct words read_words(const char *line, const char *where)
{
    struct words words = {0};
    while (*line && *line != '#') {
        if (space_at(line))
            line += space_at(line);
        else
            words_add(&words, read_word(&line, where));
    }
    return words;
}

static void add_line(struct roster *roster, const char *folder, const char *line, const char *where)
{
    struct words words = read_words(line, where);
    if (words.count == 0)
        return;
    const char *name = words.items[0];
    struct roster_entry entry = {.name = as_folder_name(name), .folder = folder};
    if (words.count == 1 && !catalog_find(name))
        die("%s'%s' is no bundled target; a line is NAME FILE... FLAG...", where, name);
    if (words.count > 1 && (!*name || !equal(name, entry.name) || ends_with(name, ".c")))
        die("%s'%s' cannot name a target; a line starts with a name of letters, digits, '_' and "
            "'-'",
            where, name);
    words_add_all(&entry.operands, words.items + (words.count > 1));
    add(roster, where, entry);
}

void roster_add_file(struct roster *roster, const char *path)
{
    size_t size, before = roster->count;
    const char *text = read_file(path, &size);
    if (strlen(text) != size)
        die("%s is not UTF-8 text; if it is UTF-16, save it again as UTF-8", path);
    if (after_prefix(text, "\xef\xbb\xbf"))
        text += 3;
    for (unsigned number = 1; *text; number++) {
        size_t length = strcspn(text, "\r\n");
        add_line(roster, path_folder(path), format("%.*s", (int)length, text),
                 format("%s:%u: ", path, number));
        text += length;
        text += after_prefix(text, "\r\n") ? 2 : *text != '\0';
    }
    if (roster->count == before)
        die("%s names no target", path);
}
