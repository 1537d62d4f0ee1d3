package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/seqjoin/seqjoin"
)

// An alignSummary counts what the primary alignments of each query hold, without their long gaps.
type alignSummary struct {
	call    *join
	queries []struct{ letters, equal, columns int64 }
}

// newAlignSummary is for a call whose arguments are a target and its queries.
func newAlignSummary(call *join) *alignSummary {
	return &alignSummary{call, make([]struct{ letters, equal, columns int64 }, len(call.Args))}
}

// add counts an alignment.
func (s *alignSummary) add(a *seqjoin.Alignment) {
	if q := &s.queries[a.QueryInput]; !a.Secondary {
		q.letters += a.Query.End - a.Query.Start - a.LongInserted
		q.equal += a.Matches
		q.columns += a.Columns - a.LongInserted - a.LongDeleted - a.Unknown
	}
}

// String gives the aligned share and the identity of each query, or of all together if they are many.
func (s *alignSummary) String() string {
	const maxNamed = 4
	sizes, names := s.call.inputSizes()[1:], s.call.Args[1:]
	queries := s.queries[:len(names)]
	if len(names) > maxNamed {
		all, size := queries[0], sizes[0]
		for i, q := range queries[1:] {
			all.letters, all.equal, all.columns = all.letters+q.letters, all.equal+q.equal, all.columns+q.columns
			size += sizes[i+1]
		}
		queries, sizes, names = append(queries[:0:0], all), []int64{size}, []string{fmt.Sprint(len(names), " queries")}
	}
	var parts []string
	for i, q := range queries {
		part := "nothing of " + filepath.Base(names[i]) + " aligned"
		if q.columns > 0 {
			// Rounded down, so that 100 means all.
			share, identity := float64(1000*q.letters/sizes[i])/10, float64(10000*q.equal/q.columns)/100
			part = fmt.Sprintf("%.1f%% of %s aligned at %.2f%% identity", share, filepath.Base(names[i]), identity)
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", ")
}
