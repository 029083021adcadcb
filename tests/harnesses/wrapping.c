// Only wrapping arithmetic keeps the counter below the limit.
// Flags: --signed-overflow wrap -D LIMIT=limit()
// Verdict: NO
int limit(void);
int main(void) {
  int n = LIMIT;
  for (int i = 0; i <= n; i++);
}
