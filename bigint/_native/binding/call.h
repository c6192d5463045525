/* One call into the kernel. It starts with the GIL held. If the work proves long, the kernel's
 * first poll releases the GIL, so between begin_call and end_call nothing may touch Python. */
#ifndef BIGINT_CALL_H
#define BIGINT_CALL_H

#include "binding/settings.h"
#include "kernel/context.h"

typedef struct {
    bi_context context;
    bi_settings settings;
    PyThreadState *released;
    int64_t next_signal_check;
} Call;

int start_calls(void);

bi_status poll_python(bi_context *);
void raise_status(bi_status);

INLINE bi_context *begin_call(Call *call) {
    read_settings(&call->settings);
    call->context.settings = &call->settings;
    call->context.in_task = false;
    call->context.credit = BI_WORK_PER_POLL;
    call->context.poll = poll_python;
    call->released = NULL;
    return &call->context;
}

/* Returns whether the call succeeded. If not, an exception is set. */
INLINE bool end_call(Call *call, bi_status status) {
    if (UNLIKELY(call->released)) PyEval_RestoreThread(call->released);
    if (UNLIKELY(status != BI_OK)) raise_status(status);
    return status == BI_OK;
}

/* Ends a call that wrote a magnitude to all words of `result` but the last. Steals `result`. */
INLINE PyObject *end_with_magnitude(Call *call, bi_status status, PyObject *result, bool negative) {
    if (end_call(call, status)) return finish_magnitude(result, negative);
    Py_DECREF(result);
    return NULL;
}

#endif
