package packed

import (
	"github.com/seqjoin/seqjoin/internal/store"
)

// BlockLetters is the unit in which letters are added to a File.
const BlockLetters = 4096

// A File holds one long packed sequence on disk, from which any stretch can be read as a tape.
type File struct {
	Alphabet
	codes, holes *store.File
	// holesAt gives, for each block, its place in holes counted from 1, or 0 if it has no hole.
	holesAt     []uint32
	holeyBlocks uint32
}

// NewFile returns an empty File.
func NewFile(dir *store.Dir, alphabet Alphabet) (*File, error) {
	codes, err := dir.Create()
	if err != nil {
		return nil, err
	}
	holes, err := dir.Create()
	return &File{Alphabet: alphabet, codes: codes, holes: holes}, err
}

// Append adds whole blocks of packed letters. Holes may be empty, and is overwritten.
func (f *File) Append(codes, holes []byte) error {
	size, kept := f.Bytes(BlockLetters), 0
	for start := 0; start < len(codes); start += size {
		place := uint32(0)
		if len(holes) > 0 && !allZero(holes[start:start+size]) {
			kept += copy(holes[kept:], holes[start:start+size])
			f.holeyBlocks++
			place = f.holeyBlocks
		}
		f.holesAt = append(f.holesAt, place)
	}
	if _, err := f.holes.Append(holes[:kept]); err != nil {
		return err
	}
	_, err := f.codes.Append(codes)
	return err
}

func allZero(data []byte) bool {
	for i := 0; i < len(data); i += 8 {
		if wordAt(data, 8*i) != 0 {
			return false
		}
	}
	return true
}

// Read fills tape with the given letters, and returns where in it they begin:
// a tape starts at a whole byte. Slack is as for Reset.
func (f *File) Read(tape *Tape, start int64, letters, slack int) (offset int, err error) {
	perByte, blockBytes := int64(f.Letters(1)), int64(f.Bytes(BlockLetters))
	offset = int(start % perByte)
	tape.Reset(f.Alphabet, offset+letters, slack)
	from, size := start/perByte, int64(f.Bytes(tape.Len))
	to := min(from+size, int64(len(f.holesAt))*blockBytes)
	clear(tape.Codes[to-from : size])
	if err := f.codes.Fill(tape.Codes[:to-from], from); err != nil {
		return 0, err
	}
	for at := from; at < to; {
		place, end := f.holesAt[at/blockBytes], (at/blockBytes+1)*blockBytes
		// Neighbouring blocks with holes are neighbours in the file of holes too.
		for end < to && (f.holesAt[end/blockBytes] == 0) == (place == 0) {
			end += blockBytes
		}
		if place > 0 {
			tape.AllowHoles()
			if err := f.holes.Fill(tape.Holes[at-from:min(end, to)-from], int64(place-1)*blockBytes+at%blockBytes); err != nil {
				return 0, err
			}
		}
		at = end
	}
	return offset, nil
}
