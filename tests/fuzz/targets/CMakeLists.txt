# The program fuzz_<extension> for each parser.

if(NOT CMAKE_C_COMPILER_ID MATCHES Clang)
  message(FATAL_ERROR "RULECAST_FUZZ needs clang: configure a new build folder with CC=clang")
endif()

set(with_experiments omex$<SEMICOLON>sedml$<SEMICOLON>bngl)
foreach(extension IN ITEMS lbs bcsl chromar hs pi spi amb xml omex sedml bngl net)
  add_executable(fuzz_${extension} target.c mutator.c ../round_trip.c)
  target_compile_definitions(fuzz_${extension} PRIVATE RC_FUZZ_NAME="input.${extension}"
                             RC_FUZZ_EXPERIMENTS=$<IN_LIST:${extension},${with_experiments}>)
  target_link_options(fuzz_${extension} PRIVATE -fsanitize=fuzzer)
  target_link_libraries(fuzz_${extension} PRIVATE rc_analyses rc_converters)
  set_target_properties(fuzz_${extension} PROPERTIES
                        RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endforeach()
