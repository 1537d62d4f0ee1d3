package seqjoin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/search"
	"github.com/seqjoin/seqjoin/internal/sequence/collection"
)

// A Hit is a place where a pattern occurs.
type Hit struct {
	// Pattern spans all its letters, unless some hang over the record's end. PatternLetters are all, in upper case.
	Pattern        Span
	PatternLetters string
	// Text names the input. Across the origin of a circle, the End of Record is above its Length.
	Text    string
	Record  Span
	Reverse bool
	// Matches counts the alignment's equal columns, and Columns all of them.
	Edits, Matches, Columns int
	// Cigar, with =, X, I and D, and the record's Letters read as the pattern does. I is a letter of the pattern alone.
	Cigar, Letters string
}

// A HitCount is how many hits a pattern has in a text with so many edits.
type HitCount struct {
	Pattern, Text string
	Edits         int
	Hits          int64
}

// A Product is what a pair of primers amplifies, primers included.
type Product struct {
	Primers, Text string
	Record        Span
	// Reverse is set if the forward primer lies on the reverse strand.
	Reverse                    bool
	ForwardEdits, ReverseEdits int
	// Letters start with the forward primer's site.
	Letters string
}

// recentPatterns is how many patterns keep their strings from one hit to the next.
const recentPatterns = 1 << 12

// Search yields every place where a whole pattern occurs in the texts, by text, record, start, end and pattern.
// A text is what [DNA] reads, and goes by its file's name without suffixes. A folder gives one for each file.
func Search(ctx context.Context, options SearchOptions, texts ...Input) iter.Seq2[Hit, error] {
	return searchFor(ctx, options, texts, false, func(s *search.Searcher, texts []string, emit func(Hit) error) error {
		// Most hits are of few patterns, whose strings they can share.
		type spelling struct {
			number        int
			name, letters string
		}
		recent := make([]spelling, min(s.Patterns.Len(), recentPatterns))
		return s.Hits(ctx, func(h search.Hit) error {
			p := &recent[h.Pattern%recentPatterns]
			if p.letters == "" || p.number != h.Pattern {
				*p = spelling{h.Pattern, s.Patterns.Name(h.Pattern), string(s.Patterns.At(h.Pattern))}
			}
			return emit(Hit{
				Pattern: Span{p.name, int64(len(p.letters)), int64(h.From), int64(h.To)}, PatternLetters: p.letters,
				Text: texts[h.Text], Record: spanOfPlace(h.Place), Reverse: h.Reverse,
				Edits: h.Edits, Matches: h.Matches, Columns: h.Columns, Cigar: h.Cigar, Letters: h.Letters,
			})
		})
	})
}

// SearchCounts counts the hits of [Search], by text, pattern and edits. It leaves out counts of 0,
// but for one where a pattern has no hit in a text.
func SearchCounts(ctx context.Context, options SearchOptions, texts ...Input) iter.Seq2[HitCount, error] {
	return searchFor(ctx, options, texts, false, func(s *search.Searcher, texts []string, emit func(HitCount) error) error {
		return s.Counts(ctx, func(c search.Count) error {
			return emit(HitCount{s.Patterns.Name(c.Pattern), texts[c.Text], c.Edits, c.Hits})
		})
	})
}

// SearchProducts yields a product for each two hits of a pair of primers that face each other, sorted as in [Search].
func SearchProducts(ctx context.Context, options SearchOptions, texts ...Input) iter.Seq2[Product, error] {
	return searchFor(ctx, options, texts, true, func(s *search.Searcher, texts []string, emit func(Product) error) error {
		return s.Products(ctx, func(p search.Product) error {
			return emit(Product{
				s.Patterns.Name(p.Pattern), texts[p.Text], spanOfPlace(p.Place), p.Reverse,
				p.ForwardEdits, p.ReverseEdits, p.Letters,
			})
		})
	})
}

func spanOfPlace(p search.Place) Span { return Span{p.Record, p.Length, p.Start, p.End} }

// searchFor is join for a search, whose shards must know the files and the kinds of their texts beforehand.
func searchFor[Result comparable](ctx context.Context, o SearchOptions, inputs []Input, ofProducts bool,
	produce func(s *search.Searcher, texts []string, emit func(Result) error) error,
) iter.Seq2[Result, error] {
	common, role := o.Options, o.Split.role()
	common.Split = nil
	return iterate(ctx, common, func(ctx context.Context, job *engine.Job, emit func(Result) error) (err error) {
		c := call{
			name: "search", options: o, reading: IndexOptions{Options: o.Options, Kind: "dna", Rename: o.Rename},
			attachments: slices.Concat(o.Masks, o.PatternFiles, o.Primers),
		}
		if err := cmp.Or(o.check(ofProducts), checkStandardOnce(slices.Concat(inputs, c.attachments))); err != nil {
			return err
		}
		texts := searchTexts{inputs: inputs}
		if role.Parts == nil && role.Exchange.Indexes == nil {
			texts, err = o.findTexts(ctx, job, inputs)
			if err != nil {
				return err
			}
		}
		c.forInput = func(reading *IndexOptions, input, _ int) { reading.Kind = texts.kinds[input] }
		err = c.run(ctx, job, texts.inputs, func(inputs []Input) error {
			names := textNames(inputs)
			s, err := o.newSearcher(ctx, job, searchTexts{inputs, texts.kinds}, c.attachments)
			if err != nil {
				return err
			}
			if o.List != nil {
				s.List = func(text int, c *collection.Collection) error { return o.List(names[text], infosOf(c)) }
			}
			return produce(s, names, emit)
		})
		if errors.Is(err, collection.ErrProtein) {
			return fmt.Errorf("%w, or search with --protein", err)
		}
		return err
	})
}

func (o SearchOptions) newSearcher(
	ctx context.Context, job *engine.Job, texts searchTexts, files []Input,
) (*search.Searcher, error) {
	attached, err := attachmentsOf(job, files)
	if err != nil {
		return nil, err
	}
	params, err := engine.InStage(job, "read", func() (search.Params, error) {
		return o.params(ctx, job, attached[len(o.Masks):])
	})
	if err != nil {
		return nil, err
	}
	mask, err := collection.ReadSpans(ctx, job, attached[:len(o.Masks)])
	if err != nil {
		return nil, err
	}
	sources, err := texts.sources(ctx, job, o.Protein)
	if err != nil {
		return nil, err
	}
	return search.New(job, params, sources, mask), nil
}
