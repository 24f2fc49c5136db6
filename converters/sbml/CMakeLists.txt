rulecast_dependency(sbml HEADER sbml/SBMLTypes.h)
rulecast_dependency(zip HEADER zip.h LIBRARIES zip)
include(libsbml.cmake)
rulecast_module(sbml rc_core dep::sbml dep::zip LibXml2::LibXml2 Threads::Threads)
