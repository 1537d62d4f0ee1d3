// The types of the Go package scene, as JSON carries them. An empty slice may be null.

/** @typedef {{Name: string, Start: number, End: number, Reversed: boolean}} Band */
/** @typedef {{Label: string, Min: number, Max: number, Unit: number, Downwards: boolean, Bands: ?Band[]}} Axis */
/**
 * @typedef {{Name: string, Color: {R: number, G: number, B: number, A: number}, Shape: number, Size: number,
 *   Hollow: boolean, Level: number, Coords: ?number[], Ends: ?number[], Rows: ?number[], Labels: ?string[]}} Layer
 */
/**
 * @typedef {{Rows: number, Columns: number, Span: number, Shades: string, Texts: ?string[], Measure: string,
 *   Scale: {Color: {R: number, G: number, B: number, A: number}, Text: string}[]}} Grid
 */
/**
 * @typedef {{Title: string, X: Axis, Y: Axis, EqualScales: boolean, Columns: number, Aspect: number, Layers: ?Layer[],
 *   Grid?: Grid}} Panel
 */
/** @typedef {{Columns: ?{Name: string, Numeric: boolean}[], Rows: ?string[][]}} Table */
/** @typedef {{Title: string, Notes: ?string[], Panels: ?Panel[], Table: Table}} Scene */

const Unit = {Plain: 0, Bases: 1, Dates: 2, Count: 3, Names: 4};
const Shape = {Segments: 0, Polylines: 1, Dots: 2, Rectangles: 3};
