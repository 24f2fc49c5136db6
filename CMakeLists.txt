cmake_minimum_required(VERSION 3.18)
project(rulecast VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Convert, simulate and check rule-based and SBML models")

option(RULECAST_TESTS "Build the tests (needs cmocka)" OFF)
option(RULECAST_BENCH "Build the benchmark programs" OFF)
option(RULECAST_WERROR "Treat warnings in the product as errors" OFF)
option(RULECAST_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(RULECAST_FUZZ "Build the libFuzzer targets, with the sanitizers (needs clang)" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_C_STANDARD 17)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME main)

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Module.cmake)

add_subdirectory(core)
add_subdirectory(converters)
add_subdirectory(solvers)
add_subdirectory(cli)
include(cmake/Install.cmake)
include(cmake/Package.cmake)

if(RULECAST_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(RULECAST_FUZZ)
  add_subdirectory(tests/fuzz/targets)
endif()
if(RULECAST_BENCH)
  add_subdirectory(bench)
endif()
