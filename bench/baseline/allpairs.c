// The all-pairs baseline for series joins. It visits every pair of windows in constant time, by the update along
// diagonals of Zimmerman et al., "Matrix Profile XIV: Scaling Time Series Motif Discovery with GPUs to Break a
// Quintillion Pairwise Comparisons a Day and Beyond".
//
//   cc -O3 -march=native -fopenmp allpairs.c -lm -o allpairs
//   allpairs WINDOW CORRELATION < VALUES
//
// VALUES has a number on each line, and "nan" for a gap or between two series. The output has a line "i j distance",
// in no set order, for each pair of windows that reaches CORRELATION and starts more than ceil(WINDOW/4) apart.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define BAND 256    // diagonals that advance together
#define TILE 16384  // rows after which their sums start afresh, so that rounding cannot pile up
#define SLACK 1e-5  // how far a running correlation may fall short and still be measured directly

#if defined(__AVX512F__)
#define LANES 8
#elif defined(__AVX__)
#define LANES 4
#else
#define LANES 2
#endif
typedef double Lanes __attribute__((vector_size(8 * LANES), aligned(8), may_alias));
typedef long long Bits __attribute__((vector_size(8 * LANES)));
#define AT(address) (*(Lanes *)(address))

typedef struct {
  long width, count;
  double *value, *mean;
  double *scale;          // 1 / the length of the centred window; 0 if it is flat or has a gap
  double *swing, *offset; // the terms that lead to this window from the one before
} Windows;

static void *require(void *memory) {
  if (!memory) {
    fputs("allpairs: out of memory\n", stderr);
    exit(1);
  }
  return memory;
}

static double *read_values(long *count) {
  long capacity = 1 << 16;
  double *values = require(malloc(capacity * sizeof(double)));
  char line[256], *end;
  for (*count = 0; fgets(line, sizeof line, stdin); ++*count) {
    if (*count == capacity) values = require(realloc(values, (capacity *= 2) * sizeof(double)));
    values[*count] = strtod(line, &end);
    if (end == line) {
      fprintf(stderr, "allpairs: line %ld is not a number\n", *count + 1);
      exit(1);
    }
  }
  return values;
}

// describe works out the statistics of each window. A band may reach past the last window, so the arrays do too.
static Windows describe(double *x, long length, long width) {
  Windows w = {.width = width, .count = length - width + 1, .value = x};
  double **arrays[] = {&w.mean, &w.scale, &w.swing, &w.offset};
  for (int a = 0; a < 4; a++) *arrays[a] = require(calloc(length + BAND, sizeof(double)));

  // A gap takes the value before it, which keeps the running sums finite and small.
  long last_gap = -1, last_change = -1;
  for (long end = 0; end < length; end++) {
    double before = end > 0 ? x[end - 1] : 0;
    if (isnan(x[end])) x[end] = before, last_gap = end;
    if (x[end] != before) last_change = end;
    long start = end - width + 1;
    if (start > last_gap && start < last_change) w.scale[start] = 1;
  }
#pragma omp parallel for
  for (long i = 0; i < w.count; i++) {
    double total = 0, squares = 0;
#pragma omp simd reduction(+ : total)
    for (long t = i; t < i + width; t++) total += x[t];
    double mean = w.mean[i] = total / width;
#pragma omp simd reduction(+ : squares)
    for (long t = i; t < i + width; t++) squares += (x[t] - mean) * (x[t] - mean);
    if (w.scale[i] > 0) w.scale[i] = 1 / sqrt(squares);
  }
  for (long i = 1; i < w.count; i++) {
    double enters = x[i + width - 1], leaves = x[i - 1];
    w.swing[i] = 0.5 * (enters - leaves);
    w.offset[i] = (enters - w.mean[i]) + (leaves - w.mean[i - 1]);
  }
  return w;
}

static double centred_product(const Windows *w, long i, long j) {
  const double *a = w->value + i, *b = w->value + j, mean_a = w->mean[i], mean_b = w->mean[j];
  double product = 0;
#pragma omp simd reduction(+ : product)
  for (long t = 0; t < w->width; t++) product += (a[t] - mean_a) * (b[t] - mean_b);
  return product;
}

// print_if_close decides a pair from its two windows alone.
static void print_if_close(const Windows *w, long i, long j, double correlation) {
  const double *a = w->value + i, *b = w->value + j;
  const double mean_a = w->mean[i], mean_b = w->mean[j], scale_a = w->scale[i], scale_b = w->scale[j];
  double squares = 0;
#pragma omp simd reduction(+ : squares)
  for (long t = 0; t < w->width; t++) {
    double apart = scale_a * (a[t] - mean_a) - scale_b * (b[t] - mean_b);
    squares += apart * apart;
  }
  if (!(squares <= 2 - 2 * correlation)) return;
  long billionths = lround(1e9 * sqrt(squares * w->width)); // printf is much quicker with integers
  printf("%ld %ld %ld.%09ld\n", i, j, billionths / 1000000000, billionths % 1000000000);
}

// scan_tile pairs each row from first to before end with the BAND windows from lag rows later on.
static void scan_tile(const Windows *w, long first, long end, long lag, double correlation) {
  _Alignas(64) double product[BAND] = {0};
  for (long k = 0; k < BAND && first + lag + k < w->count; k++) product[k] = centred_product(w, first, first + lag + k);
  for (long i = first; i < end; i++) {
    const double *scale = w->scale + i + lag, *swing = w->swing + i + lag, *offset = w->offset + i + lag;
    const double row_swing = i > first ? w->swing[i] : 0, row_offset = i > first ? w->offset[i] : 0;
    const double bar = w->scale[i] > 0 ? (correlation - SLACK) / w->scale[i] : INFINITY;
    // A sum that reaches the bar leaves a difference whose sign bit is clear.
    Bits all_short = ~(Bits){0};
#pragma GCC unroll 4
    for (long k = 0; k < BAND; k += LANES) {
      Lanes sum = AT(product + k) + row_swing * AT(offset + k) + row_offset * AT(swing + k);
      AT(product + k) = sum;
      all_short &= (Bits)(sum * AT(scale + k) - bar);
    }
    for (int lane = 0; lane < LANES; lane++) {
      if (all_short[lane] < 0) continue;
      for (long k = lane; k < BAND; k += LANES)
        if (product[k] * scale[k] >= bar && scale[k] > 0) print_if_close(w, i, i + lag + k, correlation);
    }
  }
}

int main(int argc, char **argv) {
  long width, length;
  double correlation;
  if (argc != 3 || sscanf(argv[1], "%ld", &width) != 1 || width < 2 || sscanf(argv[2], "%lf", &correlation) != 1) {
    fputs("usage: allpairs WINDOW CORRELATION < VALUES\n", stderr);
    return 2;
  }
  double *values = read_values(&length);
  const Windows w = describe(values, length, width);
#pragma omp parallel for schedule(dynamic, 1)
  for (long lag = (long)ceil(width / 4.0) + 1; lag < w.count; lag += BAND) {
    long rows = w.count - lag;
    for (long first = 0; first < rows; first += TILE)
      scan_tile(&w, first, first + TILE < rows ? first + TILE : rows, lag, correlation);
  }
  return fflush(stdout) != 0 || ferror(stdout);
}
