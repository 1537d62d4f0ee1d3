/** The cells of a heat map, as an image with one pixel for each. */
class Cells {
  /** @param {Grid} grid @param {Band[]} names */
  constructor(grid, names) {
    this.grid = grid;
    this.names = names;
    this.shades = Uint8Array.from(atob(grid.Shades), (letter) => letter.charCodeAt(0));
    const pixels = new ImageData(grid.Side, grid.Side);
    const colours = grid.Scale.map(({Color: {R, G, B, A}}) => [R, G, B, A]);
    this.shades.forEach((shade, i) => pixels.data.set(colours[shade] ?? [], 4 * i));
    this.image = Object.assign(document.createElement('canvas'), {width: grid.Side, height: grid.Side});
    context(this.image).putImageData(pixels, 0, 0);
  }

  /** Lists six shades, from the first to the last. @param {Element} legend */
  addLegend(legend) {
    const {Scale: scale, Measure: measure} = this.grid;
    add(legend, 'span', '', measure);
    for (let step = 0; step <= 5; step++) {
      const {Color: {R, G, B}, Text: text} = scale[Math.round(step * (scale.length - 1) / 5)], entry = add(legend, 'button');
      add(entry, 'i', 'box').style.color = `rgb(${R} ${G} ${B})`;
      add(entry, 'span', '', text);
    }
  }

  /** Draws only the cells in view: a canvas misplaces a huge image. @param {CanvasRenderingContext2D} g @param {View} view */
  draw(g, {x, y}) {
    const {Side: side, Span: span} = this.grid, size = span / side;
    const [[left, right], [top, bottom]] = [x, y]
      .map((scale) => [clamp(Math.floor(scale.min / size), 0, side), clamp(Math.ceil(scale.max / size), 0, side)]);
    g.imageSmoothingEnabled = size * x.factor < 1;
    g.drawImage(this.image, left, top, right - left, bottom - top,
      x.pixel(left * size), y.pixel(top * size), (right - left) * size * x.factor, (bottom - top) * size * y.factor);
  }

  /** Names the pair at a place, with its value. @param {number} x @param {number} y */
  pick(x, y) {
    const {Side: side, Span: span, Texts: texts, Scale: scale, Measure: measure} = this.grid;
    const [row, column] = [Math.floor(y), Math.floor(x)];
    if (!this.names[row] || !this.names[column]) return null;
    if (row === column) return {row: -1, heading: this.names[row].Name};
    const cell = Math.floor(row * side / span) * side + Math.floor(column * side / span), shade = scale[this.shades[cell]];
    const value = shade ? `${measure} ${texts?.[cell] ?? `about ${shade.Text}`}` : 'no value';
    return {row: -1, heading: `${this.names[row].Name} and ${this.names[column].Name}: ${value}`};
  }
}
