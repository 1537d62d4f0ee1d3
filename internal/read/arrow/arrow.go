// Package arrow reads the rows of Apache Arrow IPC as text, after the Arrow Columnar Format: the file (Feather version 2) and
// the stream, with LZ4 or zstd, dictionaries and their deltas, and every type but unions, list views and run ends.
//
// A batch may be of any size. What does not fit into the cap is read through small windows, from the input or a temporary file.
package arrow

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/seqjoin/seqjoin/internal/read/frame"
	"github.com/seqjoin/seqjoin/internal/read/stream"
)

const (
	fileMagic    = "ARROW1"
	continuation = "\xff\xff\xff\xff"
)

// Input past these limits is refused.
const (
	maxName    = 64 << 10
	maxMessage = 64 << 20 // the description of a schema or a batch
	maxCell    = 128 << 20
)

// The fields of the tables Message, DictionaryBatch and Footer, and the types of a message's header.
const (
	messageType, messageHeader, messageBodyLength   = 1, 2, 3
	dictionaryID, dictionaryData, dictionaryIsDelta = 0, 1, 2
	footerSchema, footerDictionaries, footerBatches = 1, 2, 3

	headerSchema, headerDictionary, headerBatch = 1, 2, 3
)

// blockSize is the bytes of a footer's entry for a message. The first eight are its offset.
const blockSize = 24

func damaged(cause string) error {
	return fmt.Errorf("the Arrow data is damaged (%s); copy or save it again", cause)
}

var errCutShort = errors.New("the Arrow data is cut short; copy or save it again")

// Sniff recognises a file or a stream.
func Sniff(head []byte) bool {
	return stream.Magic(fileMagic+"\x00\x00")(head) || stream.Magic(continuation)(head) && len(head) >= 12 && head[11] == 0
}

// A Reader is the frame.Source of a file or a stream.
type Reader struct {
	frame.Schema
	layout *schema
	data   *stream.Data
	cap    stream.Cap
	file   *io.SectionReader // nil for a stream
	blocks []byte            // of a file's messages to come

	codecs              codecs
	batch               storage
	dictionaryRoom      int64 // the bytes that dictionaries may still take in memory
	dictionarySpill     spill
	row, rows, rowsRead int64 // the current row of the batch, the batch's rows, and those of all batches so far
}

// Open reads the schema of data, of which nothing may have been read.
func Open(data *stream.Data) (*Reader, error) {
	r := &Reader{data: data, cap: stream.CapOf(data)}
	r.dictionaryRoom, r.dictionarySpill = r.memoryRoom(), spill{temp: data.Temp()}
	r.batch.spill = &spill{temp: data.Temp()}
	open := r.openStream
	if bytes.HasPrefix(data.Head, []byte(fileMagic)) {
		open = r.openFile
	}
	described, err := open()
	if err != nil {
		return nil, err
	}
	r.layout, err = readSchema(described, int64(r.cap.Room()))
	if err != nil {
		return nil, err
	}
	if err := r.cap.Hold("the list of Arrow columns", r.layout.bytes); err != nil {
		return nil, err
	}
	if len(r.layout.columns) == 0 {
		return nil, errors.New("the Arrow data has no columns")
	}
	r.Geo = string(described.value(schemaMetadata, "geo"))
	r.Columns = frame.Restore(r.layout.columns, string(described.value(schemaMetadata, "pandas")), frame.UnknownRows)
	return r, nil
}

// memoryRoom is the bytes that a batch may take in memory, and the dictionaries again.
func (r *Reader) memoryRoom() int64 { return int64(min(r.cap.Room()/4, 64<<20)) }

func (r *Reader) openStream() (flatTable, error) {
	message, err := r.readMessage(r.data)
	if err == nil && message.int(messageType, 1, 0) != headerSchema || stream.IsEnd(err) {
		err = damaged("it starts with no schema")
	}
	return message.table(messageHeader), err
}

