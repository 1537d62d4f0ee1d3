package part

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// A stored part, opened.
type stored struct {
	archive.Source
	call         Call
	shard        engine.Shard
	fingerprints []string
}

func open(ctx context.Context, dir *store.Dir, source archive.Source) (p stored, err error) {
	p.Source, err = archive.Recognise(ctx, dir, source)
	if err != nil {
		return p, err
	}
	if p.Stored == nil || p.Stored.Role != archive.Part {
		return p, p.Explain(errors.New("this is no partial result, or its start is damaged; " +
			"merge takes what joins with --shard wrote"))
	}
	facts := p.Stored.Facts
	p.call.Kind = p.Stored.Kind
	p.shard, err = ParseShard(facts["shard"])
	ok := err == nil
	for name, list := range map[string]*[]string{"flags": &p.call.Flags, "labels": &p.call.Labels, "inputs": &p.fingerprints} {
		ok = ok && json.Unmarshal([]byte(facts[name]), list) == nil
	}
	if !ok || len(p.call.Labels) == 0 || len(p.fingerprints) < len(p.call.Labels) {
		return p, p.Explain(archive.Damaged("it does not say which join it belongs to"))
	}
	p.call.upgrade()
	return p, nil
}

// differs says how p belongs to another join than first, or returns "".
func (p stored) differs(first stored) string {
	switch {
	case p.Stored.Version != first.Stored.Version:
		return "another format version"
	case p.Stored.Facts["division"] != first.Stored.Facts["division"]:
		return "the work divided by another release of seqjoin"
	case p.call.Kind != first.call.Kind:
		return "another command"
	case !slices.Equal(p.fingerprints, first.fingerprints):
		return "other inputs"
	case !p.call.SameFlags(first.call):
		return fmt.Sprintf("other flags (%q against %q)", p.call.Flags, first.call.Flags)
	case p.shard.Count != first.shard.Count:
		return fmt.Sprintf("%d shards, not %d", p.shard.Count, first.shard.Count)
	}
	return ""
}

// Gather opens the parts of one join, in any order, and returns its call and all that a merge takes in.
// A part that is missing, repeated, damaged or foreign is an error.
func Gather(ctx context.Context, dir *store.Dir, sources []archive.Source) (Call, engine.Exchange, error) {
	parts, err := openAll(ctx, dir, sources)
	if err != nil {
		return Call{}, engine.Exchange{}, err
	}
	findings, err := sections(parts, findingsSection)
	exchange := engine.Exchange{Imports: findings}
	if err != nil {
		return Call{}, exchange, err
	}
	for i := range parts[0].fingerprints {
		index, err := reassemble(ctx, dir, parts, i)
		if err != nil {
			return Call{}, exchange, err
		}
		exchange.Indexes = append(exchange.Indexes, index)
	}
	inputs := len(parts[0].call.Labels)
	exchange.Indexes, exchange.Attachments = exchange.Indexes[:inputs], exchange.Indexes[inputs:]
	return parts[0].call, exchange, nil
}

func openAll(ctx context.Context, dir *store.Dir, sources []archive.Source) (parts []stored, err error) {
	seen := map[int]string{}
	for _, source := range sources {
		p, err := open(ctx, dir, source)
		if err != nil {
			return nil, err
		}
		parts = append(parts, p)
		if how := p.differs(parts[0]); how != "" {
			return nil, p.Explain(fmt.Errorf("this part is foreign: it belongs to another join than %s, with %s; "+
				"run it again as the others were", parts[0].Label(), how))
		}
		if earlier, repeated := seen[p.shard.Index]; repeated {
			return nil, p.Explain(fmt.Errorf("shard %d/%d is repeated: %s is that shard too; give each part once",
				p.shard.Index+1, p.shard.Count, earlier))
		}
		seen[p.shard.Index] = p.Label()
	}
	if count := parts[0].shard.Count; len(parts) < count {
		verb := "are"
		if count-len(parts) == 1 {
			verb = "is"
		}
		return nil, fmt.Errorf("%d of %d parts %s missing: run --shard %s, and merge again",
			count-len(parts), count, verb, listMissing(seen, count))
	}
	slices.SortFunc(parts, func(a, b stored) int { return a.shard.Index - b.shard.Index })
	return parts, nil
}

func listMissing(seen map[int]string, count int) string {
	const maxListed = 20
	var missing []string
	for i := 0; i < count && len(missing) <= maxListed; i++ {
		if _, found := seen[i]; !found {
			missing = append(missing, fmt.Sprintf("%d/%d", i+1, count))
		}
	}
	if len(missing) > maxListed {
		missing[maxListed] = "and more"
	}
	return strings.Join(missing, ", ")
}

func sections(parts []stored, name string) (files []*store.File, err error) {
	for _, p := range parts {
		file, err := p.Stored.Section(name)
		if err != nil {
			return nil, p.Explain(err)
		}
		files = append(files, file)
	}
	return files, nil
}

// reassemble puts the index of one input together from its shares.
func reassemble(ctx context.Context, dir *store.Dir, parts []stored, input int) (*archive.Reader, error) {
	shares, err := sections(parts, inputSection(input))
	if err != nil {
		return nil, err
	}
	var readers []io.Reader
	for _, share := range shares {
		readers = append(readers, share.Reader())
	}
	file, err := dir.Copy(io.MultiReader(readers...))
	if err != nil {
		return nil, err
	}
	index, err := archive.NewReader(ctx, file)
	if err == nil && index.Fingerprint() != parts[0].fingerprints[input] {
		err = archive.Damaged("it is not what the shards joined")
	}
	if err != nil {
		return nil, fmt.Errorf("the parts' copy of input %d: %w", input+1, err)
	}
	return index, nil
}
