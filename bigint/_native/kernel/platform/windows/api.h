/* <windows.h>, as of Windows 10, which is the oldest that Python supports. Only this folder
 * includes it, since its macros take such names as `near` and `IN`. */
#ifndef BI_PLATFORM_WINDOWS_API_H
#define BI_PLATFORM_WINDOWS_API_H

#undef _WIN32_WINNT
#define _WIN32_WINNT 0x0A00
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#endif
