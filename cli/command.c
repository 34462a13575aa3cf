#include "cli/command.h"

#include "cli/error.h"
#include "cli/result.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

const char *program_name = "linfuzz";

static const struct command_option json_option = {
    "json", NULL, "print the result as one JSON object", .flag = &json_wanted};

static void print_option(const struct command_option *option)
{
    enum { COLUMN = 24 };
    const char *usage = format("--%s %s", option->name, option->value ? option->value : "");
    if (strlen(usage) >= COLUMN)
        printf("  %s\n  %*s%s\n", usage, COLUMN, "", option->help);
    else
        printf("  %-*s%s\n", COLUMN, usage, option->help);
}

static void print_help(const struct command *command, const struct command_option *options)
{
    printf("Usage: linfuzz %s [OPTION]... %s\n\n", command->name,
           command->operands ? command->operands : "");
    if (command->description)
        printf("%s\n", command->description);
    else
        printf("%c%s.\n", toupper((unsigned char)*command->summary), command->summary + 1);
    if (command->takes_target)
        puts("\nTARGET is a name from `linfuzz list`, or C files with flags as cc takes them.");
    puts("\nOptions:");
    for (; options->name; options++)
        print_option(options);
    print_option(&json_option);
    puts("\nExamples:");
    struct words examples = words_split(command->examples, "\n");
    for (size_t i = 0; i < examples.count; i++)
        printf("  %s\n", examples.items[i]);
}

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

static size_t edit_distance(const char *a, const char *b)
{
    size_t length = strlen(b), *row = allocated(calloc(length + 1, sizeof *row));
    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (; *a; a++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            size_t replaced = diagonal + (*a != b[j - 1]);
            diagonal = row[j];
            row[j] = least(replaced, least(row[j], row[j - 1]) + 1);
        }
    }
    size_t distance = row[length];
    free(row);
    return distance;
}

const char *suggestion(const char *word, const struct words *known)
{
    const char *closest = NULL;
    size_t best = 2 + strlen(word) / 4;
    for (size_t i = 0; i < known->count; i++) {
        size_t distance = edit_distance(word, known->items[i]);
        if (distance < best) {
            best = distance;
            closest = known->items[i];
        }
    }
    return closest ? format(". Did you mean %s?", closest) : "";
}

static uint64_t parse_number(const struct command_option *option, const char *text)
{
    char *end;
    errno = 0;
    uint64_t number = strtoull(text, &end, 10), max = option->max ? option->max : UINT64_MAX;
    if (!isdigit((unsigned char)*text) || *end || errno || number < option->min || number > max)
        die("--%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'", option->name,
            option->min, max, text);
    return number;
}

static double parse_seconds(const struct command_option *option, const char *text)
{
    char *unit;
    double seconds = strtod(text, &unit);
    if (equal(unit, "h"))
        seconds *= 3600;
    else if (equal(unit, "m"))
        seconds *= 60;
    else if (*unit && !equal(unit, "s"))
        seconds = 0;
    if (!(seconds > 0 && seconds <= 1e9))
        die("--%s takes a time above 0, such as 0.5, 30, 10m or 2h, not '%s'", option->name, text);
    return seconds;
}

static void set_option(const struct command_option *option, const char *text)
{
    if (!*text)
        die("--%s needs a value: %s", option->name, option->value);
    if (strchr(option->value, '|')) {
        struct words choices = words_split(option->value, "|");
        if (!words_contain(&choices, text))
            die("--%s takes one of %s, not '%s'", option->name, words_join(&choices, ", "), text);
    }
    if (option->text)
        *option->text = text;
    else if (option->list)
        words_add(option->list, text);
    else if (option->seconds)
        *option->seconds = parse_seconds(option, text);
    else
        *option->number = parse_number(option, text);
}

static const struct command_option *
find_option(const struct command *command, const struct command_option *options, const char *word)
{
    struct words known = {0};
    const char *given = format("%.*s", (int)strcspn(word, "="), word);
    for (; options->name; options++) {
        words_add(&known, format("--%s", options->name));
        if (equal(given, known.items[known.count - 1]))
            return options;
    }
    if (equal(given, "--json"))
        return &json_option;
    words_add(&known, "--json");
    const char *hint = suggestion(given, &known);
    die("unknown option %s%s", given,
        *hint ? hint : format(". See `linfuzz %s --help`", command->name));
}

/* Returns how many further words the option used. */
static int read_option(const struct command_option *option, const char *word, const char *next)
{
    const char *attached = strchr(word, '=');
    if (!option->value) {
        if (attached)
            die("--%s takes no value", option->name);
        *option->flag = true;
        return 0;
    }
    if (attached)
        set_option(option, attached + 1);
    else
        set_option(option, next && !after_prefix(next, "--") ? next : "");
    return !attached;
}

struct words parse_options(const struct command *command, const struct command_option *options,
                           int argc, char **argv)
{
    /* Ahead of the rest, so that a mistake in an earlier word is reported in the form asked for. */
    for (int i = 1; i < argc && !equal(argv[i], "--"); i++) {
        json_wanted |= equal(argv[i], "--json");
        if (equal(argv[i], "--help") || equal(argv[i], "-h")) {
            print_help(command, options);
            exit(STATUS_OK);
        }
    }
    struct words operands = {0};
    for (int i = 1; i < argc; i++) {
        const char *word = argv[i];
        if (equal(word, "--")) {
            words_add_all(&operands, (const char *const *)argv + i + 1);
            break;
        }
        if (*word != '-' || !word[1] || (command->takes_target && word[1] != '-'))
            words_add(&operands, word);
        else
            i += read_option(find_option(command, options, word), word, argv[i + 1]);
    }
    return operands;
}

const char *only_operand(const struct command *command, const struct words *operands)
{
    if (!operands->count)
        die("%s needs a %s. See `linfuzz %s --help`", command->name, command->operands,
            command->name);
    if (operands->count > 1)
        die("%s takes one %s, but '%s' follows '%s'", command->name, command->operands,
            operands->items[1], operands->items[0]);
    return operands->items[0];
}

void no_operands(const struct command *command, const struct words *operands)
{
    if (operands->count)
        die("%s takes no operand, but was given '%s'", command->name, operands->items[0]);
}

uint64_t random_seed(void)
{
    uint32_t seed;
    if (getrandom(&seed, sizeof seed, 0) != sizeof seed)
        die("cannot choose a seed: %m; give one with --seed");
    return seed;
}
