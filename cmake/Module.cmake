# How a folder of the product becomes a library, and the flags that all code shares.

add_compile_definitions(_GNU_SOURCE)
# No fused multiply-add behind our back: a seed gives the same bytes on every processor.
add_compile_options(-ffp-contract=off -fno-math-errno)
include_directories(${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)

if(RULECAST_FUZZ)
  # Tracing comparisons takes over a third of the time; the dictionaries supply the keywords.
  add_compile_options(-fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp)
endif()
if(RULECAST_SANITIZE OR RULECAST_FUZZ)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()

function(rulecast_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -Wshadow -Wvla
                         -Wstrict-prototypes -Wmissing-prototypes
                         $<$<BOOL:${RULECAST_WERROR}>:-Werror>)
endfunction()

function(rulecast_library name sources)
  add_library(rc_${name} STATIC ${sources})
  rulecast_warnings(rc_${name})
  set_property(GLOBAL APPEND PROPERTY rulecast_modules rc_${name})
  target_link_libraries(rc_${name} PUBLIC ${ARGN})
endfunction()

# rulecast_module(<name> [libraries...]): the static library rc_<name>, from every C file in and
# below the current folder.
function(rulecast_module name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
  rulecast_library(${name} "${sources}" ${ARGN})
endfunction()

# rulecast_module_group(<name>): the library rc_<name>, from the C files of the current folder and
# the module rc_<folder> of each folder in it.
function(rulecast_module_group name)
  file(GLOB sources CONFIGURE_DEPENDS *.c)
  rulecast_library(${name} "${sources}" rc_core)
  file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
  foreach(list IN LISTS lists)
    get_filename_component(folder ${list} DIRECTORY)
    get_filename_component(module ${folder} NAME)
    add_subdirectory(${folder})
    target_link_libraries(rc_${name} PUBLIC rc_${module})
  endforeach()
endfunction()
