const REACH = 8;
const HIGHLIGHT = '#ffd400';

/** One panel on the page: its title, legend and canvas, and the part of it in view. */
class Plot {
  /** @param {Element} parent @param {Panel} panel */
  constructor(parent, panel) {
    this.panel = panel;
    this.margin = margins(panel);
    this.layers = (panel.Layers ?? []).map((layer) => new Marks(layer));
    this.cells = panel.Grid ? new Cells(panel.Grid, panel.Y.Bands ?? [], panel.X.Bands ?? []) : null;
    this.painter = new Painter(this.layers, this.cells);
    /** @type {number[]} */
    this.highlighted = [];
    /** @type {?number[]} left, top, width and height of the box being dragged */
    this.dragBox = null;
    this.pending = false;

    this.figure = add(parent, 'figure');
    this.figure.style.width = `${100 / (panel.Columns || 1)}%`;
    const caption = add(this.figure, 'figcaption');
    if (panel.Title) add(caption, 'h2', '', panel.Title);
    this.addLegend(caption);
    this.resetButton = add(caption, 'button', 'reset', 'Reset');
    this.resetButton.onclick = () => this.setView(this.home);
    this.canvas = add(this.figure, 'canvas');
    this.canvas.tabIndex = 0;
    this.canvas.role = 'img';
    this.canvas.ariaLabel = `${panel.Title || 'Plot'}. Plus and minus zoom, arrows move, 0 resets.`;
    this.g = context(this.canvas);
    this.home = this.view = this.wholeView(1, 1);
  }

  /** @param {Element} caption */
  addLegend(caption) {
    const legend = add(caption, 'div', 'legend');
    this.cells?.addLegend(legend);
    for (const first of this.layers.filter((marks) => marks.layer.Name)) {
      const {layer, solid} = first, name = layer.Name;
      const named = this.layers.filter((marks) => marks.layer.Name === name && marks.solid === solid);
      if (named[0] !== first) continue;
      const entry = add(legend, 'button');
      add(entry, 'i', ['line', 'line', 'dot', 'box'][layer.Shape] + (layer.Hollow ? ' hollow' : '')).style.color = solid;
      add(entry, 'span', '', name);
      entry.title = `Show or hide ${name}`;
      entry.ariaPressed = 'true';
      entry.onclick = () => {
        for (const marks of named) marks.hidden = !marks.hidden;
        entry.ariaPressed = String(!named[0].hidden);
        this.view = {...this.view};
        this.invalidate();
      };
    }
  }

  /** @param {number} width @param {number} height @returns {View} */
  wholeView(width, height) {
    const {X, Y} = this.panel;
    return this.balanced(new Scale(X.Min, X.Max, width, false), new Scale(Y.Min, Y.Max, height, !Y.Downwards));
  }

  /** Widens one range if the scales must be equal. @param {Scale} x @param {Scale} y @returns {View} */
  balanced(x, y) {
    if (!this.panel.EqualScales) return {x, y};
    const unit = Math.max(x.span / x.pixels, y.span / y.pixels);
    return {x: x.around(x.min + x.span / 2, unit * x.pixels), y: y.around(y.min + y.span / 2, unit * y.pixels)};
  }

  /** Fits the canvas to its figure, and keeps the part in view. */
  resize() {
    const {left, right, top, bottom} = this.margin, {x, y} = this.view, whole = this.isWhole();
    const width = Math.max(60, this.figure.clientWidth - left - right);
    const height = Math.round(Math.max(90, Math.min(width * (this.panel.Aspect || 1), innerHeight - 150 - bottom)));
    this.canvas.style.width = `${left + width + right}px`;
    this.canvas.style.height = `${top + height + bottom}px`;
    this.home = this.wholeView(width, height);
    this.setView(whole ? this.home
      : {x: new Scale(x.min, x.max, width, x.flipped), y: new Scale(y.min, y.max, height, y.flipped)});
  }

  isWhole() {
    return this.view.x === this.home.x && this.view.y === this.home.y;
  }

  /** @param {View} view */
  setView(view) {
    const {x, y} = this.balanced(view.x, view.y), home = this.home;
    if (view !== home && (x.span < home.x.finest() || y.span < home.y.finest())) return;
    this.view = view === home ? home : {x: x.within(home.x), y: y.within(home.y)};
    this.resetButton.disabled = this.isWhole();
    this.invalidate();
  }

  /** Zooms about a pixel; a time line keeps its height. @param {number} px @param {number} py @param {number} ratio */
  zoom(px, py, ratio) {
    const {x, y} = this.view;
    /** @param {Scale} scale @param {number} at */
    const about = (scale, at) => scale.between(at - at * ratio, at + (scale.pixels - at) * ratio);
    this.setView({x: about(x, px), y: this.panel.X.Unit === Unit.Dates && ratio < 1 ? y : about(y, py)});
  }

