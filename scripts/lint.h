/* Stand-ins for the strings that the build defines, for scripts/lint. */
#define RC_VERSION ""
#define RC_SOURCE_DIR ""
#define RC_BIN_DIR ""
#define CONVERTER_FROM ""
#define CONVERTER_FROM_TITLE ""
#define CONVERTER_FROM_EXTENSION ""
#define CONVERTER_TO ""
#define CONVERTER_TO_TITLE ""
#define CONVERTER_TO_EXTENSION ""
#define RC_FUZZ_NAME ""
#define RC_FUZZ_EXPERIMENTS 1
