package vcf

import (
	"bufio"
	"cmp"
	"io"
	"slices"
	"strconv"
	"strings"
)

const outputBytes = 64 << 10

// A merger turns the spooled queries into lines, one position at a time.
type merger struct {
	axis    axis
	ploidy  int
	cursors []*cursor
	// queue is a heap of the cursors, by their next position and then by query.
	queue []*cursor
	// lines are those of the current position, in the order of their first carriers.
	lines  []line
	lineOf map[lineKey]int
}

// merge writes the whole file. It takes time in proportion to the records and the genotypes.
func merge(out io.Writer, options Options, s *spool) error {
	m := merger{axis: s.axis, ploidy: options.ploidy(), lineOf: map[lineKey]int{}}
	for query := range options.Queries {
		m.cursors = append(m.cursors, s.newCursor(query))
	}
	m.queue = slices.SortedFunc(slices.Values(m.cursors), byNextLocus)
	buffered, text := bufio.NewWriterSize(out, outputBytes), header(options)
	if _, err := buffered.Write(text); err != nil {
		return err
	}
	for len(m.queue) > 0 && m.queue[0].next.position < beyond {
		position := m.queue[0].next.position
		if err := m.gather(position); err != nil {
			return err
		}
		for i := range m.lines {
			text = m.appendLine(text[:0], &m.lines[i], position)
			if _, err := buffered.Write(text); err != nil {
				return err
			}
		}
	}
	for _, c := range m.cursors {
		if err := c.err(); err != nil {
			return err
		}
	}
	return buffered.Flush()
}

// gather reads the records of all queries at a position into lines.
func (m *merger) gather(position int64) error {
	m.lines = m.lines[:0]
	clear(m.lineOf)
	contig := m.axis.at(position)
	var r Record
	for m.queue[0].next.position == position {
		c := m.queue[0]
		for range c.next.records {
			filters, err := c.readRecord(&r)
			if err != nil {
				return err
			}
			r.Contig, r.Position = contig.name, position-contig.start
			m.lineFor(keyOf(&r)).add(&r, filters, contig.footprintOf(&r))
		}
		c.advance()
		if err := c.err(); err != nil {
			return err
		}
		m.siftDown()
	}
	return nil
}

func byNextLocus(a, b *cursor) int {
	if a.next.position != b.next.position {
		return cmp.Compare(a.next.position, b.next.position)
	}
	return a.query - b.query
}

// siftDown restores the heap after its first cursor has advanced.
func (m *merger) siftDown() {
	queue := m.queue
	for parent, child := 0, 1; child < len(queue); parent, child = child, 2*child+1 {
		if child+1 < len(queue) && byNextLocus(queue[child+1], queue[child]) < 0 {
			child++
		}
		if byNextLocus(queue[parent], queue[child]) < 0 {
			return
		}
		queue[parent], queue[child] = queue[child], queue[parent]
	}
}

func (m *merger) lineFor(key lineKey) *line {
	i, found := m.lineOf[key]
	if !found {
		i = len(m.lines)
		m.lineOf[key], m.lines = i, slices.Grow(m.lines, 1)[:i+1]
		l := &m.lines[i] // whose memory is used again
		l.alts, l.carriers = l.alts[:0], l.carriers[:0]
	}
	return &m.lines[i]
}

func (m *merger) appendLine(text []byte, l *line, position int64) []byte {
	text = append(appendFixedFields(text, &l.shown, strings.Join(l.alts, ","), l.filters), "\tGT"...)
	withFilters := slices.ContainsFunc(l.carriers, func(c carrier) bool { return c.filters != l.filters })
	if withFilters {
		text = append(text, ":FT"...)
	}
	carriers := l.carriers
	for sample := range slices.Chunk(m.cursors, m.ploidy) {
		// A genotype is in doubt if the call of either haplotype is.
		separator, carries, filters := byte('\t'), false, pass
		for _, c := range sample {
			text, separator = append(text, separator), '|'
			switch {
			case len(carriers) > 0 && carriers[0].query == c.query:
				text = strconv.AppendInt(text, int64(carriers[0].allele), 10)
				carries, filters, carriers = true, filters|carriers[0].filters, carriers[1:]
			case c.equalsTarget(position, l.changed):
				text = append(text, '0')
			default:
				text = append(text, '.')
			}
		}
		if withFilters && carries {
			text = filters.appendTo(append(text, ':'))
		} else if withFilters {
			text = append(text, ":."...)
		}
	}
	return append(text, '\n')
}
