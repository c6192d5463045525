#include <Python.h>

#include "binding/state.h"

State state;
