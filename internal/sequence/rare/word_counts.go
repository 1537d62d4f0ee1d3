package rare

import (
	"math"
	"math/bits"

	"github.com/seqjoin/seqjoin/internal/sequence/packed"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// wordCounts serve short keys, where the whole piece decides how often it is hit. They take the
// count of the piece's first word, and for each further letter the share of that letter after the
// letters before it. A change that one copy of a repeat has of its own thus makes a piece rare.
type wordCounts struct {
	scheme     Scheme
	wordLen    int
	letterBits int
	// words holds counts while adding. Finish turns each into:
	//
	//	15                        8 7                   0
	//	| -log(last letter's share) | log(2*count + 1) |
	words   []uint16
	sampled int64
	// once is the logarithm, as in words, of a string that occurs once in the whole query.
	once int
	// letterLog is the logarithm of the number of letters that are common.
	letterLog int
	// total is the logarithm of the letters in the whole query.
	total int
}

func newWordCounts(scheme Scheme, letters, bytes int64) *wordCounts {
	c := &wordCounts{scheme: scheme, letterBits: 2, letterLog: 2 * perBit}
	if scheme.Alphabet == packed.Protein {
		c.letterBits, c.letterLog = 5, 4*perBit
	}
	// Longer words would tell repeats apart a little better, and miss the cache.
	letterLog := bits.Len64(uint64(letters))
	wordBits := min(letterLog, max(letterLog-8, 18, 4*c.letterBits), bits.Len64(uint64(bytes))-2, 22)
	c.wordLen = max(min(scheme.KeyLen, wordBits/c.letterBits), 1)
	c.words = make([]uint16, 1<<(c.wordLen*c.letterBits))
	return c
}

func (c *wordCounts) SampleLetters() int64 {
	return min(int64(len(c.words))*16, 32<<20)
}

// wordAt returns the number of the word that starts at a letter.
func (c *wordCounts) wordAt(seq *packed.Seq, at int) uint64 {
	word := seq.Word(at)
	if c.letterBits == 5 {
		word = word&0x1f | word>>3&0x3e0 | word>>6&0x7c00 | word>>9&0xf8000
	}
	return word & uint64(len(c.words)-1)
}

func (c *wordCounts) Add(seq *packed.Seq, from, to int) {
	c.sampled += int64(to - from)
	for start, end := range seq.Solid(to) {
		for at := max(start, from); at+c.wordLen <= end; at++ {
			count := &c.words[c.wordAt(seq, at)]
			*count = uint16(min(uint32(*count)+1, math.MaxUint16))
		}
	}
}

func (c *wordCounts) Finish(letters int64) {
	c.total = logOf(float64(max(letters, 1)))
	c.once = logOf(2*float64(max(c.sampled, 1))) - c.total
	var logs [1 << 10]uint8
	for i := 1; i < len(logs); i++ {
		logs[i] = uint8(logOf(float64(i)))
	}
	log := func(n int) int {
		excess := max(bits.Len(uint(n))-10, 0)
		return int(logs[n>>excess]) + perBit*excess
	}
	// One occurrence may be the piece's own match, and says nothing of its repeats.
	others := func(count uint16) int { return 2 * max(int(count)-1, 0) }
	contexts := len(c.words) >> c.letterBits
	for context := range contexts {
		sum := 1 << (c.letterLog / perBit)
		for i := context; i < len(c.words); i += contexts {
			sum += others(c.words[i])
		}
		all := log(sum)
		for i := context; i < len(c.words); i += contexts {
			c.words[i] = uint16((all-log(others(c.words[i])+1))<<8 | log(2*int(c.words[i])+1))
		}
	}
}

// Pieces cannot be much rarer than random strings of their mean length, and need not be rarer than once.
func (c *wordCounts) lowestThreshold() int32 {
	return int32(c.once + max(c.total-(c.scheme.EvenLen+1)*c.letterLog, -perBit))
}

// estimatedWords is how many words are looked up at a time, beside those of a few windows.
const estimatedWords = 1 << 15

func (c *wordCounts) rate(seq *packed.Seq, from, to int) rater {
	var estimates []estimate // of the words from first on
	first, window := 0, c.scheme.Window
	return func(start, limit int, threshold int32) (int, bool) {
		if start+c.scheme.KeyLen > limit {
			return 0, false
		}
		if start < first || limit-c.wordLen >= first+len(estimates) {
			first = max(start-window, from)
			estimates = store.Resize(estimates, min(limit+window+estimatedWords, to)-c.wordLen+1-first)
			c.estimate(estimates, seq, first)
		}
		words := estimates[start-first : limit-c.wordLen+1-first]
		excess := words[0].head - threshold
		for i := c.scheme.KeyLen - c.wordLen; i < len(words); i++ {
			if words[i].surprise-words[0].surprise >= excess {
				return start + i + c.wordLen, true
			}
		}
		return 0, false
	}
}

// An estimate describes one word of a sequence. The logarithm of the count of a
// string is the head of its first word, less the growth of surprise up to its last word.
type estimate struct{ head, surprise int32 }

// holeSurprise makes a string with a hole rarer than any threshold.
const holeSurprise = 1 << 10

// estimate describes the words that start at from, from+1 and so on.
func (c *wordCounts) estimate(words []estimate, seq *packed.Seq, from int) {
	var surprise int32
	for i := range words {
		word := c.words[c.wordAt(seq, from+i)]
		surprise += int32(word >> 8)
		words[i] = estimate{head: int32(word & 0xff), surprise: surprise}
	}
	if len(seq.Holes) == 0 {
		return
	}
	surprise = 0
	mask := uint64(1)<<(c.wordLen<<seq.Shift) - 1
	for i := range words {
		if seq.HoleWord(from+i)&mask != 0 {
			surprise += holeSurprise
			words[i].head = -holeSurprise
		}
		words[i].surprise += surprise
	}
}
