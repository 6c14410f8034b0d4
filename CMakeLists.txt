cmake_minimum_required(VERSION 3.20)
project(vapora LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

option(VAPORA_PYTHON "Build the Python module, and not the core's own test" OFF)
option(VAPORA_WIDE_KERNELS "On x86-64, build the kernels for AVX2 and AVX-512 too" ON)

find_package(Threads REQUIRED)
# Without a system copy, xsimd comes from inside pythran, which is a build requirement.
find_path(XSIMD_INCLUDE_DIR xsimd/xsimd.hpp PATH_SUFFIXES pythran REQUIRED)
# Likewise Eigen, from cmeel-eigen.
find_path(EIGEN_INCLUDE_DIR Eigen/Core PATH_SUFFIXES eigen3 cmeel.prefix/include/eigen3 REQUIRED)

add_library(settings INTERFACE)
target_include_directories(settings INTERFACE src/cpp)
target_include_directories(settings SYSTEM INTERFACE ${XSIMD_INCLUDE_DIR} ${EIGEN_INCLUDE_DIR})
target_link_libraries(settings INTERFACE Threads::Threads)
if(NOT MSVC)
  # No fused multiply-add unless the code asks for one: grids and pairs must give the same bits.
  target_compile_options(settings INTERFACE -ffp-contract=off -fno-math-errno
                         -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-psabi)
endif()

set(instruction_sets baseline)
if(VAPORA_WIDE_KERNELS AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64"
   AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64")
  list(APPEND instruction_sets avx2 avx512)
  target_compile_definitions(settings INTERFACE VAPORA_X86)
  if(MSVC)
    set(avx2_flags /arch:AVX2)
    set(avx512_flags /arch:AVX512)
  else()
    set(avx2_flags -mavx2 -mfma)
    set(avx512_flags -mavx512f -mavx512cd -mavx512dq -mavx512bw -mfma)
  endif()
  # GCC 12 warns about its own AVX-512 header (GCC bug 105593).
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    list(APPEND avx512_flags -Wno-maybe-uninitialized -Wno-uninitialized)
  endif()
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/cpp/*.cpp)
set(kernel_sources ${sources})
set(binding_sources ${sources})
list(FILTER kernel_sources INCLUDE REGEX "kernels\\.cpp$")
list(FILTER binding_sources INCLUDE REGEX "/src/cpp/bindings/")
list(REMOVE_ITEM sources ${kernel_sources} ${binding_sources})

# Each folder is compiled as one unit, which builds faster, and lets the reader's steps be inlined.
foreach(source IN LISTS sources binding_sources)
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(GET folder FILENAME group)
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
endforeach()

add_library(core STATIC ${sources})
target_link_libraries(core PUBLIC settings)
# Intel's Skylake family runs a jump slowly if it crosses a 32-byte boundary.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-Wa,-mbranches-within-32B-boundaries can_align_jumps)
if(can_align_jumps)
  target_compile_options(core PRIVATE -Wa,-mbranches-within-32B-boundaries)
endif()
# The widest set is linked last, so that an inline function they share comes from the baseline.
foreach(set IN LISTS instruction_sets)
  add_library(kernels_${set} OBJECT ${kernel_sources})
  target_link_libraries(kernels_${set} PRIVATE settings)
  target_compile_definitions(kernels_${set} PRIVATE VAPORA_ISA=${set})
  target_compile_options(kernels_${set} PRIVATE ${${set}_flags})
  target_sources(core PRIVATE $<TARGET_OBJECTS:kernels_${set}>)
endforeach()

set_target_properties(core PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)

if(VAPORA_PYTHON)
  set(PYBIND11_FINDPYTHON ON)
  find_package(pybind11 CONFIG REQUIRED)
  pybind11_add_module(_core NO_EXTRAS ${binding_sources})
  target_link_libraries(_core PRIVATE core)
  set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  install(TARGETS _core DESTINATION vapora)
else()
  enable_testing()
  add_executable(core_test tests/cpp/core_test.cpp)
  target_link_libraries(core_test PRIVATE core)
  add_test(NAME core COMMAND core_test)
endif()
