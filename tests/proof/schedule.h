/* What the real planner can choose, and what the real scheduler then does. */
#ifndef PROOF_SCHEDULE_H
#define PROOF_SCHEDULE_H

#include "kernel/transform/weights.h"

typedef enum { FORWARD_ODD, FORWARD_RADIX4, LEAF, INVERSE_RADIX4, INVERSE_ODD } pass_kind;

typedef struct {
    pass_kind kind;
    unsigned depth, log_points; /* the latter for a leaf */
} scheduled_pass;

typedef struct {
    bi_plan plan;
    unsigned count;
    scheduled_pass passes[2 * BI_MAX_DEPTH]; /* that a point goes through, in order */
} schedule;

/* The pieces of a weighted product, from the longest. */
typedef struct {
    bi_weighted_plan plan;
    schedule pieces[BI_MAX_DEPTH];
} weighted_schedule;

#ifdef __cplusplus
extern "C" {
#endif
void for_each_schedule(const bi_ring *, void (*check)(const schedule *));
void for_each_weighted_schedule(const bi_ring *, void (*check)(const weighted_schedule *));
#ifdef __cplusplus
}
#endif

#endif
