# The Debian package that `cpack` makes.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Rulecast authors")
set(CPACK_PACKAGE_DESCRIPTION
    "Rulecast converts LBS, BCSL, Chromar, the attributed pi-calculus and
BioAmbients to SBML, and SBML back to rules. It integrates a model's ODEs,
simulates it exactly, and tells whether the two agree.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
# Without the component "mpi": a cluster has its own MPI to build against, and a laptop needs none.
set(CPACK_INSTALL_CMAKE_PROJECTS "${PROJECT_BINARY_DIR};${PROJECT_NAME};main;/")
include(CPack)
