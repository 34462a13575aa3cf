/* Writes down how a run ended. */
#ifndef STRESS_OUTCOME_H
#define STRESS_OUTCOME_H

#include "stress/supervisor.h"

/* Writes report.json into the run's folder, and for a finding history.jsonl and seeds/ too. */
enum verdict outcome_write(struct supervisor *run, enum finding_kind kind);

#endif
