/* Each special algorithm against the plain search, on a million random small histories. */
#include "tests/oracles/agreement.h"

#include "bench/support/table.h"

enum { HISTORIES = 1000000 };

int main(void)
{
    static struct table table = {
        .name = "check-agreement",
        .title = "Random histories of up to 14 operations, decided both ways",
        .corner = "Model",
        .columns = {{.heading = "Valid"},
                    {.heading = "Broken"},
                    {.heading = "With unanswered"},
                    {.heading = "With empty or false"},
                    {.heading = "Left to the search"},
                    {.heading = "Disagreements"}},
    };
    unsigned disagreements = 0;
    for (enum model_kind kind = MODEL_SET; kind <= MODEL_PQUEUE; kind++) {
        for (int bounded = 0; bounded <= (kind >= MODEL_QUEUE); bounded++) {
            struct agreement found = compare_with_search(kind, bounded, HISTORIES);
            double *cells =
                table_add_row(&table, "%s%s", bounded ? "bounded " : "", model_name(kind));
            cells[0] = found.valid;
            cells[1] = found.broken;
            cells[2] = found.with_unanswered;
            cells[3] = found.with_empty;
            cells[4] = found.fell_back;
            cells[5] = found.disagreements;
            disagreements += found.disagreements;
        }
    }
    table_print(&table);
    return disagreements != 0;
}
