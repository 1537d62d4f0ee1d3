package spatial

import (
	"context"
	"slices"

	"github.com/seqjoin/seqjoin/internal/base/parallel"
	"github.com/seqjoin/seqjoin/internal/storage/store"
	"github.com/seqjoin/seqjoin/mrindex"
)

// A File is pages of records on disk, with the box of each in memory.
type File struct {
	Format
	Pages []PageInfo
	data  *store.File
}

// PageInfo describes a stored page, which is never empty.
type PageInfo struct {
	Box     mrindex.Box
	Records int
	offset  int64
}

// NewFile returns a File without pages.
func NewFile(dir *store.Dir, format Format) (*File, error) {
	data, err := dir.Create()
	return &File{Format: format, data: data}, err
}

// Write stores records as a page, for the caller to list in Pages. It may be called concurrently.
func (f *File) Write(records []float64) (PageInfo, error) {
	extent, err := store.Put(f.data, records)
	return PageInfo{Box: f.Bound(records), Records: len(records) / f.Width(), offset: extent.Offset}, err
}

// Read returns the records of a page, in buffer's memory if that is enough.
func (f *File) Read(page int, buffer []float64) ([]float64, error) {
	info := f.Pages[page]
	return store.Get(f.data, store.Extent{Offset: info.offset, Records: info.Records * f.Width()}, buffer[:0])
}

// Each visits the records in order.
func (f *File) Each(ctx context.Context, visit func(record []float64) error) (err error) {
	var records []float64
	for page := range f.Pages {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		records, err = f.Read(page, records)
		if err != nil {
			return err
		}
		for record := range slices.Chunk(records, f.Width()) {
			if err := visit(record); err != nil {
				return err
			}
		}
	}
	return nil
}

// Load reads the records of a page into frame.
func (f *File) Load(page int, frame *Page) (err error) {
	frame.Records, err = f.Read(page, frame.Records)
	return err
}

// Append stores the records of frame as the last page, and returns its number.
func (f *File) Append(frame *Page) (page int, err error) {
	info, err := f.Write(frame.Records)
	f.Pages = append(f.Pages, info)
	return len(f.Pages) - 1, err
}

// Records returns the number of records.
func (f *File) Records() (n int64) {
	for _, page := range f.Pages {
		n += int64(page.Records)
	}
	return n
}

// Box returns the box around all records, or the zero Box if there are none.
func (f *File) Box() (box mrindex.Box) {
	for _, page := range f.Pages {
		Cover(&box, page.Box)
	}
	return box
}

// Tree returns the tree of boxes over the pages. For a file from Index it is a packed R-tree.
func (f *File) Tree() *mrindex.Tree { return mrindex.New(f.Leaves()) }

// Leaves returns the box of each page.
func (f *File) Leaves() []mrindex.Leaf {
	leaves := make([]mrindex.Leaf, len(f.Pages))
	for i, page := range f.Pages {
		leaves[i] = mrindex.Leaf{Page: i, Box: page.Box}
	}
	return leaves
}

// An Appender adds whole records to the end of a file, a page at a time.
type Appender = parallel.Relay[float64]

// Appender returns an Appender for f. It passes whole pages to complete, if that is set, and then writes them. With two
// threads or more, both happen on a second thread.
func (f *File) Appender(threads int, complete func(records []float64)) *Appender {
	page, pages := f.PageRecords*f.Width(), 1
	if threads > 1 {
		pages = max(relayedWords/page, 1)
	}
	return parallel.NewRelay(threads, pages*page, func(records []float64) error {
		if complete != nil {
			complete(records)
		}
		for some := range slices.Chunk(records, page) {
			if _, err := f.Append(&Page{Records: some}); err != nil {
				return err
			}
		}
		return nil
	})
}

// relayedWords take far longer to read than an idle core takes to wake up.
const relayedWords = 1 << 17
