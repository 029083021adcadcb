// The interval shrinks, whatever the array holds.
// Verdict: YES
#include <stddef.h>

const int *find(const int *items, size_t count, int key) {
  size_t low = 0, high = count;
  while (low < high) {
    size_t middle = low + (high - low) / 2;
    if (items[middle] == key) return &items[middle];
    if (items[middle] < key) low = middle + 1;
    else high = middle;
  }
  return NULL;
}
