cmake_minimum_required(VERSION 3.18...3.30)
project(qsolve LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
option(QSOLVE_SANITIZE "Build the kernels with AddressSanitizer and UBSan" OFF)
option(QSOLVE_THIS_MACHINE "Build only the flavour of each kernel that this processor runs" OFF)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(Threads REQUIRED)
execute_process(COMMAND "${Python_EXECUTABLE}" -m nanobind --cmake_dir
                OUTPUT_STRIP_TRAILING_WHITESPACE OUTPUT_VARIABLE nanobind_ROOT)
find_package(nanobind CONFIG REQUIRED)

# Each folder of src/ is one extension module, built once for each instruction set.
# qsolve/native/loader.py picks the build that the processor can run.
function(add_kernel folder flavour)
  set(name _${folder}_${flavour})
  file(GLOB sources CONFIGURE_DEPENDS qsolve/native/src/${folder}/*.cpp)
  nanobind_add_module(${name} NOMINSIZE NOSTRIP ${sources})
  target_compile_definitions(${name} PRIVATE QSOLVE_MODULE=${name})
  target_compile_options(${name} PRIVATE -Wall -Wextra -Wno-psabi ${ARGN})
  target_include_directories(${name} PRIVATE qsolve/native/src)
  target_link_libraries(${name} PRIVATE Threads::Threads)
  if(QSOLVE_SANITIZE)
    target_compile_options(${name} PRIVATE -g -O1 -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_compile_definitions(${name} PRIVATE _GLIBCXX_ASSERTIONS)
    target_link_options(${name} PRIVATE -fsanitize=address,undefined)
  endif()
  if(SKBUILD)  # a build from nothing, in which each file would otherwise parse these anew
    target_precompile_headers(${name} PRIVATE <nanobind/nanobind.h> <nanobind/stl/string.h> <nanobind/stl/vector.h>
                              <algorithm> <chrono> <condition_variable> <functional> <mutex> <random> <thread>)
  endif()
  install(TARGETS ${name} LIBRARY DESTINATION qsolve/native)
endfunction()

set(flavours portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64")
  list(APPEND flavours avx2)
  if(QSOLVE_THIS_MACHINE)
    include(CheckCXXSourceRuns)
    check_cxx_source_runs([[
      #define HAS(feature) __builtin_cpu_supports(#feature)
      int main() { return !(HAS(avx2) && HAS(bmi) && HAS(bmi2) && HAS(popcnt)); }]] runs_avx2)
    if(runs_avx2)
      set(flavours avx2)
    else()
      set(flavours portable)
    endif()
  endif()
endif()
set(flags_avx2 -mavx2 -mbmi -mbmi2 -mpopcnt)

add_kernel(linear portable)
foreach(flavour IN LISTS flavours)
  add_kernel(search ${flavour} ${flags_${flavour}})
  add_kernel(check ${flavour} ${flags_${flavour}})
endforeach()

if(SKBUILD AND TARGET nanobind-static)  # nanobind's dozen files can be one, as in its own nb_combined.cpp
  set_target_properties(nanobind-static PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endif()
