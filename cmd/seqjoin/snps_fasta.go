package main

import (
	"bufio"

	"github.com/seqjoin/seqjoin/internal/cli"
)

// A fastaSide is an alignment that a flag may ask for. Each sample's letters stand on one line.
type fastaSide struct {
	output *cli.Output
	names  []string
	out    *bufio.Writer
	// begun counts the samples whose header is written.
	begun int
}

// add takes the samples in order, each in one piece or several.
func (s *fastaSide) add(sample int, letters []byte) error {
	if sample == s.begun {
		header := "\n>" + s.names[sample] + "\n"
		if s.out == nil {
			s.out, header = bufio.NewWriter(s.output.File), header[1:]
		}
		s.begun++
		if _, err := s.out.WriteString(header); err != nil {
			return err
		}
	}
	_, err := s.out.Write(letters)
	return err
}

// Close ends the last line.
func (s *fastaSide) Close() error {
	if s.out == nil {
		return nil
	}
	if err := s.out.WriteByte('\n'); err != nil {
		return err
	}
	return s.out.Flush()
}
