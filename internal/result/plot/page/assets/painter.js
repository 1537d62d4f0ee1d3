const FRAME_BUDGET_MS = 10;
const PATIENCE_MS = 300;

/**
 * Draws layers off screen, a slice in each frame. Meanwhile the last whole
 * picture is shown stretched, so a gesture never waits for the marks.
 */
class Painter {
  /** @param {Marks[]} layers @param {?Cells} cells */
  constructor(layers, cells) {
    this.cells = cells;
    this.layers = [...layers].sort((a, b) => a.layer.Level - b.layer.Level);
    this.front = context();
    this.back = context();
    /** @type {?View} the view of the picture in front */
    this.finished = null;
    /** @type {?{view: View, steps: Generator<undefined>, started: number}} */
    this.job = null;
  }

  /** @param {View} view */
  *steps(view) {
    const shown = this.layers.filter((marks) => !marks.hidden);
    blank(this.back, view.x.pixels, view.y.pixels);
    this.cells?.draw(this.back, view);
    for (const marks of shown) yield* marks.draw(this.back, view);
    for (const marks of shown) yield* marks.drawLabels(this.back, view);
  }

  /** Works for one frame towards the picture of view. @param {View} view */
  advance(view) {
    const now = performance.now();
    if (this.finished === view) return;
    if (!this.job || (this.job.view !== view && now - this.job.started > PATIENCE_MS)) {
      this.job = {view, steps: this.steps(view), started: now};
    }
    while (performance.now() - now < FRAME_BUDGET_MS) {
      if (this.job.steps.next().done) {
        [this.front, this.back, this.finished, this.job] = [this.back, this.front, this.job.view, null];
        return;
      }
      // Reading a pixel makes the canvas do its queued work now, within the budget.
      this.back.getImageData(0, 0, 1, 1);
    }
  }

  /** Shows the best picture of view that there is. @param {CanvasRenderingContext2D} g @param {View} view */
  show(g, {x, y}) {
    const partial = this.job && (!this.finished || performance.now() - this.job.started > PATIENCE_MS) ? this.job : null;
    const drawn = partial ? partial.view : this.finished, canvas = (partial ? this.back : this.front).canvas;
    if (!drawn) return;
    g.drawImage(canvas, x.pixel(drawn.x.origin), y.pixel(drawn.y.origin),
      canvas.width / devicePixelRatio * x.factor / drawn.x.factor, canvas.height / devicePixelRatio * y.factor / drawn.y.factor);
  }
}