func (r *Reader) openFile() (_ flatTable, err error) {
	r.file, err = r.data.Whole()
	if err != nil {
		return flatTable{}, err
	}
	tail := make([]byte, 4+len(fileMagic))
	end := r.file.Size() - int64(len(tail))
	if _, err := r.file.ReadAt(tail, max(end, 0)); err != nil && !stream.IsEnd(err) {
		return flatTable{}, err
	}
	size := signed(tail[:4])
	if string(tail[4:]) != fileMagic || size > end {
		return flatTable{}, errCutShort
	}
	footer, err := r.readFlatBuffer(io.NewSectionReader(r.file, end-size, size), size)
	if err != nil {
		return flatTable{}, err
	}
	// A file's dictionaries hold for all its batches, wherever they lie.
	r.blocks = append(bytes.Clone(footer.structs(footerDictionaries, blockSize)), footer.structs(footerBatches, blockSize)...)
	return footer.table(footerSchema), nil
}

// readMessage reads up to a message's body. It returns io.EOF at the end of a stream.
func (r *Reader) readMessage(from io.Reader) (flatTable, error) {
	var word [4]byte
	_, err := io.ReadFull(from, word[:])
	if stream.IsEnd(err) && r.file == nil {
		r.Warnings = append(r.Warnings, "the Arrow stream has no end marker, and may be cut short")
		return flatTable{}, io.EOF
	}
	if err == nil && string(word[:]) == continuation {
		_, err = io.ReadFull(from, word[:])
	}
	if err != nil {
		return flatTable{}, explainShort(err)
	}
	if word == [4]byte{} && r.file == nil {
		return flatTable{}, r.checkEnd()
	}
	return r.readFlatBuffer(from, signed(word[:]))
}

// checkEnd returns io.EOF, unless more follows the end marker and would be lost.
func (r *Reader) checkEnd() error {
	_, err := io.ReadFull(r.data, make([]byte, 1))
	if err == nil {
		return errors.New("more data follows the end of the Arrow stream; write all batches to one stream")
	}
	return err
}

func (r *Reader) readFlatBuffer(from io.Reader, size int64) (flatTable, error) {
	if size <= 0 || size > maxMessage {
		return flatTable{}, fmt.Errorf("the Arrow data is damaged, or a message is longer than the limit of %d MiB",
			maxMessage>>20)
	}
	if err := r.cap.Hold("the description of the Arrow columns", size); err != nil {
		return flatTable{}, err
	}
	message := &flatBuffer{data: make([]byte, size)}
	_, err := io.ReadFull(from, message.data)
	return message.root(), explainShort(err)
}

func explainShort(err error) error {
	if stream.IsShort(err) {
		return errCutShort
	}
	return err
}

// Next moves to the next row, or returns io.EOF.
func (r *Reader) Next() error {
	for r.row++; r.row >= r.rows; r.row = 0 {
		if r.layout == nil {
			return io.EOF
		}
		r.rowsRead, r.rows = r.rowsRead+r.rows, 0
		if err := r.nextMessage(); err != nil {
			if stream.IsEnd(err) {
				r.layout = nil // the data stays open during a join, which needs the memory
			}
			return err
		}
	}
	return nil
}

func (r *Reader) nextMessage() error {
	var from io.Reader = r.data
	if r.file != nil {
		if len(r.blocks) == 0 {
			return io.EOF
		}
		at := signed(r.blocks[:8])
		if at < 0 || at > r.file.Size() {
			return damaged("a batch lies outside the file")
		}
		from, r.blocks = io.NewSectionReader(r.file, at, r.file.Size()-at), r.blocks[blockSize:]
	}
	message, err := r.readMessage(from)
	if err != nil {
		return err
	}
	header, size := message.table(messageHeader), message.int(messageBodyLength, 8, 0)
	switch message.int(messageType, 1, 0) {
	case headerBatch:
		r.batch.reset(r.memoryRoom())
		r.rows, err = r.readBatch(header, from, size, r.layout.fields, &r.batch)
		return err
	case headerDictionary:
		return r.readDictionary(header, from, size)
	}
	return damaged("a message is no batch")
}

// Close releases the decoders and any temporary files, and leaves the data open.
func (r *Reader) Close() error {
	r.batch.spill.close()
	r.dictionarySpill.close()
	r.codecs.close()
	return nil
}
