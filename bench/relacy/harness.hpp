/* Runs a program under Relacy's random scheduler for as many executions as the argument says, and
 * prints the seconds that they took. */
#ifndef BENCH_RELACY_HARNESS_HPP
#define BENCH_RELACY_HARNESS_HPP

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <sstream>

#include <relacy/relacy.hpp>

template <typename Program> int run_under_relacy(int argc, char **argv)
{
    if (argc != 2) {
        std::fprintf(stderr, "usage: %s EXECUTIONS\n", argv[0]);
        return 2;
    }
    std::ostream discarded(nullptr);
    rl::test_params parameters;
    parameters.iteration_count = std::strtoull(argv[1], nullptr, 10);
    parameters.output_stream = &std::cerr;
    parameters.progress_stream = &discarded;
    const auto start = std::chrono::steady_clock::now();
    if (!rl::simulate<Program>(parameters))
        return 1;
    std::printf("%f\n",
                std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    return 0;
}

#endif
