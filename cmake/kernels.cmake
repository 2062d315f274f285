# Compiles the inner loops once for each instruction set and precision, into the one library.

set(geobci_instruction_sets "")
set(optimization -O3)
if(GEOBCI_SANITIZE)
  set(optimization -O1)  # instrumenting fully unrolled loops would take minutes
endif()

function(geobci_add_table isa name real)
  set(target geobci_${isa})
  add_library(${target} OBJECT cpp/src/simd/table.cpp)
  target_include_directories(${target} PRIVATE cpp/src)
  target_link_libraries(${target} PRIVATE Eigen3::Eigen)
  # Renaming Eigen's namespace keeps the linker from merging templates built with different flags.
  target_compile_definitions(${target} PRIVATE
    GEOBCI_ISA=${isa} GEOBCI_REAL=${real}
    GEOBCI_ISA_NAME="${name}" Eigen=geobci_eigen_${isa} EIGEN_FAST_MATH=0)
  target_compile_options(${target} PRIVATE ${ARGN})
  if(NOT MSVC)
    # Optimised in every configuration, so that no inline function of the standard library is left
    # out of line for the linker to share.
    target_compile_options(${target} PRIVATE ${optimization} -fno-math-errno -ffp-contract=fast
                           -Wno-ignored-attributes)
  endif()
  if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT isa MATCHES "^baseline")
    # GCC cannot align Windows' stack past 16 bytes, yet may spill registers as if it had (bug 54412).
    target_compile_options(${target} PRIVATE -Wa,-muse-unaligned-vector-move)
  endif()
  target_sources(geobci PRIVATE $<TARGET_OBJECTS:${target}>)
endfunction()

function(geobci_add_kernels isa name)
  geobci_add_table(${isa} ${name} double ${ARGN})
  geobci_add_table(${isa}_single ${name} float ${ARGN})
  set(geobci_instruction_sets ${geobci_instruction_sets} ${isa} PARENT_SCOPE)
endfunction()

set(processor "${CMAKE_SYSTEM_PROCESSOR}")
if(CMAKE_OSX_ARCHITECTURES)
  set(processor "${CMAKE_OSX_ARCHITECTURES}")
endif()

if(processor MATCHES "^(x86_64|AMD64|amd64)$")
  target_compile_definitions(geobci PRIVATE GEOBCI_X86)
  geobci_add_kernels(baseline baseline)
  if(MSVC)
    geobci_add_kernels(avx2 avx2 /arch:AVX2)
    geobci_add_kernels(avx512 avx512 /arch:AVX512)
  else()
    geobci_add_kernels(avx2 avx2 -mavx2 -mfma)
    # GCC 12 warns about the deliberately undefined values in its own AVX-512 header.
    geobci_add_kernels(avx512 avx512 -mavx512f -mavx512dq -mavx512vl -mfma
      "$<$<CXX_COMPILER_ID:GNU>:-Wno-uninitialized$<SEMICOLON>-Wno-maybe-uninitialized>")
  endif()
elseif(processor MATCHES "^(aarch64|arm64|ARM64)$")
  geobci_add_kernels(baseline neon)
else()
  geobci_add_kernels(baseline baseline)
endif()
