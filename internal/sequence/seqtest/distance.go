package seqtest

// EditDistance is the textbook recurrence. It returns maxEdits+1 for any distance greater than maxEdits.
func EditDistance(a, b []byte, maxEdits int, row []int) int {
	for j := range min(len(b), maxEdits) + 1 {
		row[j] = j
	}
	for i := 1; i <= len(a); i++ {
		// A cell further than maxEdits from the diagonal exceeds maxEdits.
		lo, hi := max(i-maxEdits, 1), min(i+maxEdits, len(b))
		if i+maxEdits <= len(b) {
			row[i+maxEdits] = maxEdits + 1
		}
		corner, left := row[lo-1], maxEdits+1
		if lo == 1 {
			left, row[0] = i, i
		}
		rowMin := left
		for j := lo; j <= hi; j++ {
			if a[i-1] != b[j-1] {
				corner++
			}
			left, corner = min(corner, left+1, row[j]+1), row[j]
			row[j], rowMin = left, min(rowMin, left)
		}
		if rowMin > maxEdits {
			return maxEdits + 1
		}
	}
	return min(row[len(b)], maxEdits+1)
}
