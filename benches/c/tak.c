#include "main.h"

static nat less(nat n) { return n == 0 ? 0 : n - 1; }

static nat tak(nat x, nat y, nat z) {
  return y < x ? tak(tak(x - 1, y, z), tak(less(y), z, x), tak(less(z), x, y)) : z;
}

static nat run(nat n) { return tak(3 * n, 2 * n, n); }
