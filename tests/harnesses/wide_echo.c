// Computed inputs that wrap at 2^64.
// Verdict: NO
unsigned long long receive(void);
int main(void) {
  for (unsigned long long expected = -5000; receive() == expected; expected++);
}
