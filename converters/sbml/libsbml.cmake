# Chooses how libSBML is linked. Binding the 20,000 symbols of the shared library is half of a small
# conversion, so a target with the property RULECAST_STARTS_OFTEN gets the static one, if it links.

option(RULECAST_STATIC_LIBSBML "Link libSBML into the executables, which then start sooner" ON)

find_library(sbml_LIBRARY sbml REQUIRED)
set(for_executables ${sbml_LIBRARY})

if(RULECAST_STATIC_LIBSBML AND NOT RULECAST_SANITIZE AND NOT RULECAST_FUZZ)
  find_library(sbml_ARCHIVE NAMES libsbml-static.a libsbml.a)
  # What the archive needs. The versioned names are there without the development packages.
  find_library(sbml_BZIP2 NAMES bz2 libbz2.so.1)
  find_library(sbml_CXX_RUNTIME NAMES stdc++ libstdc++.so.6)
  if(sbml_ARCHIVE AND sbml_BZIP2 AND sbml_CXX_RUNTIME)
    set(CMAKE_REQUIRED_LIBRARIES ${sbml_ARCHIVE} LibXml2::LibXml2 ZLIB::ZLIB ${sbml_BZIP2}
        ${sbml_CXX_RUNTIME} m)
    include(CheckCSourceCompiles)
    check_c_source_compiles(
      "void *readSBMLFromString(const char *); int main(void) { return !readSBMLFromString(0); }"
      sbml_ARCHIVE_LINKS)
    if(sbml_ARCHIVE_LINKS)
      set(for_executables ${CMAKE_REQUIRED_LIBRARIES})
    endif()
    unset(CMAKE_REQUIRED_LIBRARIES)
  endif()
endif()

set(starts_often $<BOOL:$<TARGET_PROPERTY:RULECAST_STARTS_OFTEN>>)
list(TRANSFORM for_executables REPLACE "(.+)" "$<${starts_often}:\\1>")
target_link_libraries(dep::sbml INTERFACE ${for_executables}
                      $<$<NOT:${starts_often}>:${sbml_LIBRARY}>)
