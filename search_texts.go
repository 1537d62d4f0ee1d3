package seqjoin

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/seqjoin/seqjoin/internal/engine"
	"github.com/seqjoin/seqjoin/internal/read/seqfile"
	"github.com/seqjoin/seqjoin/internal/read/stream"
	"github.com/seqjoin/seqjoin/internal/search"
	"github.com/seqjoin/seqjoin/internal/storage/archive"
)

// searchTexts are the texts of a search, each with its kind: "dna" or "protein". A merge takes the kinds from its parts.
type searchTexts struct {
	inputs []Input
	kinds  []string
}

// findTexts puts the files of each folder in its place, and tells proteins from DNA.
func (o SearchOptions) findTexts(ctx context.Context, job *engine.Job, inputs []Input) (texts searchTexts, err error) {
	if len(inputs) == 0 {
		return texts, invalid("give a text to search in, such as a genome")
	}
	for _, in := range inputs {
		files, err := filesOfText(ctx, job, in, o.Protein)
		if err != nil {
			return texts, err
		}
		texts.inputs = append(texts.inputs, files...)
	}
	texts.kinds = make([]string, len(texts.inputs))
	for i := 0; err == nil && i < len(texts.inputs); i++ {
		texts.kinds[i] = "dna"
		if o.Protein {
			texts.inputs[i], texts.kinds[i], err = sniffText(ctx, job, texts.inputs[i])
		}
	}
	return texts, err
}

// filesOfText returns an input itself, or the files of a folder: its proteins if they are wanted, else its DNA, else its indexes.
func filesOfText(ctx context.Context, job *engine.Job, in Input, protein bool) (texts []Input, err error) {
	if info, err := os.Stat(in.name); in.stream != nil || in.isStandard() || err != nil || !info.IsDir() {
		return []Input{in}, nil
	}
	files, err := archive.Source{Name: in.name, Cap: job.InputCap}.Files(ctx, job.Dir)
	if err != nil {
		return nil, err
	}
	add := func(f stream.File, _ *seqfile.Reader) error {
		if _, err := os.Stat(f.Label); err == nil {
			texts = append(texts, File(f.Label))
			return nil
		}
		member, err := f.Open() // of an archive
		if err == nil {
			job.Dir.Keep(member)
			texts = append(texts, Stream(f.Label, member))
		}
		return err
	}
	passed, err := seqfile.EachFile(files, protein, add)
	if protein && errors.Is(err, seqfile.ErrNoSequences) {
		passed, err = seqfile.EachFile(files, false, add)
	}
	if len(passed) > 0 {
		job.Warn(fmt.Sprintf("%s: passed over %q (%d in all), as of another kind or as a second form of a file that is read; "+
			"name a file to read it", in.name, passed[0], len(passed)))
	}
	if !errors.Is(err, seqfile.ErrNoSequences) {
		return texts, err
	}
	for _, f := range files.List {
		if strings.HasSuffix(f.Name, ".sjx") {
			texts = append(texts, File(f.Label))
		}
	}
	if len(texts) == 0 {
		return nil, fmt.Errorf("%s: %w", in.name, err)
	}
	return texts, nil
}

// sniffText tells the kind of a text by its first letters, and returns an input that starts from the beginning again.
func sniffText(ctx context.Context, job *engine.Job, in Input) (Input, string, error) {
	source := in.source()
	source.Cap = job.InputCap
	source, err := archive.Recognise(ctx, job.Dir, source)
	switch {
	case err != nil:
		return in, "", err
	case source.Stored != nil && source.Data == nil && !in.isStandard():
		return in, source.Stored.Kind, nil
	case source.Stored != nil:
		return Stream(in.name, source.Stored.File.Reader()), source.Stored.Kind, nil
	case source.Data != nil:
		seen := &stream.Recorder{From: source.Data}
		source.Data, in.stream = seen, seen.Again
	}
	dir := job.Dir.Sibling()
	defer dir.Close()
	files, err := source.Files(ctx, dir)
	if err != nil {
		return in, "", err
	}
	const sampled = 10_000
	var sample []byte
	_, _ = seqfile.EachFile(files, true, func(_ stream.File, records *seqfile.Reader) error { // the search reports any fault
		for len(sample) < sampled {
			if _, err := records.Next(); err != nil {
				return err
			}
			letters, _ := io.ReadAll(io.LimitReader(records, sampled))
			sample = append(sample, letters...)
		}
		return errStopped
	})
	// The letters that no code of a nucleotide uses make a third of a protein.
	if acids := len(onlyInProteins.FindAllIndex(sample, -1)); 20*acids > len(sample) {
		return in, "protein", nil
	}
	return in, "dna", nil
}

var (
	onlyInProteins = regexp.MustCompile(`(?i)[EFILPQ]`)
	compressedName = regexp.MustCompile(`(?i)\.(gz|bgz|zst|xz|bz2|zip|tgz|2bit)$`)
	textSuffixes   = regexp.MustCompile(`(?i)(\.(f[anfrs]?[an]|fasta|fas|fq|fastq|pep|seq|gb|gbk|gbf|gbff|gpff|genbank|` +
		`embl|dat|2bit|gfa|gff3?|txt|sjx|zip|tar|tgz|gz|bgz|zst|xz|bz2))+$`)
)

func (t searchTexts) sources(ctx context.Context, job *engine.Job, protein bool) (texts []search.Source, err error) {
	sources, err := sourcesOf(ctx, job, t.inputs)
	for i, source := range sources {
		text := search.Source{Source: source}
		if stored := source.Stored; stored != nil {
			text.IsProtein = protein && stored.Kind == "protein"
			text.Letters, _ = strconv.ParseInt(stored.Facts["letters"], 10, 64) // it is only a guess
		} else {
			text.IsProtein, text.Letters = t.kinds[i] == "protein", guessLetters(source)
		}
		texts = append(texts, text)
	}
	return texts, err
}

// guessLetters goes by the size of a file, and returns 0 for a stream.
func guessLetters(source archive.Source) int64 {
	const packing = 3 // letters in a compressed byte, at least
	info, err := os.Stat(source.Name)
	switch {
	case err != nil || source.Data != nil:
		return 0
	case compressedName.MatchString(source.Name):
		return packing * info.Size()
	}
	return info.Size()
}

// textNames calls each text by its file without folders and suffixes. Those that would share a name keep their paths,
// and a path that is given again is numbered.
func textNames(inputs []Input) []string {
	names, uses := make([]string, len(inputs)), map[string]int{}
	for i, in := range inputs {
		names[i] = filepath.Base(in.name)
		if stem := textSuffixes.ReplaceAllString(names[i], ""); stem != "" {
			names[i] = stem
		}
		if in.name == standardInput {
			names[i] = "stdin"
		}
		uses[names[i]]++
	}
	taken := map[string]bool{}
	for i, in := range inputs {
		if uses[names[i]] > 1 {
			names[i] = in.name
		}
		for name, n := names[i], 2; taken[names[i]]; n++ {
			names[i] = fmt.Sprintf("%s#%d", name, n)
		}
		taken[names[i]] = true
	}
	return names
}
