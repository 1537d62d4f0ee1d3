/** The whole page. It keeps the plots and the table agreed on the rows that are hovered and selected. */
class Viewer {
  /** @param {Scene} scene */
  constructor(scene) {
    this.hovered = -1;
    this.selected = -1;
    const header = add(document.body, 'header');
    add(header, 'h1', '', scene.Title);
    for (const note of scene.Notes ?? []) add(header, 'p', '', note);
    const main = add(document.body, 'main'), section = add(main, 'section', 'plots');
    add(section, 'p', 'hint',
      'Scroll or drag a box to zoom, shift-drag to move, double-click to reset. Click a mark to find its row.');
    this.plots = (scene.Panels ?? []).map((panel) => new Plot(section, panel));
    if (!this.plots.length) section.remove();
    this.table = scene.Table.Rows?.length ? new RowTable(main, scene.Table, this) : null;
    this.tip = add(document.body, 'div', 'tip');
    this.tip.hidden = true;
    for (const plot of this.plots) addGestures(plot, this);
    addEventListener('resize', () => this.resize());
    this.resize();
  }

  resize() {
    for (const plot of this.plots) plot.resize();
    this.table?.render();
  }

  /** @param {number} row */
  hover(row) {
    if (row === this.hovered) return;
    this.hovered = row;
    this.showHighlights();
  }

  /** @param {number} row */
  select(row) {
    this.selected = row;
    this.table?.reveal(row);
    this.showHighlights();
  }

  /** @param {number} row */
  zoomToRow(row) {
    for (const plot of this.plots) plot.zoomToRow(row);
  }

  showHighlights() {
    for (const plot of this.plots) plot.highlight([this.selected, this.hovered]);
    this.table?.render();
  }

  /** Describes the mark under the pointer. @param {?{row: number, heading: string}} mark @param {MouseEvent} event */
  point(mark, {clientX, clientY}) {
    const {tip, table} = this;
    this.hover(mark?.row ?? -1);
    tip.hidden = !mark;
    if (!mark) return;
    tip.replaceChildren();
    if (mark.heading) add(tip, 'strong', '', mark.heading);
    table?.rows[mark.row]?.forEach((cell, k) => {
      add(tip, 'span', 'name', table.columns[k].Name);
      add(tip, 'span', '', cell);
    });
    const fitsRight = clientX + 18 + tip.offsetWidth < innerWidth;
    tip.style.left = `${Math.max(0, fitsRight ? clientX + 18 : clientX - 18 - tip.offsetWidth)}px`;
    tip.style.top = `${clamp(clientY + 18, 0, innerHeight - tip.offsetHeight - 4)}px`;
  }
}

/** @type {Viewer} */
let viewer;

// The files of the script are joined in any order, so nothing starts until all have run.
addEventListener('DOMContentLoaded', () => {
  viewer = new Viewer(JSON.parse(document.getElementById('scene')?.textContent ?? ''));
});
