#include <stdio.h>
#include <stdlib.h>

typedef unsigned long nat;

static nat run(nat n);

int main(int count, char **words) {
  return count != 2 || printf("%lu\n", run(strtoul(words[1], NULL, 10))) < 0;
}
