# Defines dep::cvode, for SUNDIALS 6 or 7.

rulecast_dependency(cvode HEADER cvode/cvode.h LIBRARIES sundials_cvode)

# An older SUNDIALS has no SUNContext, and would fail deep in the build.
set(sundials_config ${cvode_INCLUDE_DIR}/sundials/sundials_config.h)
file(STRINGS ${sundials_config} sundials_version REGEX "define SUNDIALS_VERSION \"")
string(REGEX MATCH "[0-9]+[.0-9]*" sundials_version "${sundials_version}")
if(sundials_version VERSION_LESS 6.0)
  message(FATAL_ERROR "Rulecast needs SUNDIALS 6.0 or later, and this is ${sundials_version}. "
                      "Debian has it from release 12, and Ubuntu from 24.04. On an older system, "
                      "build SUNDIALS and name its prefix in CMAKE_PREFIX_PATH.")
endif()
if(sundials_version VERSION_LESS 7.0)
  return()
endif()

# SUNDIALS 7 moved what its packages share into a library of its own.
find_library(sundials_core_LIBRARY sundials_core REQUIRED)
file(STRINGS ${sundials_config} sundials_uses_mpi REGEX "^#define SUNDIALS_MPI_ENABLED 1")
if(NOT sundials_uses_mpi)
  target_link_libraries(dep::cvode INTERFACE ${sundials_core_LIBRARY})
  return()
endif()

# That library may be built with MPI, as Debian's is, and loading MPI takes ten times as long as all
# the rest of starting. We only ever give it the null communicator. So we link the static libraries,
# in a copy whose references to MPI lead to serial_mpi.c instead.
find_package(MPI REQUIRED COMPONENTS C)
target_include_directories(dep::cvode INTERFACE ${MPI_C_INCLUDE_DIRS})
find_library(sundials_cvode_ARCHIVE libsundials_cvode.a)
find_library(sundials_core_ARCHIVE libsundials_core.a)
set(serial_core ${PROJECT_BINARY_DIR}/libsundials_core_serial.a)
set(serial_stubs ${PROJECT_SOURCE_DIR}/cmake/serial_mpi.c)
if(sundials_cvode_ARCHIVE AND sundials_core_ARCHIVE AND NOT DEFINED sundials_SERIAL_LINKS)
  set(renames MPI_Abort MPI_Comm_dup MPI_Comm_free MPI_Comm_rank ompi_mpi_comm_null)
  list(TRANSFORM renames REPLACE "(.+)" "--redefine-sym=\\1=rc_serial_\\1")
  execute_process(COMMAND ${CMAKE_OBJCOPY} ${renames} ${sundials_core_ARCHIVE} ${serial_core})
  # A shared library shows that no other reference is left, and that the code can be moved.
  execute_process(
    COMMAND ${CMAKE_C_COMPILER} -shared -fPIC -Wl,--no-undefined -Wl,-u,CVode,-u,SUNContext_Create
            ${serial_stubs} ${sundials_cvode_ARCHIVE} ${serial_core} -lm -o serial_trial.so
    WORKING_DIRECTORY ${PROJECT_BINARY_DIR} RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
  string(COMPARE EQUAL "${failed}" 0 links)
  set(sundials_SERIAL_LINKS ${links} CACHE INTERNAL "SUNDIALS links without MPI")
endif()

if(sundials_SERIAL_LINKS)
  add_library(serial_mpi STATIC ${serial_stubs})
  # SUNDIALS does not survive every failed allocation. So a test that makes ours fail, by wrapping
  # malloc, sets WRAPS_MALLOC and gets copies that call the real one.
  set(archives "")
  foreach(archive ${sundials_cvode_ARCHIVE} ${serial_core})
    get_filename_component(name ${archive} NAME)
    set(unwrapped ${PROJECT_BINARY_DIR}/unwrapped_${name})
    if(RULECAST_TESTS)
      execute_process(COMMAND ${CMAKE_OBJCOPY} --redefine-sym=malloc=__real_malloc
                              --redefine-sym=calloc=__real_calloc
                              --redefine-sym=realloc=__real_realloc ${archive} ${unwrapped})
    endif()
    list(APPEND archives $<IF:$<BOOL:$<TARGET_PROPERTY:WRAPS_MALLOC>>,${unwrapped},${archive}>)
  endforeach()
  set_property(TARGET dep::cvode PROPERTY INTERFACE_LINK_LIBRARIES ${archives} serial_mpi m)
  target_compile_definitions(dep::cvode INTERFACE ompi_mpi_comm_null=rc_serial_ompi_mpi_comm_null)
  target_link_options(dep::cvode INTERFACE
                      LINKER:--exclude-libs,libsundials_cvode.a:libsundials_core_serial.a)
else()
  message(STATUS "SUNDIALS loads MPI, which slows the start of rulecast")
  target_link_libraries(dep::cvode INTERFACE ${sundials_core_LIBRARY} ${MPI_C_LIBRARIES})
endif()
