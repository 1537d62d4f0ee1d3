/** The cells of a heat map, as an image with one pixel for each. */
class Cells {
  /** @param {Grid} grid @param {Band[]} rows @param {Band[]} columns */
  constructor(grid, rows, columns) {
    this.grid = grid;
    this.rows = rows;
    this.columns = columns;
    this.shades = Uint8Array.from(atob(grid.Shades), (letter) => letter.charCodeAt(0));
    const pixels = new ImageData(grid.Columns, grid.Rows);
    const colours = grid.Scale.map(({Color: {R, G, B, A}}) => [R, G, B, A]);
    this.shades.forEach((shade, i) => pixels.data.set(colours[shade] ?? [], 4 * i));
    this.image = Object.assign(document.createElement('canvas'), {width: grid.Columns, height: grid.Rows});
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
    const {Rows: rows, Columns: columns, Span: span} = this.grid, width = span / columns, height = span / rows;
    const [left, right] = [clamp(Math.floor(x.min / width), 0, columns), clamp(Math.ceil(x.max / width), 0, columns)];
    const [top, bottom] = [clamp(Math.floor(y.min / height), 0, rows), clamp(Math.ceil(y.max / height), 0, rows)];
    g.imageSmoothingEnabled = Math.min(width, height) * x.factor < 1;
    g.drawImage(this.image, left, top, right - left, bottom - top,
      x.pixel(left * width), y.pixel(top * height), (right - left) * width * x.factor, (bottom - top) * height * y.factor);
  }

  /** Names the pair at a place, with its value. @param {number} x @param {number} y */
  pick(x, y) {
    const {Rows: rows, Columns: columns, Span: span, Texts: texts, Scale: scale, Measure: measure} = this.grid;
    const [row, column] = [Math.floor(y), Math.floor(x * this.columns.length / span)];
    const [first, second] = [this.rows[row]?.Name, this.columns[column]?.Name];
    if (first === undefined || second === undefined) return null;
    if (row === column && first === second) return {row: -1, heading: first};
    const cell = Math.floor(row * rows / span) * columns + Math.floor(column * columns / this.columns.length);
    const shade = scale[this.shades[cell]], value = shade ? `${measure} ${texts?.[cell] ?? `about ${shade.Text}`}` : 'no value';
    return {row: -1, heading: `${first} and ${second}: ${value}`};
  }
}
