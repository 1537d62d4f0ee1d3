const ROW_HEIGHT = 24;
// Browsers cap the height of an element; past this, a pixel of scrolling covers more of the table.
const TALLEST = 8e6;

/**
 * One number for each cell, in the order of the cells; NaN for a cell that is not the number it should be.
 * @param {string[]} cells @param {boolean} numeric
 */
function sortKeys(cells, numeric) {
  if (numeric) return Float64Array.from(cells.map(parseFloat));
  // Runs of digits are padded so that chr2 precedes chr10. A collator would do it several times more slowly.
  const padded = cells.map((text) => text.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(16, '0')));
  const rank = new Map();
  for (const text of [...new Set(padded)].sort()) rank.set(text, rank.size);
  return Float64Array.from(padded.map((text) => rank.get(text)));
}

/** A sortable table of which only the rows in sight are elements. */
class RowTable {
  /** @param {Element} parent @param {Table} table @param {Viewer} viewer */
  constructor(parent, table, viewer) {
    this.viewer = viewer;
    this.columns = table.Columns ?? [];
    this.rows = table.Rows ?? [];
    this.order = new Uint32Array(this.rows.length).map((_, i) => i);
    this.first = 0;
    /** @type {Float64Array[]} the sort keys of the columns sorted so far */
    this.keys = [];
    const section = add(parent, 'section', 'rows');
    const count = `${this.rows.length.toLocaleString('en')} ${this.rows.length === 1 ? 'row' : 'rows'}`;
    add(section, 'p', 'hint', `${count}. Click a heading to sort, a row to mark it; double-click a row to zoom to it.`);
    this.scroller = add(section, 'div', 'scroller');
    this.scroller.tabIndex = 0;
    const spacer = add(this.scroller, 'div');
    spacer.style.height = `${Math.min(TALLEST, (this.rows.length + 1) * ROW_HEIGHT)}px`;
    const element = add(add(spacer, 'div', 'window'), 'table');
    element.ariaRowCount = String(this.rows.length + 1);
    const head = add(add(element, 'thead'), 'tr');
    const widths = this.columns.map((column, k) =>
      Math.min(40, this.rows.reduce((max, row) => Math.max(max, row[k].length), column.Name.length + 1)) + 2);
    spacer.style.minWidth = `${widths.reduce((sum, width) => sum + width, 0)}ch`;
    this.headings = this.columns.map((column, k) => {
      const heading = add(head, 'th', column.Numeric ? 'numeric' : '');
      heading.style.width = `${widths[k]}ch`;
      add(heading, 'button', '', column.Name);
      heading.onclick = () => this.sort(k);
      return heading;
    });
    this.body = add(element, 'tbody');
    this.body.onpointerleave = () => viewer.hover(-1);
    this.scroller.onscroll = () => this.render();
    this.scroller.onkeydown = (event) => this.press(event);
  }

  /** How many whole rows fit under the headings. */
  capacity() {
    return Math.max(1, Math.floor(this.scroller.clientHeight / ROW_HEIGHT) - 1);
  }

  rowsPerPixel() {
    return Math.max(0, this.rows.length - this.capacity()) / Math.max(1, this.scroller.scrollHeight - this.scroller.clientHeight);
  }

  render() {
    this.first = Math.max(0, Math.round(this.scroller.scrollTop * this.rowsPerPixel()));
    const count = Math.min(this.capacity() + 1, this.rows.length - this.first);
    while (this.body.rows.length > count) this.body.deleteRow(-1);
    while (this.body.rows.length < count) this.addLine();
    [...this.body.rows].forEach((line, i) => {
      const row = this.order[this.first + i];
      line.ariaRowIndex = String(this.first + i + 2);
      line.className = row === this.viewer.selected ? 'selected' : row === this.viewer.hovered ? 'hovered' : '';
      [...line.cells].forEach((cell, k) => {
        const text = this.rows[row][k];
        if (cell.textContent === text) return;
        cell.textContent = text;
        cell.title = text.length > 30 ? text : '';
      });
    });
  }

  addLine() {
    const line = add(this.body, 'tr'), row = () => this.order[this.first + line.sectionRowIndex];
    for (const column of this.columns) add(line, 'td', column.Numeric ? 'numeric' : '');
    line.onpointermove = () => this.viewer.hover(row());
    line.onclick = () => this.viewer.select(row());
    line.ondblclick = () => this.viewer.zoomToRow(row());
  }

  /** Sorts by a column: upwards, then downwards, then as the rows came. Ties keep their order. @param {number} k */
  sort(k) {
    const was = this.headings[k].ariaSort;
    for (const heading of this.headings) heading.ariaSort = null;
    if (was === 'descending') this.order.sort();
    else this.sortBy(k, was ? -1 : 1);
    this.scroller.scrollTop = 0;
    this.render();
  }

  /** @param {number} k @param {1|-1} sign */
  sortBy(k, sign) {
    this.keys[k] ??= sortKeys(this.rows.map((row) => row[k]), this.columns[k].Numeric);
    const keys = this.keys[k].map((key) => (Number.isNaN(key) ? Infinity : sign * key));
    this.order.set(Array.from(this.order).sort((a, b) => (keys[a] < keys[b] ? -1 : keys[a] > keys[b] ? 1 : 0)));
    this.headings[k].ariaSort = sign > 0 ? 'ascending' : 'descending';
  }

  /** @param {number} row */
  reveal(row) {
    const at = this.order.indexOf(row);
    if (at < 0 || (at >= this.first && at <= this.first + this.capacity())) return;
    this.scroller.scrollTop = (at - this.capacity() / 2) / this.rowsPerPixel();
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    if (event.target !== this.scroller || !this.rows.length) return;
    if (event.key === 'Enter') this.viewer.zoomToRow(this.viewer.selected);
    if (event.key !== 'ArrowDown' && event.key !== 'ArrowUp') return;
    event.preventDefault();
    const at = this.order.indexOf(this.viewer.selected) + (event.key === 'ArrowDown' ? 1 : -1);
    this.viewer.select(this.order[clamp(at, 0, this.rows.length - 1)]);
  }
}
