// Inputs at the ends of the widest types.
// Verdict: NO
unsigned long long size(void);
long long offset(void);
int main(void) {
  while (size() == 18446744073709551615u && offset() < -9223372036854775807);
}
