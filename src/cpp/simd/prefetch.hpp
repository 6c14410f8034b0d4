// A hint that memory will soon be needed.
#pragma once

// A macro, since the kernels of one instruction set must share no function with another's.
#ifdef __GNUC__
#define VAPORA_PREFETCH __builtin_prefetch
#else
#define VAPORA_PREFETCH static_cast<void>
#endif
