package packed

import (
	"bytes"
	"cmp"

	"github.com/seqjoin/seqjoin/internal/storage/archive"
	"github.com/seqjoin/seqjoin/internal/storage/store"
)

// BlockLetters is the unit in which letters are added to a File.
const BlockLetters = 4096

// A File holds one long packed sequence on disk, from which any stretch can be read as a sequence.
type File struct {
	Alphabet
	Codes *store.File
	Holes *Holes
}

// Holes holds the blocks of a sequence's holes that are not all clear.
type Holes struct {
	blockBytes int
	file       *store.File
	// places gives, for each block, its place in file counted from 1, or 0.
	places []uint32
}

// NewHoles returns Holes of no blocks.
func NewHoles(dir *store.Dir, alphabet Alphabet) (*Holes, error) {
	file, err := dir.Create()
	return &Holes{blockBytes: alphabet.Bytes(BlockLetters), file: file}, err
}

// Append adds whole blocks, and overwrites them. Without found they are taken to be clear.
func (h *Holes) Append(holes []byte, found bool) error {
	size, kept, stored := h.blockBytes, 0, uint32(h.file.Size()/int64(h.blockBytes))
	for start := 0; start < len(holes); start += size {
		place := uint32(0)
		if found && bytes.Count(holes[start:start+size], []byte{0}) < size {
			kept += copy(holes[kept:], holes[start:start+size])
			place = stored + uint32(kept/size)
		}
		h.places = append(h.places, place)
	}
	_, err := h.file.Append(holes[:kept])
	return err
}

// IsEmpty reports whether no letter is a hole.
func (h *Holes) IsEmpty() bool { return h.file.Size() == 0 }

// Save writes two sections whose names start with name.
func (h *Holes) Save(w *archive.Writer, name string) error {
	return cmp.Or(w.Add(name+"-places", bytes.NewReader(store.Bytes(h.places))), w.Add(name+"-blocks", h.file.Reader()))
}

// OpenHoles reads what Save wrote, for the given codes.
func OpenHoles(r *archive.Reader, name string, alphabet Alphabet, codes *store.File) (*Holes, error) {
	places, errPlaces := r.Section(name + "-places")
	blocks, errBlocks := r.Section(name + "-blocks")
	if err := cmp.Or(errPlaces, errBlocks); err != nil {
		return nil, err
	}
	h := &Holes{blockBytes: alphabet.Bytes(BlockLetters), file: blocks, places: make([]uint32, places.Size()/4)}
	if int64(len(h.places))*int64(h.blockBytes) != codes.Size() {
		return nil, archive.Damaged("its letters and its holes differ in length")
	}
	return h, places.Fill(store.Bytes(h.places), 0)
}

// Read fills sequence with the given letters, and returns where in it they begin:
// a sequence starts at a whole byte. Slack is as for Reset.
func (f *File) Read(seq *Seq, start int64, letters, slack int) (offset int, err error) {
	perByte := int64(f.Letters(1))
	offset = int(start % perByte)
	seq.Reset(f.Alphabet, offset+letters, slack)
	from, size := start/perByte, int64(f.Bytes(seq.Len))
	to := min(from+size, f.Codes.Size())
	clear(seq.Codes[to-from : size])
	if err := f.Codes.Fill(seq.Codes[:to-from], from); err != nil {
		return 0, err
	}
	return offset, f.Holes.read(seq, from, to)
}

// ReadSpread is Read for stretches of equal length, which it lays end to end. They must start and end at whole bytes.
func (f *File) ReadSpread(seq *Seq, starts []int64, letters, slack int) error {
	var stretch Seq
	size := f.Bytes(letters)
	seq.Reset(f.Alphabet, len(starts)*letters, slack)
	clear(seq.Codes)
	for i, start := range starts {
		if _, err := f.Read(&stretch, start, letters, 0); err != nil {
			return err
		}
		copy(seq.Codes[i*size:], stretch.Codes[:size])
		if len(stretch.Holes) > 0 {
			seq.AllowHoles()
			copy(seq.Holes[i*size:], stretch.Holes[:size])
		}
	}
	return nil
}

// read gives sequence the holes of bytes [from, to).
func (h *Holes) read(seq *Seq, from, to int64) error {
	size := int64(h.blockBytes)
	for at := from; at < to; {
		place, end := h.places[at/size], (at/size+1)*size
		// Neighbouring blocks with holes are neighbours in the file too.
		for end < to && (h.places[end/size] == 0) == (place == 0) {
			end += size
		}
		if place > 0 {
			seq.AllowHoles()
			if err := h.file.Fill(seq.Holes[at-from:min(end, to)-from], int64(place-1)*size+at%size); err != nil {
				return err
			}
		}
		at = end
	}
	return nil
}
