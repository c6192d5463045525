cmake_minimum_required(VERSION 3.20)
project(bigint LANGUAGES C)

option(BIGINT_WERROR "Treat warnings as errors" OFF)
option(BIGINT_ASSERTS "Check each BI_ASSERT, as the sanitizer builds do" OFF)
option(BIGINT_KERNEL_CHECK "Build the kernel's own check instead of the Python module" OFF)
set(BIGINT_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

# The error bound counts each rounding, so the compiler may neither fuse nor reorder, whatever
# CFLAGS says. The inline assembly and the vector code need the optimiser in every build type.
add_compile_options(-O3 -fno-fast-math -ffp-contract=off -fno-math-errno)
add_compile_options(-Wall -Wextra -Wshadow $<$<BOOL:${BIGINT_WERROR}>:-Werror>)
if(BIGINT_SANITIZE OR BIGINT_ASSERTS)
  add_compile_definitions(BI_CHECKED)
endif()
if(BIGINT_SANITIZE)
  add_compile_options(-O1 -g -fsanitize=${BIGINT_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${BIGINT_SANITIZE})
endif()

include_directories(bigint/_native)

# The vector sources are the two transforms, and every file whose name ends in _loops.c.
set(KERNEL bigint/_native/kernel)
file(GLOB_RECURSE common_sources CONFIGURE_DEPENDS ${KERNEL}/*.c)
file(GLOB vector_sources CONFIGURE_DEPENDS ${KERNEL}/transform/*/*.c ${KERNEL}/*/*_loops.c)
list(REMOVE_ITEM common_sources ${vector_sources})

# Each folder of platform/ serves one family of operating systems.
set(SYSTEM_FAMILY posix)
list(FILTER common_sources EXCLUDE REGEX "/kernel/platform/[^/]+/[^/]+$")
file(GLOB system_sources CONFIGURE_DEPENDS ${KERNEL}/platform/${SYSTEM_FAMILY}/*.c)

find_package(Threads REQUIRED)
add_library(kernel STATIC ${common_sources} ${system_sources})
target_link_libraries(kernel PUBLIC Threads::Threads m)

# The vector sources are compiled once for each instruction set. dispatch.c picks one at run time.
function(add_kernel name)
  add_library(kernel_${name} OBJECT ${vector_sources})
  target_compile_definitions(kernel_${name} PRIVATE
    BI_KERNEL_SUFFIX=${name} BI_VECTOR_HEADER="kernel/arch/${name}/vector.h")
  target_compile_definitions(kernel PRIVATE BI_BUILT_${name})
  target_compile_options(kernel_${name} PRIVATE ${ARGN})
  target_sources(kernel PRIVATE $<TARGET_OBJECTS:kernel_${name}>)
endfunction()

add_kernel(portable)
include(CheckSymbolExists)
check_symbol_exists(__x86_64__ "" TARGET_IS_X86_64)
if(TARGET_IS_X86_64)
  set(avx2_flags -mavx2 -mfma -mbmi -mbmi2 -madx -mpopcnt)
  add_kernel(avx2 ${avx2_flags})
  add_kernel(avx512 ${avx2_flags} -mavx512f -mavx512dq -mavx512bw -mavx512vl -mavx512vbmi -mavx512ifma)
endif()

if(BIGINT_KERNEL_CHECK)
  add_executable(kernel_check tests/native/kernel_check.c)
  target_link_libraries(kernel_check PRIVATE kernel)
  add_executable(constant_time EXCLUDE_FROM_ALL tests/native/constant_time.c) # needs Valgrind
  target_link_libraries(constant_time PRIVATE kernel)
else()
  find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
  file(GLOB_RECURSE binding_sources CONFIGURE_DEPENDS bigint/_native/binding/*.c)
  python_add_library(_core MODULE WITH_SOABI ${binding_sources})
  target_link_libraries(_core PRIVATE kernel)
  install(TARGETS _core DESTINATION bigint)
endif()
