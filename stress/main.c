/* The stress runner's entry point. `linfuzz stress` starts it, having checked the options:
 *
 *     RUNNER --out DIR [--seconds S] [--rounds N] [--operations N] [--seed N] [--threads N]
 *            [--lifetime N] [--patience S] [--announce]
 *
 * It writes DIR/report.json whatever the verdict, and its exit status is the command's own. With
 * --announce it prints a finding too, so that a replay under rr shows it.
 */
#include "oracles/adapter.h"
#include "stress/folder.h"
#include "stress/outcome.h"

#include <getopt.h>
#include <stdlib.h>
#include <unistd.h>

static bool parse_options(struct stress_options *options, int argc, char **argv)
{
    static const struct option known[] = {
        {"out", required_argument, NULL, 'o'},      {"seconds", required_argument, NULL, 's'},
        {"rounds", required_argument, NULL, 'r'},   {"operations", required_argument, NULL, 'n'},
        {"seed", required_argument, NULL, 'd'},     {"threads", required_argument, NULL, 't'},
        {"lifetime", required_argument, NULL, 'l'}, {"patience", required_argument, NULL, 'p'},
        {"announce", no_argument, NULL, 'a'},       {0},
    };
    uint64_t *const numbers[128] = {['r'] = &options->rounds,
                                    ['n'] = &options->operations,
                                    ['d'] = &options->seed,
                                    ['t'] = &options->threads,
                                    ['l'] = &options->lifetime};
    for (int letter; (letter = getopt_long(argc, argv, "", known, NULL)) != -1;) {
        if (letter == 'o')
            run_folder = optarg;
        else if (letter == 'a')
            options->announce = true;
        else if (letter == 's' || letter == 'p')
            *(letter == 's' ? &options->seconds : &options->patience) = strtod(optarg, NULL);
        else if (numbers[letter])
            *numbers[letter] = strtoull(optarg, NULL, 10);
        else
            return false;
    }
    return run_folder && optind == argc && options->threads >= 1 &&
           options->threads <= STRESS_MAX_THREADS && options->patience > 0 &&
           options->lifetime <= UINT32_MAX &&
           (!options->lifetime || options->lifetime >= STRESS_MIN_LIFETIME);
}

int main(int argc, char **argv)
{
    struct stress_options options = {.threads = STRESS_DEFAULT_THREADS,
                                     .patience = STRESS_DEFAULT_PATIENCE};
    if (!parse_options(&options, argc, argv))
        give_up("this executable is for `linfuzz stress` to run");
    const char *fault = adapter_fault(&linfuzz_adapter.any);
    if (fault)
        give_up("%s", fault);
    /* A life ends without flushing, and must not inherit text that it would print again. */
    setvbuf(stdout, NULL, _IOLBF, 0);
    fflush(stdout);

    struct supervisor run;
    supervisor_init(&run, &options);
    enum verdict verdict = outcome_write(&run, supervisor_run(&run));
    _exit((int)verdict_status(verdict)); /* The target's destructors expect a life, not this. */
}
