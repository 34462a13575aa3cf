#include "fuzz/engine/options.h"

#include "fuzz/engine/files.h"

#include <errno.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

struct options options = {.depth = 3, .max_threads = MAX_THREADS};

static uint64_t number_between(uint64_t least, uint64_t most)
{
    char *end;
    errno = 0;
    uint64_t number = strtoull(optarg, &end, 10);
    if (errno || *end || end == optarg || number < least || number > most)
        refuse("\"%s\" is not a number from %lu to %lu", optarg, least, most);
    return number;
}

static enum search_kind search_named(const char *name)
{
    static const char *const names[] = {"guided", "uniform", "pct"};
    for (enum search_kind kind = SEARCH_GUIDED; kind <= SEARCH_PCT; kind++)
        if (strcmp(name, names[kind]) == 0)
            return kind;
    refuse("there is no search called \"%s\"", name);
}

static void take_bound(int letter)
{
    if (letter == 'O')
        options.scenario_bounds.operations = (unsigned)number_between(0, MOST_EXPLORED_OPS);
    else if (letter == 'X')
        options.scenario_bounds.prefix = (unsigned)number_between(0, MOST_EXPLORED_OPS);
    else if (letter == 'Y')
        options.scenario_bounds.keys = (unsigned)number_between(1, MOST_EXPLORED_KEYS);
    else if (letter == 'P')
        options.schedule_bounds.preemptions = (unsigned)number_between(0, ANY_PREEMPTIONS);
    else if (letter == 'R')
        options.schedule_bounds.rare_events = (unsigned)number_between(0, MOST_RARE_EVENTS);
    else
        refuse("the worker was given an option that it cannot take");
}

static void take_option(int letter)
{
    const char **paths[] = {
        ['r'] = &options.report, ['o'] = &options.output, ['t'] = &options.status,
        ['f'] = &options.found,  ['c'] = &options.corpus, ['z'] = NULL};
    bool *switches[] = {['T'] = &options.trap,
                        ['K'] = &options.keep_going,
                        ['F'] = &options.no_features,
                        ['M'] = &options.no_mutator,
                        ['C'] = &options.census,
                        ['N'] = &options.schedule_bounds.no_reduction,
                        ['L'] = &options.schedule_bounds.plain,
                        ['z'] = NULL};
    if (paths[letter])
        *paths[letter] = optarg;
    else if (switches[letter])
        *switches[letter] = true;
    else if (letter == 'S' && options.seed_count < MAX_SEED_FOLDERS)
        options.seeds[options.seed_count++] = optarg;
    else if (letter == 's')
        options.seed = number_between(0, UINT64_MAX);
    else if (letter == 'e')
        options.executions = number_between(0, UINT64_MAX);
    else if (letter == 'k')
        options.search = search_named(optarg);
    else if (letter == 'd')
        options.depth = (unsigned)number_between(1, MAX_DEPTH);
    else if (letter == 'm')
        options.max_threads = (unsigned)number_between(MIN_THREADS, MAX_THREADS);
    else
        take_bound(letter);
}

void options_parse(int argc, char **argv)
{
    static const struct option known[] = {
        {"report", required_argument, NULL, 'r'},
        {"output", required_argument, NULL, 'o'},
        {"status", required_argument, NULL, 't'},
        {"found", required_argument, NULL, 'f'},
        {"corpus", required_argument, NULL, 'c'},
        {"seeds", required_argument, NULL, 'S'},
        {"seed", required_argument, NULL, 's'},
        {"executions", required_argument, NULL, 'e'},
        {"search", required_argument, NULL, 'k'},
        {"depth", required_argument, NULL, 'd'},
        {"max-threads", required_argument, NULL, 'm'},
        {"trap", no_argument, NULL, 'T'},
        {"keep-going", no_argument, NULL, 'K'},
        {"no-features", no_argument, NULL, 'F'},
        {"no-mutator", no_argument, NULL, 'M'},
        {"operations", required_argument, NULL, 'O'},
        {"prefix", required_argument, NULL, 'X'},
        {"keys", required_argument, NULL, 'Y'},
        {"preemptions", required_argument, NULL, 'P'},
        {"rare-events", required_argument, NULL, 'R'},
        {"plain", no_argument, NULL, 'L'},
        {"no-reduction", no_argument, NULL, 'N'},
        {"census", no_argument, NULL, 'C'},
        {0},
    };
    for (int letter; (letter = getopt_long(argc, argv, "", known, NULL)) != -1;)
        take_option(letter);
    options.operand = optind < argc ? argv[optind] : NULL;
}
