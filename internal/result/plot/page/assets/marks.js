/** The marks of a layer, with a box around each so that most are passed over cheaply. */
class Marks {
  /** @param {Layer} layer */
  constructor(layer) {
    const {R, G, B, A} = layer.Color;
    this.layer = layer;
    this.colour = `rgb(${R} ${G} ${B} / ${A / 255})`;
    this.solid = `rgb(${R} ${G} ${B})`;
    this.size = layer.Size || 1;
    this.hidden = false;
    this.coords = Float64Array.from(layer.Coords ?? []);
    this.rows = Int32Array.from(layer.Rows ?? []);
    const stride = layer.Shape === Shape.Dots ? 2 : 4;
    /** Mark i has the coordinates from starts[i] up to starts[i + 1]. */
    this.starts = layer.Shape === Shape.Polylines
      ? Uint32Array.from([0, ...layer.Ends ?? []])
      : new Uint32Array(this.coords.length / stride + 1).map((_, i) => i * stride);
    this.length = this.starts.length - 1;
    /** Least x, least y, greatest x and greatest y of each mark. */
    this.boxes = new Float64Array(4 * this.length).map((_, i) => (i & 2 ? -Infinity : Infinity));
    for (let i = 0; i < this.length; i++) {
      for (let at = this.starts[i]; at < this.starts[i + 1]; at++) {
        const low = 4 * i + (at & 1);
        this.boxes[low] = Math.min(this.boxes[low], this.coords[at]);
        this.boxes[low + 2] = Math.max(this.boxes[low + 2], this.coords[at]);
      }
    }
  }

  /** @param {number} i @param {Scale} x @param {Scale} y */
  touches(i, x, y) {
    const b = this.boxes;
    return b[4 * i] <= x.max && b[4 * i + 2] >= x.min && b[4 * i + 1] <= y.max && b[4 * i + 3] >= y.min;
  }

  /** The marks that stand for a row. @param {number} row */
  ofRow(row) {
    const found = [];
    if (row >= 0 && !this.hidden) for (let i = -1; (i = this.rows.indexOf(row, i + 1)) >= 0;) found.push(i);
    return found;
  }

  /** The box of a mark in pixels, cut off a little outside the view. @param {number} i @param {View} view */
  pixelBox(i, {x, y}) {
    const b = this.boxes;
    const left = clamp(x.pixel(b[4 * i]), -20, x.pixels + 20), right = clamp(x.pixel(b[4 * i + 2]), -20, x.pixels + 20);
    const y0 = clamp(y.pixel(b[4 * i + 1]), -20, y.pixels + 20), y1 = clamp(y.pixel(b[4 * i + 3]), -20, y.pixels + 20);
    return {cx: (left + right) / 2, cy: (y0 + y1) / 2, width: right - left, height: Math.abs(y1 - y0)};
  }

  /** Draws all marks in view, pausing after each batch. @param {CanvasRenderingContext2D} g @param {View} view */
  *draw(g, view) {
    const {x, y} = view;
    const wideX = x.between(-this.size, x.pixels + this.size), wideY = y.between(-this.size, y.pixels + this.size);
    const speck = Math.max(this.size, 2);
    const taken = new Uint8Array(this.length > 1000 ? x.pixels * y.pixels : 0);
    g.fillStyle = g.strokeStyle = this.colour;
    let work = 0;
    for (let i = 0; i < this.length; i++) {
      if (!this.touches(i, wideX, wideY)) continue;
      const {cx, cy, width, height} = this.pixelBox(i, view);
      if (width < 2 && height < 2) {
        // A second speck on the same pixel would show nothing new.
        const pixel = clamp(Math.floor(cy), 0, y.pixels - 1) * x.pixels + clamp(Math.floor(cx), 0, x.pixels - 1);
        if (taken[pixel]) continue;
        if (taken.length) taken[pixel] = 1;
        if (speck <= 3) g.fillRect(Math.round(cx - speck / 2), Math.round(cy - speck / 2), Math.round(speck), Math.round(speck));
        else this.drawMark(g, view, i, this.size);
      } else {
        this.drawMark(g, view, i, this.size);
      }
      work += 10 + width + height;
      if (work > 10000) {
        work = 0;
        yield;
      }
    }
  }

  /** @param {CanvasRenderingContext2D} g @param {View} view @param {number} i @param {number} size */
  drawMark(g, view, i, size, hollow = this.layer.Hollow) {
    const {cx, cy, width, height} = this.pixelBox(i, view);
    g.lineWidth = size;
    g.lineCap = g.lineJoin = 'round';
    if (this.layer.Shape === Shape.Rectangles) {
      const w = Math.max(width, 1), h = Math.max(height, 1);
      if (hollow) g.strokeRect(cx - w / 2, cy - h / 2, w, h);
      else g.fillRect(cx - w / 2, cy - h / 2, w, h);
    } else if (width < 1 && height < 1) {
      g.beginPath();
      g.arc(cx, cy, Math.max(size / 2, 1), 0, 2 * Math.PI);
      g.lineWidth = 1.5;
      if (this.layer.Hollow) g.stroke();
      else g.fill();
    } else {
      strokeLine(g, view, this.coords, this.starts[i], this.starts[i + 1]);
    }
  }

