/* bigint/_settings.py checks the user's values and names. Here a set of settings is the bytes of a
 * bi_settings, in which 0 stands for "as the process has it". */
#include "binding/settings.h"

#include "binding/arguments.h"
#include "kernel/pool.h"

#define FIELD_COUNT (sizeof(bi_settings) / sizeof(size_t))

static bi_settings defaults = {.threads = 1, .max_bits = (size_t)1 << 36};
static PyObject *overrides; /* a ContextVar */
static PyObject *threshold_ids;
size_t lowest_max_bits = SIZE_MAX, lowest_mul_threshold = SIZE_MAX;

static void note_lowest(const bi_settings *settings) {
    static const bi_threshold_id tiers[] = {BI_mul_ifma, BI_mul_karatsuba, BI_square_karatsuba,
                                            BI_mul_fft};
    if (settings->max_bits) lowest_max_bits = min_size(lowest_max_bits, settings->max_bits);
    for (size_t i = 0; i < Py_ARRAY_LENGTH(tiers); i++)
        if (settings->thresholds[tiers[i]])
            lowest_mul_threshold = min_size(lowest_mul_threshold, settings->thresholds[tiers[i]]);
}

static void apply(bi_settings *settings, PyObject *encoded) {
    size_t fields[FIELD_COUNT], changes[FIELD_COUNT];
    memcpy(fields, settings, sizeof fields);
    memcpy(changes, PyBytes_AS_STRING(encoded), sizeof changes);
    for (size_t i = 0; i < FIELD_COUNT; i++)
        if (changes[i]) fields[i] = changes[i];
    memcpy(settings, fields, sizeof fields);
}

static bool is_encoded(PyObject *x) {
    return PyBytes_Check(x) && PyBytes_GET_SIZE(x) == sizeof(bi_settings);
}

void read_settings(bi_settings *settings) {
    *settings = defaults;
    PyObject *encoded;
    if (PyContextVar_Get(overrides, NULL, &encoded) < 0 || !encoded) return;
    if (is_encoded(encoded)) apply(settings, encoded);
    Py_DECREF(encoded);
}

/* max_bits binds callers, and not the intermediate values of the library's own algorithms. Asking
 * whose code is running keeps no state that an exception could strand, and leaves the limit in
 * force for a signal handler or a generator that runs in the middle of an algorithm. */
static bool called_by_algorithm(void) {
    static const char *const packages[] = {"bigint._arithmetic", "bigint._type", "bigint._ntheory",
                                           "bigint._classic"};
    PyObject *globals = PyEval_GetGlobals();
    PyObject *package = globals ? PyDict_GetItemString(globals, "__package__") : NULL;
    for (size_t i = 0; package && PyUnicode_Check(package) && i < Py_ARRAY_LENGTH(packages); i++)
        if (PyUnicode_CompareWithASCIIString(package, packages[i]) == 0) return true;
    PyObject *name = globals ? PyDict_GetItemString(globals, "__name__") : NULL;
    return name && PyUnicode_Check(name) &&
           PyUnicode_CompareWithASCIIString(name, "bigint._executors") == 0;
}

static bool refuse_bits(size_t bits, size_t max_bits) {
    PyErr_Format(PyExc_OverflowError, "the result needs at least %zu bits, but max_bits is %zu",
                 bits, max_bits);
    return false;
}

bool check_limit(size_t bits) {
    bi_settings settings;
    read_settings(&settings);
    if (bits <= settings.max_bits || (bits <= GREATEST_MAX_BITS && called_by_algorithm()))
        return true;
    return refuse_bits(bits, settings.max_bits);
}

/* The result and three channels of points, each at least as large. The kernel checks again when it
 * knows the exact size. */
bool product_fits_memory(size_t bits) {
    if (bi_admit(bits / 8 * 4)) return true;
    PyErr_Format(PyExc_MemoryError, "not enough memory to compute a result of %zu bits", bits);
    return false;
}

static PyObject *require_bits(PyObject *Py_UNUSED(module), PyObject *argument) {
    size_t bits;
    if (!parse_clamped_size(argument, &bits)) return NULL;
    bi_settings settings;
    read_settings(&settings);
    if (bits > settings.max_bits) return refuse_bits(bits, settings.max_bits), NULL;
    Py_RETURN_NONE;
}

static PyObject *require_memory(PyObject *Py_UNUSED(module), PyObject *argument) {
    size_t bits;
    if (!parse_clamped_size(argument, &bits) || !product_fits_memory(bits)) return NULL;
    Py_RETURN_NONE;
}

