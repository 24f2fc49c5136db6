# Every tests/<area>/test_<topic>.c is the program and the test <area>_<topic>. The other C files of
# an area are linked into each of its programs.

rulecast_dependency(cmocka HEADER cmocka.h LIBRARIES cmocka)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(rc_test_support STATIC ${support_sources})
target_link_libraries(rc_test_support PUBLIC rc_analyses rc_converters dep::cmocka)
target_compile_options(rc_test_support PUBLIC -Wall -O0)
target_compile_definitions(rc_test_support PUBLIC RC_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                           PRIVATE RC_BIN_DIR="${PROJECT_BINARY_DIR}/bin")

file(GLOB programs CONFIGURE_DEPENDS */test_*.c)
foreach(program IN LISTS programs)
  get_filename_component(folder ${program} DIRECTORY)
  get_filename_component(area ${folder} NAME)
  get_filename_component(topic ${program} NAME_WE)
  string(REGEX REPLACE "^test_" "${area}_" name ${topic})

  file(GLOB helpers CONFIGURE_DEPENDS ${folder}/*.c)
  list(FILTER helpers EXCLUDE REGEX "/test_[^/]*$")
  if(helpers AND NOT TARGET helpers_${area})
    add_library(helpers_${area} STATIC ${helpers})
    target_link_libraries(helpers_${area} PUBLIC rc_test_support)
  endif()

  add_executable(${name} ${program})
  target_link_libraries(${name} PRIVATE $<TARGET_NAME_IF_EXISTS:helpers_${area}> rc_test_support)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600)
endforeach()

target_link_options(robust_memory PRIVATE LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc)
set_property(TARGET robust_memory PROPERTY WRAPS_MALLOC ON)
