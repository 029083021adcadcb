unsigned checksum(const unsigned char *data, unsigned size) {
  unsigned sum = 0;
  for (unsigned char i = 0; i < size; i++) sum += data[i];
  return sum;
}

const char *skip_blanks(const char *at, const char *end) {
  while (at < end && *at == ' ') at++;
  return at;
}
