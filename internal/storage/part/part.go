// Package part writes the partial result of a shard, and gathers those of a whole join.
//
// A part holds what its kernels found, the call that they ran under, and its
// share of the bytes of each input's index. All parts together thus hold the
// inputs, and a merge needs nothing else.
package part

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"strconv"
	"strings"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// MaxShards bounds the parts of one join.
const MaxShards = 1 << 20

// Division numbers the rule by which shards share out the work. Parts made under two rules would
// miss matches between them, so it goes up whenever any kind changes what a shard owns.
const Division = "3"

const findingsSection = "findings"

func inputSection(i int) string { return fmt.Sprint("input-", i+1) }

// A Role is what a call does of a join. The zero value does all of it.
type Role struct {
	// Exchange has what has been gathered or indexed for the call already.
	Exchange engine.Exchange
	// Shard, if set, is the share of the work to do, and Out receives its part.
	Shard *engine.Shard
	Out   io.Writer
	// Call, if set, is what that part says of the join, in place of what follows from the options.
	Call *Call
	// Parts, if set, returns the parts that are still to be gathered for a merge.
	Parts func() []archive.Source
}

// A Split carries a Role through the library's options, without making its fields public.
type Split struct{ role Role }

// Role returns the role to read or to change.
func (s *Split) Role() *Role { return &s.role }

// Write writes the part of a shard. Any attachments follow the indexes of the inputs.
func Write(out io.Writer, call Call, shard engine.Shard, indexes []*archive.Reader, findings *store.File) error {
	w := archive.NewWriter(out, archive.Part, call.Kind)
	var fingerprints []string
	err := w.Add(findingsSection, findings.Reader())
	for i, index := range indexes {
		fingerprints = append(fingerprints, index.Fingerprint())
		from, to := share(index.File.Size(), shard.Index, shard.Count), share(index.File.Size(), shard.Index+1, shard.Count)
		err = cmp.Or(err, w.Add(inputSection(i), index.File.Slice(from, to-from).Reader()))
	}
	w.Facts["shard"] = fmt.Sprintf("%d/%d", shard.Index+1, shard.Count)
	w.Facts["division"] = Division
	for name, list := range map[string][]string{"flags": call.Flags, "labels": call.Labels, "inputs": fingerprints} {
		text, _ := json.Marshal(append([]string{}, list...)) // cannot fail
		w.Facts[name] = string(text)
	}
	if err != nil {
		return err
	}
	return w.Close()
}

// share returns size*i/n, rounded down.
func share(size int64, i, n int) int64 {
	hi, lo := bits.Mul64(uint64(size), uint64(i))
	quotient, _ := bits.Div64(hi, lo, uint64(n))
	return int64(quotient)
}

// ParseShard reads I/N, where I counts from 1.
func ParseShard(text string) (engine.Shard, error) {
	first, second, _ := strings.Cut(text, "/")
	number, errNumber := strconv.Atoi(first)
	count, errCount := strconv.Atoi(second)
	shard := engine.Shard{Index: number - 1, Count: count}
	if errNumber != nil || errCount != nil || !Valid(shard) {
		return shard, errors.New("give I/N, such as 3/8, with I from 1 to N")
	}
	return shard, nil
}

// Valid reports whether a part can be of this shard.
func Valid(s engine.Shard) bool { return 0 <= s.Index && s.Index < s.Count && s.Count <= MaxShards }
