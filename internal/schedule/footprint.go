package schedule

// A footprint is the most that a plan takes, with its matrix, in bytes. Each figure is a fifth above the larger
// of two measured peaks: on a graph with 250 edges a page, and on one with two.
type footprint struct{ entry, page int64 }

var footprints = map[string]footprint{
	"auto": {22, 150}, "nlj": {20, 90}, "pm-nlj": {24, 115}, "square": {20, 100}, "random-square": {20, 100},
	"cost": {57, 115}, "sorting": {20, 90}, "asymmetric": {80, 90}, "symmetric": {165, 190},
	"fp": {57, 230}, "om": {120, 195}, "chan": {110, 200}, "bea": {64, 130},
}

// Footprint returns the most bytes that any of the named plans needs for a matrix of this size.
func Footprint(entries, pages int64, plans ...string) (bytes int64) {
	for _, plan := range plans {
		bytes = max(bytes, entries*footprints[plan].entry+pages*footprints[plan].page)
	}
	return bytes
}
