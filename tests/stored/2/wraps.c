// Proved with --signed-overflow wrap.
// Safety: UNSAFE
#include <assert.h>
void next(int n) {
  assert(n + 1 > n);
}
