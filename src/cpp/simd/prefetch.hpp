// A hint that memory will soon be needed.
#pragma once

// A macro, since the kernels of one instruction set must share no function with another's.
#ifdef __GNUC__
#define VAPORA_PREFETCH __builtin_prefetch
// For a function of hints alone. GCC would see that it has no effect, and drop its calls.
#define VAPORA_HINT [[gnu::always_inline]]
#else
#define VAPORA_PREFETCH static_cast<void>
#define VAPORA_HINT
#endif
