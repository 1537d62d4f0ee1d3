/** @typedef {{value: number, text: string}} Tick */

const DAY = 86400;

/** The smallest of 1, 2 and 5 times a power of ten that reaches minStep. @param {number} minStep */
function roundStep(minStep) {
  const power = 10 ** Math.floor(Math.log10(minStep));
  return power * ([1, 2, 5].find((m) => m * power >= minStep) ?? 10);
}

/** @param {number} min @param {number} max @param {number} step */
function multiples(min, max, step) {
  const first = Math.ceil(min / step);
  const length = clamp(Math.floor(max / step) - first + 1, 0, 200);
  return Array.from({length}, (_, i) => (first + i) * step);
}

/** Spells value with the digits that tell apart the multiples of step. @param {number} value @param {number} step */
function spell(value, step) {
  if (value === 0) return '0';
  if (step < 1e-7 || step >= 1e9) return Number(value.toPrecision(14)).toExponential();
  const digits = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  return value.toLocaleString('en', {minimumFractionDigits: digits, maximumFractionDigits: digits});
}

/** @param {Axis} axis @param {Scale} scale @param {number} minStep @returns {Tick[]} */
function baseTicks(axis, scale, minStep) {
  const step = Math.max(1, roundStep(minStep));
  const [size, name] = step >= 1e5 ? [1e6, 'Mb'] : step >= 100 ? [1e3, 'kb'] : [1, 'bp'];
  const bands = axis.Bands?.length ? axis.Bands : [{Start: 0, End: axis.Max, Reversed: false}];
  return bands.filter((band) => band.End - band.Start >= minStep).flatMap((band) => {
    const from = Math.max(band.Start, scale.min), to = Math.min(band.End, scale.max);
    // A reversed band has no 0, which would meet that of the next band.
    const positions = band.Reversed
      ? multiples(Math.max(step, band.End - to), band.End - from, step)
      : multiples(from - band.Start, to - band.Start, step);
    return positions
      .filter((at) => (band === bands.at(-1) && !band.Reversed) || band.Start + at + minStep * 0.6 < band.End)
      .map((at) => ({
        value: band.Reversed ? band.End - at : band.Start + at,
        text: at ? `${spell(at / size, step / size)} ${name}` : '0',
      }));
  });
}

/** @param {Scale} scale @param {number} minStep @returns {Tick[]} */
function dateTicks(scale, minStep) {
  /** @param {number} value @param {number} length */
  const tick = (value, length) => ({value, text: (new Date(value * 1000).toJSON() ?? '').slice(0, length).replace('T', ' ')});
  const steps = [1, 5, 15, 60, 300, 900, 3600, 3 * 3600, 6 * 3600, DAY, 2 * DAY, 7 * DAY, 14 * DAY];
  const step = steps.find((s) => s >= minStep * (s < DAY ? 1.6 : 1));
  if (step) return multiples(scale.min, scale.max, step).map((at) => tick(at, step >= DAY ? 10 : step >= 60 ? 16 : 19));

  const minMonths = minStep / (36 * DAY);
  const months = [1, 2, 3, 6].find((m) => m >= minMonths) ?? 12 * Math.max(1, roundStep(minMonths / 12));
  const [first, last] = [scale.min, scale.max].map((at) => new Date(at * 1000))
    .map((d) => d.getUTCFullYear() * 12 + d.getUTCMonth());
  return multiples(first, last, months)
    .map((month) => tick(new Date(0).setUTCFullYear(0, month) / 1000, months >= 12 ? 4 : 7))
    .filter((t) => t.value >= scale.min);
}

/** @param {Axis} axis @param {Scale} scale @param {number} gap fewest pixels between ticks @returns {Tick[]} */
function ticks(axis, scale, gap) {
  const minStep = gap / Math.abs(scale.factor);
  if (axis.Unit === Unit.Names) return [];
  if (axis.Unit === Unit.Bases) return baseTicks(axis, scale, minStep);
  if (axis.Unit === Unit.Dates) return dateTicks(scale, minStep);
  const step = Math.max(axis.Unit === Unit.Count ? 1 : 0, roundStep(minStep));
  return multiples(scale.min, scale.max, step).map((value) => ({value, text: spell(value, step)}));
}
