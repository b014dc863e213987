#include "main.h"

static nat steps(nat n, nat taken) {
  return n == 1 ? taken : n % 2 == 0 ? steps(n / 2, taken + 1) : steps(3 * n + 1, taken + 1);
}

static nat total(nat n, nat sum) { return n == 0 ? sum : total(n - 1, sum + steps(n, 0)); }

static nat run(nat n) { return total(n, 0); }