  /** Writes each label that fits its rectangle and covers no other. @param {CanvasRenderingContext2D} g @param {View} view */
  *drawLabels(g, view) {
    const labels = this.layer.Labels ?? [], taken = new Set();
    Object.assign(g, {font: FONT, textAlign: 'center', textBaseline: 'middle'});
    Object.assign(g, {fillStyle: INK, strokeStyle: '#fff', lineWidth: 3, lineJoin: 'round'});
    for (let i = 0; i < labels.length; i++) {
      if (i % 2000 === 1999) yield;
      if (!labels[i] || !this.touches(i, view.x, view.y)) continue;
      const {cx, cy, width, height} = this.pixelBox(i, view);
      const length = 7 * labels[i].length, inside = this.layer.Shape === Shape.Rectangles;
      if (inside && (width < length || height < 11)) continue;
      const cells = multiples(cx - length / 2 - 4, cx + length / 2 + 4, 8)
        .flatMap((u) => multiples(cy - 7, cy + 7, 8).map((v) => u * 65536 + v));
      if (cells.some((cell) => taken.has(cell))) continue;
      for (const cell of cells) taken.add(cell);
      const at = inside ? cy : Math.max(8, cy - height / 2 - 9);
      const middle = clamp(cx, length / 2, view.x.pixels - length / 2);
      g.strokeText(labels[i], middle, at);
      g.fillText(labels[i], middle, at);
    }
  }

  /**
   * Pixels from a point to a mark. The inside of a rectangle counts as a little
   * away, and more so for a large one, so that what lies on it can be reached.
   * @param {number} i @param {View} view @param {number} px @param {number} py
   */
  distance(i, view, px, py) {
    if (this.layer.Shape === Shape.Rectangles || this.starts[i + 1] - this.starts[i] === 2) {
      const {cx, cy, width, height} = this.pixelBox(i, view);
      const outside = Math.hypot(Math.max(0, Math.abs(px - cx) - width / 2), Math.max(0, Math.abs(py - cy) - height / 2));
      return outside + 4 * (width + height) / (width + height + 200);
    }
    const {x, y} = view, c = this.coords;
    let minSquare = Infinity;
    for (let at = this.starts[i]; at + 2 < this.starts[i + 1]; at += 2) {
      const ax = x.pixel(c[at]) - px, ay = y.pixel(c[at + 1]) - py;
      const dx = x.pixel(c[at + 2]) - px - ax, dy = y.pixel(c[at + 3]) - py - ay;
      const t = clamp(-(ax * dx + ay * dy) / (dx * dx + dy * dy) || 0, 0, 1);
      minSquare = Math.min(minSquare, (ax + t * dx) ** 2 + (ay + t * dy) ** 2);
    }
    return Math.sqrt(minSquare);
  }
}

/**
 * Strokes the vertices in coords[start:end]. Edges are clipped here because a
 * canvas holds float32, which misplaces far ends at deep zoom.
 * @param {CanvasRenderingContext2D} g @param {View} view @param {Float64Array} coords @param {number} start @param {number} end
 */
function strokeLine(g, {x, y}, coords, start, end) {
  let ax = x.pixel(coords[start]), ay = y.pixel(coords[start + 1]), edges = 0, joined = false;
  g.beginPath();
  for (let at = start + 2; at < end; at += 2) {
    const dx = x.pixel(coords[at]) - ax, dy = y.pixel(coords[at + 1]) - ay;
    if (Math.abs(dx) + Math.abs(dy) < 0.5 && at + 2 < end) continue;
    const left = (-20 - ax) / dx, right = (x.pixels + 20 - ax) / dx, top = (-20 - ay) / dy, bottom = (y.pixels + 20 - ay) / dy;
    const enter = Math.max(0, Math.min(left, right), Math.min(top, bottom));
    const leave = Math.min(1, Math.max(left, right), Math.max(top, bottom));
    if (enter <= leave) {
      if (!joined) g.moveTo(ax + enter * dx, ay + enter * dy);
      g.lineTo(ax + leave * dx, ay + leave * dy);
      // The cost of a stroke grows faster than its number of edges.
      if (++edges % 128 === 0) {
        g.stroke();
        g.beginPath();
        g.moveTo(ax + leave * dx, ay + leave * dy);
      }
    }
    joined = enter <= leave && leave === 1;
    ax += dx;
    ay += dy;
  }
  g.stroke();
}