  /** @param {number} dx @param {number} dy */
  pan(dx, dy) {
    const {x, y} = this.view;
    this.setView({x: x.between(dx, x.pixels + dx), y: y.between(dy, y.pixels + dy)});
  }

  /** Brings the marks of a row into view, if this panel has any. @param {number} row */
  zoomToRow(row) {
    const boxes = this.layers.flatMap((marks) => marks.ofRow(row).map((i) => marks.boxes.subarray(4 * i, 4 * i + 4)));
    if (!boxes.length) return;
    const [x, y] = [this.home.x, this.home.y].map((scale, k) => {
      const low = boxes.reduce((min, box) => Math.min(min, box[k]), Infinity);
      const high = boxes.reduce((max, box) => Math.max(max, box[k + 2]), -Infinity);
      return scale.around((low + high) / 2, Math.max(3 * (high - low) || scale.span / 100, 2 * scale.finest()));
    });
    this.setView({x, y});
  }

  /** The nearest mark within reach that has a row or a label. @param {number} px @param {number} py */
  pick(px, py) {
    const x = this.view.x.between(px - REACH, px + REACH), y = this.view.y.between(py - REACH, py + REACH);
    let best = null, minDistance = REACH;
    for (const marks of this.layers) {
      for (let i = 0; i < marks.length && !marks.hidden; i++) {
        if (!marks.touches(i, x, y) || !(marks.rows[i] >= 0 || marks.layer.Labels?.[i])) continue;
        const distance = marks.distance(i, this.view, px, py);
        if (distance > minDistance) continue;
        minDistance = distance;
        best = {row: marks.rows[i] ?? -1, heading: [marks.layer.Name, marks.layer.Labels?.[i]].filter(Boolean).join(': ')};
      }
    }
    return best ?? this.cells?.pick(this.view.x.value(px), this.view.y.value(py)) ?? null;
  }

  /** @param {number[]} rows */
  highlight(rows) {
    const shows = [...this.highlighted, ...rows].some((row) => this.layers.some((marks) => marks.ofRow(row).length));
    this.highlighted = rows;
    if (shows) this.invalidate();
  }

  invalidate() {
    if (this.pending) return;
    this.pending = true;
    requestAnimationFrame(() => {
      this.pending = false;
      this.painter.advance(this.view);
      this.draw();
      if (this.painter.finished !== this.view) this.invalidate();
    });
  }

  draw() {
    const {g, view, margin} = this, width = view.x.pixels, height = view.y.pixels;
    blank(g, margin.left + width + margin.right, margin.top + height + margin.bottom);
    g.translate(margin.left, margin.top);
    drawAxis(g, this.panel, view, false);
    drawAxis(g, this.panel, view, true);
    g.strokeStyle = '#6e7781';
    g.strokeRect(-0.5, -0.5, width + 1, height + 1);
    g.rect(0, 0, width, height);
    g.clip();
    this.painter.show(g, view);
    this.drawHighlights();
    if (this.dragBox) {
      const [left, top, across, down] = this.dragBox;
      Object.assign(g, {fillStyle: '#0969da22', strokeStyle: '#0969da', lineWidth: 1});
      g.fillRect(left, top, across, down);
      g.strokeRect(left, top, across, down);
    }
  }

  drawHighlights() {
    const {g, view} = this;
    const chosen = this.layers.flatMap((marks) => this.highlighted.flatMap((row) => marks.ofRow(row)).map((i) => ({marks, i})));
    /** @type {{cx: number, cy: number}[]} small marks are ringed, and neighbours share a ring */
    const rings = [];
    // Every halo goes under every mark, so that two marks of a row do not hide each other.
    for (const halo of [true, false]) {
      for (const {marks, i} of chosen) {
        if (!marks.touches(i, view.x, view.y)) continue;
        g.fillStyle = g.strokeStyle = halo ? HIGHLIGHT : marks.solid;
        marks.drawMark(g, view, i, marks.size + (halo ? 7 : 0.5), true);
        const {cx, cy, width, height} = marks.pixelBox(i, view);
        if (halo || width + height > 16 || rings.some((ring) => Math.hypot(ring.cx - cx, ring.cy - cy) < 24)) continue;
        rings.push({cx, cy});
        Object.assign(g, {strokeStyle: INK, lineWidth: 2});
        g.beginPath();
        g.arc(cx, cy, 12, 0, 2 * Math.PI);
        g.stroke();
      }
    }
  }
}
