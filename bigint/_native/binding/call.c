#include "binding/call.h"

#include <pthread.h>
#include <stdatomic.h>

#define SIGNAL_CHECK_NANOSECONDS (30 * BI_MILLISECOND)

/* Only the main thread runs signal handlers, so no other retakes the GIL before it is done. */
static atomic_ulong main_thread;

static void note_main_thread(void) { main_thread = (unsigned long)pthread_self(); }

static int note_main_thread_when_pending(void *Py_UNUSED(ignored)) { return note_main_thread(), 0; }

/* The import may happen on any thread, but pending calls run on the main one. After a fork, the
 * thread that forked is the main one. */
int start_calls(void) {
    note_main_thread();
    if (Py_AddPendingCall(note_main_thread_when_pending, NULL) == 0 &&
        pthread_atfork(NULL, NULL, note_main_thread) == 0)
        return 0;
    PyErr_SetString(PyExc_ImportError, "bigint could not register its signal and fork handling");
    return -1;
}

bi_status poll_python(bi_context *context) {
    Call *call = (Call *)context;
    if (!call->released) {
        call->released = PyEval_SaveThread();
        call->next_signal_check = bi_nanoseconds() + SIGNAL_CHECK_NANOSECONDS;
        return BI_OK;
    }
    if ((unsigned long)pthread_self() != main_thread || bi_nanoseconds() < call->next_signal_check)
        return BI_OK;
    PyEval_RestoreThread(call->released);
    bool raised = PyErr_CheckSignals() < 0;
    call->released = PyEval_SaveThread();
    call->next_signal_check = bi_nanoseconds() + SIGNAL_CHECK_NANOSECONDS;
    return raised ? BI_INTERRUPTED : BI_OK;
}

/* After BI_INTERRUPTED, the handler's exception is already set. */
void raise_status(bi_status status) {
    if (status == BI_NO_MEMORY)
        PyErr_SetString(PyExc_MemoryError, "not enough memory for the operation's working space");
    if (status == BI_TOO_LARGE)
        PyErr_SetString(PyExc_OverflowError,
                        "the operands are too large for this transform to be provably exact: "
                        "'fft' gives products of up to 2**32 bits, and the default, 'ntt', 2**37");
}
