/* synth scan from_entry.c --loop from_entry.c:3 --certificate from_entry.c.json */
static void drain(int left, int stride) {
  while (left > 0) left -= stride;
}

void flush(int left) { drain(left, left & 1); }
// Verdict: NO