static PyObject *encode_settings(PyObject *Py_UNUSED(module), PyObject *values) {
    if (!PyTuple_Check(values) || PyTuple_GET_SIZE(values) != FIELD_COUNT)
        return PyErr_Format(PyExc_TypeError, "expected a tuple of %zu settings", FIELD_COUNT);
    size_t fields[FIELD_COUNT];
    for (size_t i = 0; i < FIELD_COUNT; i++)
        if (!parse_clamped_size(PyTuple_GET_ITEM(values, i), &fields[i])) return NULL;
    bi_settings settings;
    memcpy(&settings, fields, sizeof settings);
    note_lowest(&settings);
    return PyBytes_FromStringAndSize((const char *)fields, sizeof fields);
}

static PyObject *set_defaults(PyObject *Py_UNUSED(module), PyObject *encoded) {
    if (!is_encoded(encoded)) return PyErr_Format(PyExc_TypeError, "expected encoded settings");
    apply(&defaults, encoded);
    Py_RETURN_NONE;
}

static PyObject *current_settings(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(ignored)) {
    bi_settings settings;
    read_settings(&settings);
    return PyBytes_FromStringAndSize((const char *)&settings, sizeof settings);
}

static PyObject *threshold(PyObject *Py_UNUSED(module), PyObject *name) {
    PyObject *id = PyDict_GetItemWithError(threshold_ids, name);
    if (!id) return PyErr_Occurred() ? NULL : PyErr_Format(PyExc_KeyError, "%R", name);
    bi_settings settings;
    read_settings(&settings);
    return PyLong_FromSize_t(settings.thresholds[PyLong_AsLong(id)] * WORD_BITS);
}

static PyMethodDef functions[] = {
    {"require_bits", require_bits, METH_O, NULL},
    {"require_memory", require_memory, METH_O, NULL},
    {"encode_settings", encode_settings, METH_O, NULL},
    {"set_defaults", set_defaults, METH_O, NULL},
    {"current_settings", current_settings, METH_NOARGS, NULL},
    {"threshold_bits", threshold, METH_O, NULL},
    {0},
};

static bool choose_kernel(bi_kernel_id *chosen) {
    const char *name = getenv("BIGINT_KERNEL");
    bool any = !name || !*name;
    for (int id = BI_KERNEL_COUNT - 1; id >= 0; id--) {
        if (!any && strcmp(name, bi_kernel_names[id]) != 0) continue;
        if (bi_kernel_supported(id)) return *chosen = id, true;
        if (any) continue;
        PyErr_Format(PyExc_ValueError, "BIGINT_KERNEL=%s: this processor cannot run that kernel",
                     name);
        return false;
    }
    PyErr_Format(PyExc_ValueError, "BIGINT_KERNEL=%s: expected portable, avx2 or avx512", name);
    return false;
}

static bool set_number(PyObject *dictionary, const char *name, size_t value) {
    PyObject *number = PyLong_FromSize_t(value);
    bool done = number && PyDict_SetItemString(dictionary, name, number) == 0;
    Py_XDECREF(number);
    return done;
}

int start_settings(PyObject *module) {
    bi_kernel_id kernel;
    if (!choose_kernel(&kernel)) return -1;
    bi_start(kernel, &defaults);
    note_lowest(&defaults);

    PyObject *minimums = PyDict_New(), *names = PyModule_GetDict(module);
    bool done = minimums && (threshold_ids = PyDict_New()) &&
                (overrides = PyContextVar_New("bigint.settings", NULL));
    for (size_t id = 0; done && id < BI_THRESHOLD_COUNT; id++)
        done = set_number(threshold_ids, bi_threshold_table[id].name, id) &&
               set_number(minimums, bi_threshold_table[id].name, bi_threshold_table[id].minimum);
    done = done && PyModule_AddObjectRef(module, "THRESHOLD_MINIMUMS", minimums) == 0 &&
           PyModule_AddObjectRef(module, "overrides", overrides) == 0 &&
           PyModule_AddStringConstant(module, "KERNEL", bi_kernel_names[kernel]) == 0 &&
           set_number(names, "NEVER", BI_NEVER) &&
           set_number(names, "MAX_THREADS", BI_MAX_THREADS) &&
           set_number(names, "LEAST_MAX_BITS", LEAST_MAX_BITS) &&
           set_number(names, "GREATEST_MAX_BITS", GREATEST_MAX_BITS) &&
           PyModule_AddFunctions(module, functions) == 0;
    Py_XDECREF(minimums);
    return done ? 0 : -1;
}
