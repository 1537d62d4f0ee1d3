const FONT = '12px system-ui, sans-serif';
const INK = '#24292f';
const LINE_HEIGHT = 17;
const BAR_WIDTH = 4;

/** Shortens text to a width. @param {CanvasRenderingContext2D} g @param {string} text @param {number} width */
function fit(g, text, width) {
  const full = g.measureText(text).width;
  if (full <= width) return text;
  const letters = [...text];
  const kept = Math.floor(letters.length * (width - 12) / full);
  return kept < 3 ? '' : letters.slice(0, kept).join('') + '…';
}

/** The room for the ticks or names left of the plot. @param {Panel} panel */
function tickWidth({Y, Columns, Grid}) {
  if (Grid) return clamp(14 + 8 * (Y.Bands ?? []).reduce((max, band) => Math.max(max, band.Name.length), 0), 50, 300);
  return Y.Unit === Unit.Names ? 100 : Columns > 2 && Y.Unit === Unit.Plain ? 42 : 70;
}

/** The room that the axes need left of and below the plot. @param {Panel} panel */
function margins(panel) {
  const {X, Y} = panel;
  /** @param {Axis} axis */
  const lines = (axis) => Number(axis.Label !== '') + Number(axis.Unit !== Unit.Names && Boolean(axis.Bands?.length));
  return {left: tickWidth(panel) + LINE_HEIGHT * lines(Y), bottom: 24 + LINE_HEIGHT * lines(X), top: 8, right: 24};
}

/**
 * Draws the grid, ticks, bands and label of one axis. The origin is the plot's top left corner.
 * @param {CanvasRenderingContext2D} g @param {Panel} panel @param {View} view @param {boolean} vertical
 */
function drawAxis(g, panel, view, vertical) {
  const [axis, scale, across] = vertical ? [panel.Y, view.y, view.x.pixels] : [panel.X, view.x, view.y.pixels];
  const margin = vertical ? margins(panel).left : margins(panel).bottom;
  /** @param {number} at @param {string} colour */
  const rule = (at, colour) => {
    g.fillStyle = colour;
    if (vertical) g.fillRect(0, Math.floor(at), across, 1);
    else g.fillRect(Math.floor(at), 0, 1, across);
  };
  /** Writes parallel to the axis. @param {string} text @param {number} at @param {number} away */
  const along = (text, at, away) => {
    g.save();
    g.translate(vertical ? -away : at, vertical ? at : across + away);
    if (vertical) g.rotate(-Math.PI / 2);
    g.fillStyle = INK;
    g.textAlign = 'center';
    g.fillText(text, 0, 0);
    g.restore();
  };
  /** Writes level, next to the axis. @param {string} text @param {number} at */
  const beside = (text, at) => {
    if (!vertical) return along(text, at, 13);
    g.fillStyle = INK;
    g.textAlign = 'right';
    g.fillText(text, -6, at, tickWidth(panel) - 6);
  };

  g.font = FONT;
  g.textBaseline = 'middle';
  const widest = Math.max(...ticks(axis, scale, 50).map((tick) => g.measureText(tick.text).width));
  for (const tick of ticks(axis, scale, vertical ? 32 : Math.max(axis.Unit === Unit.Dates ? 80 : 50, widest + 18))) {
    rule(scale.pixel(tick.value), '#eef0f2');
    beside(tick.text, scale.pixel(tick.value));
  }
  for (const band of axis.Bands ?? []) {
    const from = clamp(scale.pixel(band.Start), 0, scale.pixels), to = clamp(scale.pixel(band.End), 0, scale.pixels);
    const room = Math.abs(to - from), middle = (from + to) / 2;
    if (band.Reversed) {
      g.fillStyle = INK;
      if (vertical) g.fillRect(-BAR_WIDTH, Math.min(from, to), BAR_WIDTH, room);
      else g.fillRect(Math.min(from, to), across, room, BAR_WIDTH);
    }
    if (panel.Grid && vertical) {
      // Low rows are named at intervals, until the view is zoomed in.
      const pitch = Math.abs(scale.factor);
      if (room > pitch / 2 && band.Start % Math.ceil(13 / pitch) === 0) beside(band.Name, middle);
      continue;
    }
    if (room < 3) continue;
    if (!panel.Grid) for (const at of [from, to]) rule(at, '#b6bcc4');
    if (room < 11) continue;
    if (axis.Unit === Unit.Names) beside(fit(g, band.Name, vertical ? tickWidth(panel) - 6 : room - 4), middle);
    else along(fit(g, band.Name, room - 4), middle, vertical ? tickWidth(panel) + 8 : 30);
  }
  g.font = '600 ' + FONT;
  along(fit(g, axis.Label, scale.pixels), scale.pixels / 2, margin - 9);
}
