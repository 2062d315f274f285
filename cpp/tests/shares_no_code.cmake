# Fails if an instruction set's object exports a function that other objects might define too: the
# linker could then pick this copy for everyone, and crash an older processor.
execute_process(COMMAND ${NM} ${OBJECT} OUTPUT_VARIABLE listing COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCHALL " [TW] [^\n]+" exported "${listing}")
list(FILTER exported EXCLUDE REGEX "${ISA}|__clang_call_terminate")
if(exported)
  message(FATAL_ERROR "Compiled for ${ISA}, but not named for it: ${exported}")
endif()
