package search

import (
	"slices"

	"github.com/seqjoin/seqjoin/internal/storage/spill"
)

// heldBits is the base-2 logarithm of the findings that a kernel holds back at most.
const heldBits = 14

// A presorter passes a page's findings on in order. The sorter then has long runs to merge, which is far less work
// than a sort by whole findings.
type presorter struct {
	out *spill.SortWriter[finding]
	// Each key is a finding's position, above its place in held.
	held, ties []finding
	keys       []uint64
}

func (p *presorter) add(f finding, position int64) {
	p.keys, p.held = append(p.keys, uint64(position)<<heldBits|uint64(len(p.held))), append(p.held, f)
	if len(p.held) == 1<<heldBits {
		p.flush()
	}
}

func (p *presorter) flush() {
	slices.Sort(p.keys)
	for keys := p.keys; len(keys) > 0; keys = keys[len(p.ties):] {
		p.ties = p.ties[:0]
		for i := 0; i < len(keys) && keys[i]>>heldBits == keys[0]>>heldBits; i++ {
			p.ties = append(p.ties, p.held[keys[i]%(1<<heldBits)])
		}
		if len(p.ties) > 1 {
			slices.SortFunc(p.ties, compareFindings)
		}
		for _, f := range p.ties {
			p.out.Add(f)
		}
	}
	p.keys, p.held = p.keys[:0], p.held[:0]
}
